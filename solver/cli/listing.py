"""list."""

import json
from argparse import Namespace
from pathlib import Path
from textwrap import shorten

from solver.cli import streams
from solver.render.text import printable
from solver.spec.library import read_library


def list_names(args: Namespace) -> None:
    library = read_library(None if args.file is None else Path(args.file))
    kinds = {
        kind: {
            name: section.get("description", str, "")
            for name, section in library.tables[kind].items()
        }
        for kind in ("families", "maps", "sequences", "statistics", "claims")
    }
    if args.json:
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
            f"  {printable(name):<{width}}  {shorten(printable(text), 76 - width)}".rstrip()
            for name, text in names.items()
        )
        if names:
            print(kind.title(), *lines, "", sep="\n")
