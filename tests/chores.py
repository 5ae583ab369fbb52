"""For the tests of processes: tasks that behave in set ways, and patience."""

import os
import time

import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals or files")


def wait_for(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.05)
    raise TimeoutError


def die(tally, times):
    """Kills its worker on the first attempts. The file gets a mark for each attempt."""
    with tally.open("a") as file:
        file.write("x")
    yield [1]
    if len(tally.read_text()) <= times:
        os._exit(7)
    yield [2]


def wait_for_file(path):
    while not path.exists():
        time.sleep(0.02)
    yield "seen"


def touch(path):
    path.touch()
    yield "touched"


def fail():
    yield 1 // 0
