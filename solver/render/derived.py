"""What `derive` found, as OEIS formula lines and as LaTeX."""

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from solver.model.claim import Claim
from solver.model.verdict import Derivation, Finding
from solver.render.formulas import formula_lines
from solver.render.notation import Latex

HEADINGS = {
    "cell_recurrence": "Recurrence for T(n,m), the paths to (n, m)",
    "equation": "Minimal polynomial",
    "closed_form": "Closed form",
    "recurrence": "Recurrence for a(n)",
    "growth": "Growth rate",
    "total": "Total of the statistic that t marks",
    "second_total": "Total of the statistic that s marks",
    "third_total": "Total of the statistic that r marks",
    "asymptotics": "Asymptotic law",
}


class Part(NamedTuple):
    heading: str
    standing: str
    """"proved", "guess" with its reason, or why nothing was found."""
    oeis: list[str]
    latex: list[str]
    claim: Claim | None = None


def parts(found: Derivation, only: Container[str] = HEADINGS) -> Iterator[Part]:
    letters = ",".join("xtsr"[: 1 + len(found.sequence.columns)])
    for name, heading in HEADINGS.items():
        series = "A(x)" if name.endswith("total") else f"A({letters})"
        if name not in only or name not in (*found.findings, *found.missing):
            continue
        if (finding := found.findings.get(name)) is None:
            yield Part(heading, found.missing[name], [], [])
        else:
            standing = "proved" if finding.proved else f"guess: {finding.note or 'not proved'}"
            yield Part(
                heading, standing, _oeis(name, finding, series), _latex(finding), finding.claim
            )


def _oeis(name: str, finding: Finding, series: str) -> list[str]:
    first, guess = finding.lines[0], "Conjecture: " * (not finding.proved)
    if name == "cell_recurrence":
        return list(finding.lines)
    if name == "growth":
        return [
            f"{guess}lim sup a(n)^(1/n) = {first}"
            + f", {finding.lines[1]}" * (first != finding.lines[1])
            + "."
        ]
    if name == "asymptotics":
        return [f"{guess}{first}."]
    lead = f"G.f. {series} satisfies: " if first.endswith("= 0") else "G.f.: "
    lead = "D-finite with recurrence: " if name == "recurrence" else lead
    return [f"{guess}{lead}{first.replace('A', series)}."]


def _latex_remark(remark: str) -> str:
    remark = re.sub(r"for large n = (\d+) mod (\d+)", r"for n \\text{ mod } \2 = \1", remark)
    return remark.replace("for n >=", r"for n \ge").replace("for n", r" \quad \text{for } n")


def _latex(finding: Finding) -> list[str]:
    if finding.claim is None:
        decimal, exact = finding.lines
        value = re.sub(r"\*?sqrt\((-?\d+)\)", r"\\sqrt{\1}", exact)
        value = rf"\approx {decimal}" if exact.startswith("a root") else f"= {value}"
        return [rf"\limsup a(n)^{{1/n}} {value}"]
    return [
        "".join(line.pieces) + _latex_remark(line.remark)
        for line in formula_lines(finding.claim.statement, Latex())
    ]
