"""How every kind of report shows the lines of an entry, and the rows of a triangle."""

import io
import json
import shutil
import subprocess
from dataclasses import replace

import pytest
from rich.console import Console
from support import about, checked, claim

import solver
from solver.model.claim import Claim, EntryLine, Unread
from solver.model.verdict import Repair, Result
from solver.render import data
from solver.render.terminal import show_audit

REPAIR = "G.f.: " + " + ".join(f"{n}*x^{n}" for n in range(30))
NARAYANA = {"sequences": {"t": {"family": "classic-dyck", "length": "2n", "by": "peaks"}}}


def on_line(result, part, written, conjecture=False):
    line = EntryLine("A000108", written, conjecture)
    return replace(result, claim=replace(result.claim, id=f"oeis/{part}", line=line, file="f.toml"))


@pytest.fixture(scope="module")
def audit():
    false = replace(checked(about("G.f.: 1/(1-x)")), repairs=(Repair("this is proved", REPAIR),))
    reason = "a(n) has no ) here\n  a(n = <b>\n   ^"
    unread = Result(Claim("", Unread(reason), ()), "unknown", None, reason)
    results = (
        on_line(false, 1, "G.f.: 1/(1-x). - Someone"),
        on_line(Result(about("A = 1 + x*A^2"), "proved"), "2/1", "Conjecture: A=1+xA^2", True),
        on_line(unread, 3, "a(n = <b>", True),
        checked(claim(NARAYANA, sequence="t", table=[[1], [0, 1], [0, 1, 7]])),
    )
    return solver.Audit(results, files=("f.toml",))


def test_the_terminal(audit):
    output = io.StringIO()
    show_audit(Console(file=output, width=80), audit)
    lines = [" ".join(line.split()) for line in output.getvalue().splitlines()]
    for line in ("oeis/3 unknown unread", "written: a(n = <b>", "a(n) has no ) here.", REPAIR):
        assert line in lines
    assert lines[lines.index("Conjectures that are now theorems") + 1 :][:3] == [
        "oeis/2/1",
        "Conjecture: A=1+xA^2",
        "",
    ]
    assert ("A000108 3 1 1 . . 1" in lines, "At (n, k) = (2, 2)" in output.getvalue()) == (
        True,
        True,
    )


def test_json(audit):
    found = json.loads(data.audit(audit))
    false, _, unread, table = found["claims"]
    assert (found["theorems"], false["repairs"][0]["text"]) == (["oeis/2/1"], REPAIR)
    assert (unread["unread"], unread["written"], "unread" in false) == (True, "a(n = <b>", False)
    assert table["counterexample"].items() >= {"n": 2, "k": 2, "actual": "1"}.items()


@pytest.mark.parametrize(
    ("ending", "cell"),
    [
        ("html", "<del>7</del><ins>1"),
        ("md", "~~7~~ **1**"),
        ("tex", r"\textbf{1}"),
        ("xml", "(2, 2)"),
    ],
)
def test_reports(audit, tmp_path, ending, cell):
    solver.write_report(audit, tmp_path / f"r.{ending}")
    page = (tmp_path / f"r.{ending}").read_text("utf-8")
    assert all(text in page for text in ("Someone", "his is proved", "has no ) here", cell))
    assert ending == "md" or "<b>\n" not in page
    if ending == "tex" and shutil.which("pdflatex"):
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "r.tex"]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
