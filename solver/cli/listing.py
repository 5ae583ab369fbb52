"""list."""

import json
from textwrap import shorten

from solver.cli import options as shared
from solver.cli import streams
from solver.render.text import printable


def list_names(file: shared.Definitions = None, as_json: shared.Json = False) -> None:
    """Show the families, maps, sequences and claims.

    \b
    Examples:
      lacepath list
      lacepath list --file mine.toml --json
    """
    from solver.spec.library import read_library

    library = read_library(file)
    kinds = {
        kind: {
            name: section.get("description", str, "")
            for name, section in library.tables[kind].items()
        }
        for kind in ("families", "maps", "sequences", "claims")
    }
    if as_json:
        listed = {
            kind: [
                {"id" if kind == "claims" else "name": name, "description": text}
                for name, text in names.items()
            ]
            for kind, names in kinds.items()
        }
        streams.emit([json.dumps({"format": 1, **listed}, indent=1), "\n"])
        return
    for kind, names in kinds.items():
        width = min(max(map(len, names), default=0), 30)
        lines = (
            f"  {printable(name):<{width}}  {shorten(printable(text), 76 - width, placeholder=' ...')}".rstrip()
            + "\n"
            for name, text in names.items()
        )
        streams.emit([f"{kind.title()}\n", *lines, "\n"] if names else [])
