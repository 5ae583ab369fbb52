"""Answers as pieces of HTML for Jupyter, made from the same parts as the report."""

from typing import Protocol, runtime_checkable

from solver.model.spread import Spread
from solver.model.verdict import Audit, Counts, Derivation
from solver.render.html import pages
from solver.render.sketch import Sketch


@runtime_checkable
class _Drawable(Protocol):
    def sketch(self) -> Sketch: ...


def display(answer: object) -> str:
    """Of one answer, a list of them, or a dict of terms."""
    items = answer if isinstance(answer, list) else [answer]
    terms = answer if isinstance(answer, dict) else {}
    return (
        pages()
        .get_template("notebook.html")
        .render(
            audits=[item for item in items if isinstance(item, Audit)],
            counts=[item for item in items if isinstance(item, Counts)],
            derivations=[item for item in items if isinstance(item, Derivation)],
            paths=[item for item in items if isinstance(item, _Drawable)],
            classes=getattr(answer, "classes", ()),
            terms=terms,
            rows={n: row for n, row in terms.items() if isinstance(row, Spread)},
            empty=not items,
        )
    )
