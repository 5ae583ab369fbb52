"""The examples in the docs run, and print what the docs say."""

import re
import shlex
import subprocess
import sys

import pytest
from conftest import ROOT

import solver
from solver.model import limits

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = re.compile(r"```(toml|console|python|oeis)\n(.*?)```", re.DOTALL)
LONG = ("tutorial.md", "commands.md")


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name in LONG))
        for page in PAGES
        if EXAMPLES.search(page.read_text("utf-8"))
    ],
)
def test_examples(page, lacepath, tmp_path):
    """A TOML block starts the file that its first line names, or else adds to the last one."""
    file = None
    for kind, block in EXAMPLES.findall(page.read_text("utf-8")):
        if kind == "toml":
            named = re.match(r"# (\S+\.toml)\n", block)
            file = tmp_path / named[1] if named else file
            file.write_text(block if named else file.read_text() + block)
        elif kind == "oeis":
            (tmp_path / f"{block.split()[1]}.seq").write_text(block)
        elif kind == "python":
            assert subprocess.run([sys.executable, "-c", block], cwd=tmp_path).returncode == 0
        else:
            for session in block.split("$ lacepath ")[1:]:
                command, *shown = session.splitlines()
                done = lacepath(*shlex.split(command))
                assert done.returncode == any(line.startswith("FAILED") for line in shown)
                assert [line for line in shown if line not in done.stdout.splitlines()] == []


def test_links_lead_to_files():
    for page in PAGES:
        for link in re.findall(r"\]\((?!http)([\w./-]+)\)", page.read_text("utf-8")):
            assert (page.parent / link).exists(), (page.name, link)


def test_the_stated_limits_are_the_real_ones():
    table = (ROOT / "docs" / "format.md").read_text("utf-8").partition("## Limits")[2]
    stated = [int(value.replace(",", "")) for value in re.findall(r"\| ([\d,]+) \|", table)]
    assert stated == [value for name, value in vars(limits).items() if name.isupper()]


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in solver.__all__ if f"`{name}" not in page] == []
