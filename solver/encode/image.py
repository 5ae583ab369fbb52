"""The image of a path under a map, as constraints.

The image's column is kept as a variable near the column that the stated widths predict, and its
height as a difference from the source's. Both stay small for a map that works, so the solver never
has to compare two large counters. Leaving that band is reported, and the search then widens it.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from solver.encode import rules
from solver.encode.cnf import FALSE, Choice, Cnf, fixed
from solver.encode.grid import Column, Grid
from solver.encode.rewriting import Written, rewrite
from solver.encode.rules import Move, Slot
from solver.model.claim import MapClaim
from solver.model.maps import mirror_steps
from solver.model.position import Zone


class _Pen(NamedTuple):
    """One column of the source, with the image's column before and after each step written."""

    column: Column
    written: list[Written]
    xs: list[Choice[int]]
    strayed: int


def _follow(grid: Grid, claim: MapClaim, band: int) -> Iterator[_Pen]:
    cnf, (source, target) = grid.cnf, (claim.source.length, claim.target.length)
    x: Choice[int] = fixed(0)
    for column, written in rewrite(grid, claim.map, claim.target.family):
        centre = column.x * target.slope // source.slope
        low, high = centre - band, centre + band
        xs = [cnf.apply(partial(max, low), x)]
        for step in (step for part in written for step in part.steps):
            width = cnf.apply(lambda s: s.dx if s else 0, step)
            xs.append(cnf.combine(partial(_sum_up_to, high), xs[-1], width))
        edge = cnf.any_of([xs[0].get(low, FALSE), xs[-1].get(high, FALSE)])
        yield _Pen(column, written, xs, cnf.all_of(column.running, edge))
        x = xs[-1]


def _sum_up_to(most: int, first: int, second: int) -> int:
    return min(first + second, most)


class Faults(NamedTuple):
    """Literals that are true when the image goes wrong in one column of the source."""

    outside_target: int
    wrong_end: int
    left_band: int


def image_faults(grid: Grid, claim: MapClaim, band: int) -> Iterator[Faults]:
    cnf, target = grid.cnf, claim.target.family
    outside: list[int] = []
    strayed: list[int] = []
    forbid, memory = rules.recording(cnf, outside), rules.empty_memory(target)
    zone = Zone.of(target.height_tests, band + target.reach)
    gap: Choice[int] = fixed(0)

    def shifted(by: Choice[int], sign: int) -> Choice[int]:
        moved = cnf.combine(lambda g, dy: max(-band, min(g + sign * dy, band)), gap, by)
        strayed.extend(moved.get(edge, FALSE) for edge in (-band, band))
        return moved

    for pen in _follow(grid, claim, band):
        xs = iter(pen.xs)
        for source, steps, foreign in pen.written:
            outside.append(foreign)
            base = cnf.apply(zone.fold, source.height) if steps else source.height
            height = cnf.combine(int.__add__, base, gap) if target.height_tests and steps else base
            for step in steps:
                gap, start = shifted(rules.rise(cnf, step), 1), height
                if target.height_tests:
                    height = cnf.combine(int.__add__, height, rules.rise(cnf, step))
                move = Move(step, next(xs), start, height)
                memory = rules.take_step(cnf, target, memory, move, forbid)
            gap = shifted(rules.rise(cnf, source.step), -1)
        wrong_end = FALSE
        if (n := claim.source.length.solve(pen.column.x)) is not None:
            right = cnf.all_of(pen.xs[-1].get(claim.target.length.at(n), FALSE), gap.get(0, FALSE))
            wrong_end = cnf.all_of(grid.ends[pen.column.x], -right)
        yield Faults(cnf.any_of(outside), wrong_end, cnf.any_of([*strayed, pen.strayed]))
        outside.clear()
        strayed.clear()


def is_image(grid: Grid, claim: MapClaim, image: Grid, band: int) -> None:
    """`image` holds what the map writes. The images must already be known to have no faults."""
    cnf = grid.cnf
    depth: Choice[int] = fixed(0)
    deepest = max(len(column.moves) for column in image.columns)

    def goes_on(x: Choice[int], options: Slot) -> None:
        for step, chosen in options.items():
            for column, in_column in x.items():
                for run, in_run in depth.items():
                    for literal in image.next_step_is(column, run, step):
                        cnf.add(-chosen, -in_column, -in_run, literal)

    for pen in _follow(grid, claim, band):
        steps = (step for part in pen.written for step in part.steps)
        for step, x in zip(steps, pen.xs, strict=False):
            goes_on(x, {letter: literal for letter, literal in step.items() if letter})
            depth = cnf.combine(
                lambda run, s: run if s is None else 0 if s.dx else min(run + 1, deepest),
                depth,
                step,
            )
        if pen.column.x in grid.ends:
            goes_on(pen.xs[-1], {None: grid.ends[pen.column.x]})


def mirror_faults(grid: Grid, claim: MapClaim) -> int:
    """True if the mirror image of a path that ends at height 0 is not in the target."""
    cnf, target = grid.cnf, claim.target.family
    mirror = mirror_steps(claim.source.family, target) or {}
    faults: list[int] = []
    memory = rules.empty_memory(target)
    for column in reversed(grid.columns):
        for step, _, height, landing in reversed(column.moves):
            widths = cnf.apply(lambda s: s.dx if s else 0, step)
            x = {grid.width - column.x - dx: literal for dx, literal in widths.items()}
            move = Move({s and mirror[s]: v for s, v in step.items()}, x, landing, height)
            memory = rules.take_step(cnf, target, memory, move, rules.recording(cnf, faults))
    return cnf.any_of(faults)


def differences(cnf: Cnf, first: Grid, second: Grid) -> list[int]:
    """For each slot, true if the two paths differ there."""
    pairs = zip(first.slots(), second.slots(), strict=True)
    return [cnf.any_of(cnf.all_of(one[step], -other[step]) for step in one) for one, other in pairs]
