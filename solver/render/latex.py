"""A report for pdfLaTeX. Each table and picture can be pasted into another document."""

import re
from collections.abc import Iterator

from solver.model.claim import Statement
from solver.model.verdict import Audit, Result
from solver.render import entries, figures, maps, outline, statement
from solver.render.formulas import formula_lines
from solver.render.maps import sketches
from solver.render.notation import Latex
from solver.render.text import latex as escape

_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[T1]{fontenc}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,graphicx,longtable,tikz}
\setlength{\parindent}{0pt}
\setlength{\parskip}{5pt}
\begin{document}
\raggedright"""
_SHRINK = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%"


def _words(sentence: str) -> str:
    pieces = (
        escape(sentence).replace(r"\textless{}=", r"$\le$").replace(r"\textgreater{}=", r"$\ge$")
    )
    return pieces.replace("(U+00B1)", r"$\pm$")


def report(audit: Audit) -> str:
    blocks = [_PREAMBLE, rf"\section*{{{escape(outline.title(audit))}}}"]
    blocks.append(rf"\textbf{{{escape(outline.summary(audit))}}}")
    blocks += [] if audit.files else [escape(f"{outline.PAPER}.")]
    blocks += [rf"\subsection*{{{outline.NOT_JUDGED}}}"] * bool(audit.problems)
    for problem in audit.problems:
        place_and_cause = problem.message.partition("\n")[0]
        blocks.append(_words(f"{place_and_cause}. {outline.cost(problem)}"))
    for heading, results in outline.problems(audit):
        blocks.append(rf"\subsection*{{{heading}}}")
        blocks += (block for result in results for block in _details(audit, result))
    blocks += _entries(audit)
    blocks += _arguments(audit)
    notes = [(r, note) for r in outline.others(audit) for note in outline.remarks(r)]
    blocks += [r"\subsection*{Notes, not errors}"] * bool(notes)
    blocks += (_words(f"{outline.label(audit, result)}: {note}") for result, note in notes)
    rows = (
        " & ".join(
            map(
                _words,
                (outline.label(audit, r), f"{r.verdict} {outline.status(r)}", outline.about(r)),
            )
        )
        + r" \tabularnewline"
        for r in audit.results
    )
    columns = "".join(rf"p{{{share}\linewidth}}" for share in (0.27, 0.22, 0.43))
    table = [rf"\begin{{longtable}}{{{columns}}}", r"Claim & Verdict & About \\ \hline \endhead"]
    blocks += [r"\subsection*{All verdicts}", "\n".join([*table, *rows, r"\end{longtable}"])]
    return "\n\n".join([*blocks, r"\end{document}"]) + "\n"


def _entries(audit: Audit) -> Iterator[str]:
    if theorems := entries.theorems(audit):
        yield rf"\subsection*{{{entries.THEOREMS}}}"
    for result, _ in theorems:
        yield from _details(audit, result)
    if tally := entries.tally(audit):
        yield rf"\subsection*{{{entries.TALLY}}}"
        head, *rows = (" & ".join(map(_words, row)) for row in (entries.TALLY_HEADINGS, *tally))
        lines = [r"\begin{longtable}{llrrrrrr}", rf"{head} \\ \hline \endhead"]
        yield "\n".join([*lines, *(rf"{row} \tabularnewline" for row in rows), r"\end{longtable}"])


def _typewritten(text: str) -> str:
    """A line may break after any sign, since a formula may have no space."""
    pieces = re.findall(r"[^-+*,=]*[-+*,=]?", text)
    return r"\texttt{" + r"\allowbreak{}".join(map(escape, filter(None, pieces))) + "}"


def formulas(claimed: Statement) -> list[str]:
    """Each as inline mathematics, which breaks across lines."""
    return [
        rf"$\displaystyle {''.join(line.pieces)}$ {_words(line.remark)}".rstrip()
        for line in formula_lines(claimed, Latex())
    ]


def _arguments(audit: Audit) -> Iterator[str]:
    yield from [rf"\subsection*{{{maps.HEADING}}}"] * bool(maps.argued(audit))
    for result, argument in maps.argued(audit):
        yield rf"\subsubsection*{{{_words(outline.label(audit, result))}}}"
        yield from map(_words, statement.sentences(result.claim))
        for step in maps.shown_steps(argument):
            yield _words(step.statement)
            head, *rows = (
                " & ".join(map(_words, row)) + r" \tabularnewline" for row in maps.table(step)
            )
            if rows:
                yield "\n".join(
                    [_SHRINK, r"\begin{tabular}{l|l|l}", head, r"\hline", *rows, r"\end{tabular}}"]
                )
        yield from map(_words, maps.closing(argument))
        yield "\n\\quad\n".join(map(figures.tikz, sketches(result)))


def _details(audit: Audit, result: Result) -> Iterator[str]:
    heading = f"{outline.label(audit, result)}: {result.verdict} {outline.status(result)}"
    yield rf"\subsubsection*{{{_words(heading)}}}"
    yield from filter(
        None, map(_words, (result.claim.description, *statement.sentences(result.claim)))
    )
    if result.claim.line:
        yield f"Written: {_typewritten(result.claim.line.written)}"
    yield from formulas(result.claim.statement)
    yield _words(" ".join(outline.findings(audit, result)))
    for repair in result.repairs:
        yield f"{_words(outline.sentence(repair.says))} {_typewritten(repair.text)}"
    if drawn := sketches(result):
        yield "\n\\quad\n".join(map(figures.tikz, drawn))
    if table := outline.table_cells(result):
        letter, headings, rows = table
        yield "The corrected table, with the changed cells in bold:"
        lines = [" & ".join([rf"$n \backslash {letter}$", *map(_words, headings)]) + r" \\ \hline"]
        for n, row in rows.items():
            cells = (rf"\textbf{{{cell.actual}}}" if cell.actual else cell.printed for cell in row)
            lines.append(" & ".join([str(n), *cells]) + r" \\")
        begin = rf"\begin{{tabular}}{{r|{'r' * len(headings)}}}"
        yield "\n".join([_SHRINK, begin, *lines, r"\end{tabular}}"])
    if len(result.mismatches) > 1:
        shown = result.mismatches[: outline.MOST_MISMATCHES]
        yield _words(
            "; ".join(f"{outline.place(result, f)}: {outline.values(f)}" for f in shown) + "."
        )
