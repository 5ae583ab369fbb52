"""Asks a SAT solver for a witness to each way in which a map claim can fail.

One formula covers every n up to a bound. A witness counts only once it has been replayed.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from pysat.solvers import Minisat22

from solver.count.transfer import transfer_rows
from solver.encode.cnf import FALSE, Cnf, value_in
from solver.encode.grid import Grid, end_height
from solver.encode.image import differences, image_faults, is_image, mirror_faults
from solver.kernel.counterexample.replay import replay
from solver.model.claim import MapClaim
from solver.model.errors import EngineError, OutOfReachError
from solver.model.family import Family, Walk
from solver.model.map_claim import SideName
from solver.model.sequence import Side
from solver.model.verdict import Counterexample
from solver.search.explore import first_fault


class WitnessSearch:
    def __init__(self, claim: MapClaim) -> None:
        self._claim = claim
        families = claim.source.family, claim.target.family
        self._band = max(max(s.dx, abs(s.dy)) for f in families for s in f.steps) + 2
        maps = filter(None, (claim.map, claim.inverse))
        self._by_height = any(rule.where.height for rewriting in maps for rule in rewriting.rules)

    def smallest(self, bound: int) -> Counterexample | None:
        """Later questions are only asked below the best n so far, where all images are sound."""
        best = None
        for question, side in self._questions():
            if bound >= 0 and (path := question(bound)) is not None:
                best = replay(self._claim, side, path)
                if best is None:
                    raise EngineError(f"the solver's witness for {self._claim.map.name} is wrong")
                bound = best.n - 1
        return best

    def _questions(self) -> Iterator[tuple[Callable[[int], Walk | None], SideName]]:
        claim = self._claim
        if claim.map.reverse:
            back = replace(claim, source=claim.target, target=claim.source)
            yield partial(self._bad_mirror, claim), "source"
            if claim.kind == "bijection":
                yield partial(self._bad_mirror, back), "target"
            return
        yield partial(self._bad_image, claim, "source"), "source"
        if claim.kind != "into":
            yield partial(_loosely_first, self._collision, claim), "source"
        if claim.inverse is not None:
            yield partial(self._bad_image, claim.inverted(), "target"), "target"
            yield partial(_loosely_first, self._not_undone, claim), "source"
            yield partial(_loosely_first, self._not_undone, claim.inverted()), "target"
        elif claim.kind == "bijection":
            yield self._missed, "target"

    def _grid(
        self, cnf: Cnf, side: Side, bound: int, rules_of: Family | None, heights: bool = False
    ) -> Grid:
        end = self._claim.end if rules_of else None
        widths = {width for n in range(bound + 1) if (width := side.length.at(n)) >= 0}
        heights = heights or self._by_height or end is not None
        grid = Grid(cnf, side.family, widths or {0}, rules_of=rules_of, track_height=heights)
        if not widths:
            cnf.add(FALSE)
        if end is not None:
            end_height(grid, end)
        return grid

    def _bad_image(self, claim: MapClaim, side: SideName, bound: int) -> Walk | None:
        """An image outside the target, or with another end point."""
        while claim.source.length.at(bound) >= 0:
            heights = bool(claim.target.family.height_tests)
            grid = self._grid(Cnf(), claim.source, bound, claim.source.family, heights)
            faults = list(image_faults(grid, claim, self._band))
            model = _narrowest(grid, [literal for column in faults for literal in column])
            if model is None:
                break
            path = grid.path_in(model)
            strayed = any(value_in({True: f.left_band, False: -f.left_band}, model) for f in faults)
            if not strayed or replay(self._claim, side, path):
                return path
            self._band *= 2
        return None

    def _collision(self, claim: MapClaim, bound: int, family: Family) -> Walk | None:
        """Two paths with one image."""
        cnf = Cnf()
        first, second = (self._grid(cnf, claim.source, bound, family) for _ in range(2))
        image = self._grid(cnf, claim.target, bound, None)
        for grid in (first, second):
            is_image(grid, claim, image, self._band)
        model = _narrowest(first, differences(cnf, first, second))
        return None if model is None else first.path_in(model)

    def _not_undone(self, claim: MapClaim, bound: int, family: Family) -> Walk | None:
        """A path that does not come back. From the target's side, this finds missed paths too."""
        cnf = Cnf()
        grid = self._grid(cnf, claim.source, bound, family)
        image, back = (self._grid(cnf, side, bound, None) for side in (claim.target, claim.source))
        is_image(grid, claim, image, self._band)
        is_image(image, claim.inverted(), back, self._band)
        model = _narrowest(grid, differences(cnf, grid, back))
        return None if model is None else grid.path_in(model)

    def _missed(self, bound: int) -> Walk | None:
        """With no inverse, "has no preimage" is not a SAT question. But the map is one to one by
        now, so it misses a path exactly where the target has more."""
        claim = self._claim
        for n in range(bound + 1):
            rows = [transfer_rows(s.family, s.length.at(n)) for s in (claim.source, claim.target)]
            if claim.end is not None:
                rows = [{claim.end: row.get(claim.end, 0)} for row in rows]
            if rows[0] != rows[1]:
                path = first_fault(claim, "target", n)
                if path is None:
                    raise EngineError(f"the counts differ at n = {n}, but no path is missed")
                return path
        return None

    def _bad_mirror(self, claim: MapClaim, bound: int) -> Walk | None:
        for width in (w for n in range(bound + 1) if (w := claim.source.length.at(n)) >= 0):
            grid = Grid(
                Cnf(), claim.source.family, [width], rules_of=claim.source.family, track_height=True
            )
            end_height(grid, 0)
            if (model := _narrowest(grid, [mirror_faults(grid, claim)])) is not None:
                return grid.path_in(model)
        return None


def _loosely_first(
    question: Callable[[MapClaim, int, Family], Walk | None], claim: MapClaim, bound: int
) -> Walk | None:
    """Heights make up most of a formula. If no walk at any height is a witness, no path is."""
    family = claim.source.family
    runs = tuple(run for run in family.forbid if run.where.height is None)
    loose = replace(family, floor=None, ceiling=None, forbid=runs)
    # With no limit on vertical runs, it may be a wall that keeps them finite.
    looser = loose != family and family.max_vertical_run is not None
    if looser and question(claim, bound, loose) is None:
        return None
    return question(claim, bound, family)


def _narrowest(grid: Grid, goals: list[int]) -> list[int] | None:
    """A model of one of the goals in which the grid's path has the least width.

    The goals run from left to right. Each that is impossible becomes a lemma for the next, so the
    solver argues by induction on the column.
    """
    with Minisat22(bootstrap_with=grid.cnf.clauses) as solver:

        def possible(literal: int) -> bool:
            if (answer := solver.solve([literal])) is None:
                raise OutOfReachError("the SAT solver gave up")
            if not answer:
                solver.add_clause([-literal])
            return bool(answer)

        if not any(possible(goal) for goal in goals if goal != FALSE):
            return None
        solver.add_clause(goals)
        if not any(possible(grid.ends[width]) for width in sorted(grid.ends)):
            raise EngineError("a model has no width")
        model: list[int] = solver.get_model()
        return model
