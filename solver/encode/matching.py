"""A pattern as a circuit, built on the shape of its expression.

Each letter of the pattern has a mark: a literal that is true if a match under way has just read
that letter. At a point of the path, truth flows from the marks, and from the pattern's start,
through the tests that the point passes. It arrives at the letters that may be read next, and at the
pattern's end if a match is complete.
"""

from collections.abc import Callable
from typing import NamedTuple

from solver.encode.cnf import FALSE, TRUE, Choice, Cnf
from solver.model.pattern import Chain, Check, Either, Letter, Part, leaves
from solver.model.step import Step

Marks = tuple[int, ...]
Passes = Callable[[Check], int]


class Flow(NamedTuple):
    ready: list[tuple[Letter, int]]
    """Each letter, with the literal that says that a match may read it next."""
    matched: int

    def read(self, cnf: Cnf, slot: Choice[Step | None]) -> Marks:
        """The marks after the step in this slot. None is set if the slot is not used."""
        return tuple(
            FALSE if ready == FALSE else cnf.all_of(ready, _fitting(cnf, letter, slot))
            for letter, ready in self.ready
        )


def _fitting(cnf: Cnf, letter: Letter, slot: Choice[Step | None]) -> int:
    return cnf.test(slot, lambda step: step is not None and letter.fits(step))


def no_marks(part: Part) -> Marks:
    return tuple(FALSE for leaf in leaves(part) if isinstance(leaf, Letter))


def flow(cnf: Cnf, part: Part, marks: Marks, passes: Passes) -> Flow:
    """At one point, where a new match may also start."""
    ready: list[tuple[Letter, int]] = []

    def through(part: Part, entered: int, repeating: bool) -> int:
        if isinstance(part, Letter):
            ready.append((part, entered))
            return marks[len(ready) - 1]
        if isinstance(part, Check):
            return FALSE if entered == FALSE else cnf.all_of(entered, passes(part))
        if isinstance(part, Chain):
            for inner in part.parts:
                entered = through(inner, entered, repeating)
            return entered
        if isinstance(part, Either):
            return cnf.any_of([through(inner, entered, repeating) for inner in part.parts])
        if repeating:
            # A round that reads no step adds nothing, so only the marks can start another.
            known = len(ready)
            entered = cnf.any_of([entered, through(part.body, FALSE, False)])
            del ready[known:]
        return through(part.body, entered, repeating)

    return Flow(ready, through(part, TRUE, True))


def unless_unused(cnf: Cnf, slot: Choice[Step | None], new: Marks, old: Marks) -> Marks:
    """A slot that the path does not use changes nothing."""
    unused = slot.get(None, FALSE)
    pairs = zip(new, old, strict=True)
    return tuple(cnf.any_of([mark, cnf.all_of(kept, unused)]) for mark, kept in pairs)
