"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Files = Annotated[
    list[Path] | None,
    Argument(
        metavar="[FILE]...", help="TOML files or folders. Default: the paper.", show_default=False
    ),
]
Family = Annotated[
    str, Option("--family", metavar="F", help="A family, or a group such as schroder.")
]
OnlyFamily = Annotated[
    str | None, Option("--family", metavar="F", help="Only this family or group.")
]
Claims = Annotated[
    list[str] | None,
    Option("--claim", metavar="ID", help="Only this claim and its parts. Repeatable."),
]
Width = Annotated[int, Option("--n", metavar="N", help="The width of the paths.")]
Height = Annotated[
    int | None, Option("--m", metavar="M", help="Only paths that end at this height.")
]
End = Annotated[str, Option("--m", metavar="M|any", help="The end height.")]
Length = Annotated[str, Option("--length", metavar="an+b", help="The width that term n counts.")]
Definitions = Annotated[
    Path | None, Option("--file", metavar="FILE", help="A TOML file with your own definitions.")
]
MoreFiles = Annotated[list[Path] | None, Option("--file", hidden=True)]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Reports = Annotated[
    list[Path] | None,
    Option(
        "--report", metavar="FILE", help="Also write .html, .md, .tex or JUnit .xml. Repeatable."
    ),
]
Output = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Write to this file, whole or not at all."),
]
Drawing = Annotated[
    str | None,
    Option(
        "--format", metavar="text|svg|tikz", help="Default: text, or what --output's ending says."
    ),
]
Jobs = Annotated[
    int | None, Option("--jobs", metavar="J", help="Workers. Default: one for each core.")
]
Timeout = Annotated[
    float | None, Option("--timeout", metavar="SECONDS", help="Stop then; what is left is unknown.")
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run the work on this Dask cluster.")
]
