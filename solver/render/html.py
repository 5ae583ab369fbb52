"""One self-contained page: no script, no font and no image to fetch."""

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from solver.model.numbers import decimal
from solver.model.verdict import Audit, Result
from solver.render import figures, outline, statement, text
from solver.render.formulas import formula_lines
from solver.render.notation import MathML
from solver.render.sketch import sketches


def _formulas(result: Result) -> list[tuple[list[Markup], str]]:
    lines = formula_lines(result.claim.statement, MathML())
    return [(list(map(Markup, line.pieces)), line.remark) for line in lines]


def _tidy(value: object) -> object:
    return text.printable(value) if type(value) is str else value


def report(audit: Audit) -> str:
    pages = Environment(
        loader=PackageLoader("solver.render", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_tidy,
    )
    pages.filters["signs"] = lambda words: words.replace(" <= ", " ≤ ").replace(" >= ", " ≥ ")
    return pages.get_template("report.html").render(
        audit=audit,
        anchors={id(result): f"claim-{at}" for at, result in enumerate(audit.results, 1)},
        key=id,
        outline=outline,
        statement=statement,
        formulas=_formulas,
        sketches=sketches,
        svg=lambda sketch: Markup(figures.svg(sketch)),
        count=lambda value: text.abridged(decimal(value)),
    )
