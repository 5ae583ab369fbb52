"""What one solution of a certificate is about, and which letter marks each statistic."""

from typing import NamedTuple

from solver.algebra.ratio import MARKS, Y
from solver.kernel.counter import CounterMachine, machine_of
from solver.model.errors import OutOfReachError
from solver.model.family import Family
from solver.model.marks import NOTHING
from solver.model.sequence import Sequence
from solver.model.statistic import END, Statistic


class Subject(NamedTuple):
    family: Family
    stride: int = 1
    marked: tuple[tuple[int, Statistic], ...] = ()
    """Each letter with its statistic. The end height is not one: a solution keeps heights apart."""

    @staticmethod
    def of(sequence: Sequence, stride: int | None = None) -> "Subject":
        if len(sequence.by) > len(MARKS):
            raise OutOfReachError(f"over {len(MARKS)} statistics are counted, but not solved for")
        pairs = zip(MARKS, sequence.by, strict=False)
        marked = tuple((letter, s) for letter, s in pairs if s not in (END, NOTHING))
        return Subject(sequence.family, stride or sequence.length.slope, marked)

    @property
    def letters(self) -> tuple[int, ...]:
        return tuple(letter for letter, _ in self.marked)

    def machine(self) -> CounterMachine:
        return machine_of(self.family, tuple(statistic for _, statistic in self.marked))

    @property
    def label(self) -> str:
        """It only finds the solution in a certificate, and nothing rests on it."""
        family = self.family
        parts = [family.name, *(f"having {rule}" for rule in family.having)]
        parts += [f"total {family.total.name}"] if family.total else []
        parts += [f"{'tsr'[MARKS.index(letter)]} for {s.name}" for letter, s in self.marked]
        return ", ".join(parts)


def height_letters(sequence: Sequence) -> list[int]:
    """The letters that mark the end height."""
    pairs = zip(MARKS, sequence.by, strict=False)
    return [Y] if sequence.end == "y" else [letter for letter, s in pairs if s.is_end_height]


def column_letters(sequence: Sequence) -> tuple[int, ...]:
    return (Y,) if sequence.end == "y" else MARKS[: len(sequence.by)]
