"""Reports as files."""

from importlib import import_module
from pathlib import Path

from solver.api.output import check_writable, write_whole
from solver.api.session import File
from solver.model.errors import InputError
from solver.model.verdict import Audit

_RENDERERS = {".html": "html", ".htm": "html", ".md": "markdown", ".tex": "latex", ".xml": "junit"}


def check_report_name(path: Path) -> None:
    if path.suffix.lower() not in _RENDERERS:
        raise InputError(f"{path}: a report's name ends in .html, .md, .tex, or .xml for JUnit")
    check_writable(path)


def write_report(audit: Audit, file: File) -> None:
    """The file's ending picks the format: .html, .md, .tex, or .xml for JUnit."""
    path = Path(file)
    check_report_name(path)
    renderer = import_module(f"solver.render.{_RENDERERS[path.suffix.lower()]}")
    write_whole(path, [renderer.report(audit)])
