"""Room on the stack for deeply nested formulas, borrowed only while it is needed."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

_FRAMES = 10_000
"""Each level of a formula takes several Python frames."""
_lock = Lock()
_borrowers = 0
_callers_limit = 0


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Also a decorator. The limit is shared by all threads, so the last one out restores it."""
    global _borrowers, _callers_limit
    with _lock:
        if _borrowers == 0:
            _callers_limit = sys.getrecursionlimit()
            sys.setrecursionlimit(max(_callers_limit, _FRAMES))
        _borrowers += 1
    try:
        yield
    finally:
        with _lock:
            _borrowers -= 1
            if _borrowers == 0:
                sys.setrecursionlimit(_callers_limit)
