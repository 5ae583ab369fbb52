"""The asymptotic laws of the paper's twelve families. `generate.py` writes them to laws.md."""

from solver.derivation.claims import as_claim, verdict_on
from solver.derivation.growth import growth_of
from solver.model.sequence import Sequence
from solver.spec.library import builtin

KINDS = ("motzkin", "dyck", "schroder")
CLASSES = ("H", "HR", "Q", "QR")
INTRODUCTION = """# Asymptotic laws of the twelve families

Here a(n) counts the paths of width n. Each law is proved from the singularities of the generating
function, and can be pasted into a claim. Odd widths have no Schröder paths on the axis.
`lacepath derive --family motzkin-Q --m any` prints one; `--m 0` is for the axis."""


def proved_law(sequence: Sequence) -> str:
    law = growth_of(sequence).law
    if verdict_on(as_claim(sequence, "formula", law)).verdict != "proved":
        raise SystemExit(f"the law of {sequence.family.name} is not proved")
    return law


def page() -> str:
    parts = [INTRODUCTION]
    for heading, end in (
        ("Paths that end on the axis", 0),
        ("Paths that end at any height", "any"),
    ):
        rows = ["| Family | Law |", "|---|---|"]
        for kind in KINDS:
            for name in (f"{kind}-{one}" for one in CLASSES):
                sequence = Sequence("a", builtin().family(name), end=end)
                rows.append(f"| {name} | `{proved_law(sequence)}` |")
        parts += [f"## {heading}", "\n".join(rows)]
    return "\n\n".join(parts) + "\n"
