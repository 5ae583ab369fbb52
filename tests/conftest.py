import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from solver.cli import main

ROOT = Path(__file__).parent.parent

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def lacepath(tmp_path):
    """Runs the command in an empty folder, as a user would."""

    def run(*words, **options):
        command = [sys.executable, "-m", "solver", *map(str, words)]
        done = subprocess.run(
            command, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=300, **options
        )
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture
def ask(capsys):
    """Runs a command line in this process, for its status, its output and its errors."""

    def answer(line):
        return main.run(shlex.split(line)), *capsys.readouterr()

    return answer


@pytest.fixture
def write(tmp_path):
    def write_file(text, name="mine.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write_file
