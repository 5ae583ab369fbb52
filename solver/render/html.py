"""One self-contained page: no script, no font and no image to fetch."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from solver.model.claim import Claim
from solver.model.numbers import decimal
from solver.model.verdict import Audit
from solver.render import (
    derived,
    entries,
    figures,
    maps,
    outline,
    plot,
    rows,
    statement,
    text,
    triangles,
)
from solver.render.formulas import formula_lines
from solver.render.maps import sketches
from solver.render.notation import MathML
from solver.render.sketch import Sketch


def _formulas(claim: Claim) -> list[tuple[list[Markup], str]]:
    lines = formula_lines(claim.statement, MathML())
    return [(list(map(Markup, line.pieces)), line.remark) for line in lines]


def _tidy(value: object) -> object:
    return text.printable(value) if type(value) is str else value


@cache
def pages() -> Environment:
    """The templates in this folder, with what they may call."""
    environment = Environment(
        loader=PackageLoader("solver.render", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_tidy,
    )
    environment.filters["signs"] = lambda words: words.replace(" <= ", " ≤ ").replace(" >= ", " ≥ ")
    environment.globals.update(
        key=id,
        outline=outline,
        statement=statement,
        derived=derived,
        entries=entries,
        formulas=_formulas,
        Sketch=Sketch,
        triangles=triangles,
        count_table=rows.count_table,
        abridged=text.abridged,
        bars=lambda *arguments: Markup(plot.bars(*arguments)),
        maps=maps,
        sketches=sketches,
        svg=lambda sketch: Markup(figures.svg(sketch)),
        count=lambda value: text.abridged(decimal(value)),
    )
    return environment


def report(audit: Audit) -> str:
    anchors = {id(result): f"claim-{at}" for at, result in enumerate(audit.results, 1)}
    surveys = {survey.family: survey for survey in audit.surveys}
    return pages().get_template("report.html").render(audit=audit, anchors=anchors, surveys=surveys)
