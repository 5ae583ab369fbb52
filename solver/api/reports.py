"""Reports as files."""

from pathlib import Path

from solver.api.output import check_writable, write_whole
from solver.api.sources import File
from solver.model.depth import deep_recursion
from solver.model.errors import InputError
from solver.model.verdict import Audit
from solver.render import html, junit, latex, markdown

_RENDERERS = {
    ".html": html.report,
    ".htm": html.report,
    ".md": markdown.report,
    ".tex": latex.report,
    ".xml": junit.report,
}


def check_report_name(path: Path) -> None:
    if path.suffix.lower() not in _RENDERERS:
        raise InputError(f"{path}: a report's name ends in .html, .md, .tex, or .xml for JUnit")
    check_writable(path)


@deep_recursion()
def write_report(audit: Audit, file: File) -> None:
    """The file's ending picks the format: .html, .md, .tex, or .xml for JUnit."""
    path = Path(file)
    check_report_name(path)
    write_whole(path, [_RENDERERS[path.suffix.lower()](audit)])
