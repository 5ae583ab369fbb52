"""list."""

import json
import re
from argparse import Namespace
from pathlib import Path
from textwrap import shorten, wrap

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
        # The built-in OEIS sequences, and the families made for them, would bury the rest.
        cited = [] if args.file else [name for name in names if re.match(r"A\d{6}", name)]
        own = {name: text for name, text in names.items() if name not in cited}
        width = min(max(map(len, own), default=0), 30)
        lines = [
            f"  {printable(name):<{width}}  {shorten(printable(text), 76 - width)}".rstrip()
            for name, text in own.items()
        ]
        if numbers := sorted(name for name in cited if kind == "sequences"):
            listed_numbers = f"From the OEIS, described by --json: {', '.join(numbers)}"
            lines += wrap(listed_numbers, 80, initial_indent="  ", subsequent_indent="  ")
        if lines:
            print(kind.title(), *lines, "", sep="\n")
