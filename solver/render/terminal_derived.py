"""Derivations for a terminal, part by part as they are found."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from time import monotonic

from rich.console import Console

from solver.model.verdict import Derivation
from solver.render import derived, outline, statement
from solver.render.terminal import put, say
from solver.render.text import plural

_PATIENCE = 2.0
"""Parts keep their order, unless one has waited this many seconds for an earlier one."""


class DerivationPrinter:
    def __init__(
        self, console: Console, named: bool, undisturbed: Callable[[], AbstractContextManager[None]]
    ) -> None:
        """With `named`, each starts with its sequence's name. Printing is done `undisturbed`."""
        self._console, self._named, self._undisturbed = console, named, undisturbed
        self._shown: set[str] = set()
        self._ready_since: dict[str, float] = {}

    def show(self, found: Derivation, whole: bool) -> None:
        due, in_turn, now = set(), True, monotonic()
        for name in derived.HEADINGS:
            if name not in found.findings and name not in found.missing:
                in_turn = whole
            elif in_turn or now - self._ready_since.setdefault(name, now) > _PATIENCE:
                due.add(name)
        if due := due - self._shown:
            with self._undisturbed():
                if not self._shown:
                    self._show_subject(found)
                for part in derived.parts(found, due):
                    self._show_part(part)
            self._shown |= due
        if whole:
            if lines := outline.moments(found):
                with self._undisturbed():
                    say(self._console, lines[0], style="green" if found.moments else "yellow")
                    for line in lines[1:]:
                        put(self._console, f"  {line}")
                    put(self._console)
            self._shown, self._ready_since = set(), {}

    def _show_subject(self, found: Derivation) -> None:
        sequence, family = found.sequence, found.sequence.family
        name = f"{sequence.name}: " if self._named else ""
        say(self._console, f"{name}{outline.what_is_counted(sequence)}", style="bold")
        say(self._console, f"{family.name}: {statement.family_text(family)}", style="dim")
        put(self._console)

    def _show_part(self, part: derived.Part) -> None:
        colour = "green" if part.standing == "proved" else "yellow"
        say(self._console, f"{part.heading} ({part.standing})", style=colour)
        for line in part.oeis:
            put(self._console, f"  {line}")
        for line in part.latex:
            put(self._console, f"  LaTeX: {line}", "dim")
        put(self._console)


def show_classes(
    console: Console, found: Sequence[Derivation], classes: Sequence[Sequence[Derivation]]
) -> None:
    say(console, "Sequences proved equal", style="bold")
    say(console, "class  size  first terms, equation and members", 2, "dim")
    for number, members in enumerate(classes, 1):
        equation = members[0].findings["equation"]
        put(console, f"  {number:>5}  {len(members):>4}  {outline.first_terms(equation)}")
        put(console, f"{'':15}{equation.lines[0]}", "dim")
        say(console, ", ".join(one.sequence.name for one in members), 15)
    if left_out := outline.unplaced(found, classes):
        say(console, f"Not compared: {', '.join(left_out)}", 2, "yellow")
    put(console)
    placed = plural(len(found) - len(left_out), "sequence")
    say(console, f"{placed} in {len(classes):,} class{'es' * (len(classes) != 1)}", style="bold")
