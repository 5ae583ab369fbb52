"""A head start for the first worker, which loads its engines while this process loads its own.

Nothing depends on it, and this module must stay quick to import.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solver.run import process


def for_counts() -> None:
    import solver.count.tasks  # noqa: F401


def for_claims() -> None:
    import solver.search.bounded  # noqa: F401


def for_proofs() -> None:
    import solver.prove.decide  # noqa: F401


@contextmanager
def warm_worker(load: Callable[[], None]) -> Iterator[None]:
    """The next pool takes it over. If none does, it ends with the block."""
    try:
        process.start_spare(load)
        yield
    finally:
        if spare := process.take_spare():
            spare.kill()
