"""The letters that mark a triangle's columns in its generating function."""

from dataclasses import replace

from solver.model.errors import InputError, OutOfReachError
from solver.model.sequence import Sequence
from solver.model.statistic import Statistic

NOTHING = Statistic("0")
STATISTIC_LETTERS = ("t", "s", "r")


def letters_of(sequence: Sequence) -> tuple[str, ...]:
    return ("y",) if sequence.end == "y" else STATISTIC_LETTERS[: len(sequence.by)]


def never_negative(sequence: Sequence, column: int) -> bool:
    """Whether that is plain from the definitions."""
    floor = sequence.family.floor
    above_ground = floor is not None and floor >= 0
    if sequence.end == "y":
        return above_ground
    statistic = sequence.by[column]
    if statistic.greatest_height:
        return sequence.family.start >= 0
    return min(statistic.weight) >= 0 and (above_ground or not statistic.weight.height)


def column_of(sequence: Sequence, column: int, value: int) -> Sequence:
    """The paths on which one of the columns has this value."""
    if sequence.end == "y":
        return replace(sequence, end=value)
    family = sequence.family.with_values({sequence.by[column]: value})
    return replace(summed(sequence, column), family=family)


def summed(sequence: Sequence, column: int) -> Sequence:
    if sequence.listing:
        raise OutOfReachError("the series of a listed triangle is taken only at its own variables")
    if sequence.end == "y":
        return replace(sequence, end="any")
    # A column of zeros keeps the later ones under their own letters.
    by = [*sequence.by[:column], NOTHING, *sequence.by[column + 1 :]]
    while by and by[-1] == NOTHING:
        by.pop()
    return replace(sequence, by=tuple(by))


def without_column(sequence: Sequence, column: int, mark: int) -> Sequence:
    """What is left when a column's mark is set to 0 or 1."""
    if mark:
        return summed(sequence, column)
    if not never_negative(sequence, column):
        raise InputError(
            "the generating function may have negative powers of a mark that is set to 0"
        )
    return column_of(sequence, column, 0)
