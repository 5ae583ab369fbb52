"""map and find."""

from argparse import Namespace

import solver
from solver.api.maps import applied
from solver.cli import streams
from solver.cli.walks import drawing_format, figure_text
from solver.render import data, discovery, maps
from solver.render.text import printable


def map_path(args: Namespace) -> None:
    format, output, inverse = drawing_format(args.format, args.output), args.output, args.inverse
    given, result, trace, is_helper = applied(
        args.name, " ".join(args.path), inverse, args.family, args.file
    )
    roles = "path", "preimage" if inverse else "image"
    parts = (trace.shown_parts, trace.shown_image_parts)[:: -1 if inverse else 1]
    drawn = [
        path.sketch()._replace(role=role, parts=spans)
        for path, role, spans in zip((given, result), roles, parts, strict=True)
    ]
    drawn = [one._replace(marked=None) for one in drawn] if is_helper else drawn
    steps = [f"{printable(line)}\n" for line in maps.trace_lines(trace)] if args.trace else []
    if args.json:
        fields = {"map": args.name, "inverse": inverse, "path": str(given), "image": str(result)}
        traced = {"trace": maps.trace_data(trace)} if args.trace else {}
        streams.emit([data.document(**fields, **traced)], output)
    elif format == "text" and output is None:
        from solver.render.terminal import show_sketches

        streams.emit([*steps, "\n"] if steps else [])
        show_sketches(streams.console(), drawn, 0)
    else:
        streams.emit([*(steps if format == "text" else ()), *figure_text(drawn, format)], output)
    for role, one in zip(roles, (given, result), strict=True):
        if one.problem and not is_helper:
            streams.note(f"note: the {role} is not in {one.family.name}: {one.problem}")


def find(args: Namespace) -> int:
    with streams.running(args) as running:
        found = solver.find(
            args.source, args.target, carries=args.carries, file=args.file, **running
        )
    streams.emit([discovery.document(found) if args.json else discovery.text(found)])
    return found.exit_status
