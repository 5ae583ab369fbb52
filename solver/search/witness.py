"""Asks a SAT solver for a witness to each way in which a map claim can fail.

One formula covers every n up to a bound. A witness counts only once it has been replayed.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal

from pysat.solvers import Cadical195

from solver.count.transfer import transfer_rows
from solver.encode.cnf import FALSE, Cnf, value_in
from solver.encode.grid import Grid, end_height
from solver.encode.image import differ, image_faults, is_image, mirror_faults
from solver.kernel.replay import replay
from solver.model.claim import MapClaim
from solver.model.errors import EngineError, OutOfReachError
from solver.model.family import Walk
from solver.model.sequence import Side
from solver.model.verdict import Counterexample
from solver.search.explore import first_fault

SideName = Literal["source", "target"]


class WitnessSearch:
    def __init__(self, claim: MapClaim) -> None:
        self._claim = claim
        families = claim.source.family, claim.target.family
        self._band = 2 * max(max(s.dx, abs(s.dy)) for f in families for s in f.steps) + 2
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
            yield (lambda bound: self._bad_mirror(claim, bound)), "source"
            if claim.kind == "bijection":
                yield (lambda bound: self._bad_mirror(back, bound)), "target"
            return
        yield (lambda bound: self._bad_image(claim, "source", bound)), "source"
        if claim.kind != "into":
            yield self._collision, "source"
        if claim.inverse is not None:
            yield (lambda bound: self._bad_image(claim.inverted(), "target", bound)), "target"
            yield (lambda bound: self._not_undone(claim, bound)), "source"
            yield (lambda bound: self._not_undone(claim.inverted(), bound)), "target"
        elif claim.kind == "bijection":
            yield self._missed, "target"

    def _grid(
        self, cnf: Cnf, side: Side, bound: int, enforce: bool = True, heights: bool = False
    ) -> Grid:
        end = self._claim.end if enforce else None
        widths = {width for n in range(bound + 1) if (width := side.length.at(n)) >= 0}
        heights = heights or self._by_height or end is not None
        grid = Grid(cnf, side.family, widths or {0}, enforce=enforce, track_height=heights)
        if not widths:
            cnf.add(FALSE)
        if end is not None:
            end_height(grid, end)
        return grid

    def _bad_image(self, claim: MapClaim, side: SideName, bound: int) -> Walk | None:
        """An image outside the target, or with another end point."""
        while claim.source.length.at(bound) >= 0:
            heights = bool(claim.target.family.height_tests)
            grid = self._grid(Cnf(), claim.source, bound, heights=heights)
            faults = image_faults(grid, claim, self._band)
            model = _narrowest(grid, grid.cnf.any_of(faults))
            if model is None:
                break
            path = grid.path_in(model)
            strayed = value_in({True: faults.left_band, False: -faults.left_band}, model)
            if not strayed or replay(self._claim, side, path):
                return path
            self._band *= 2
        return None

    def _collision(self, bound: int) -> Walk | None:
        """Two paths with one image."""
        claim, cnf = self._claim, Cnf()
        first, second = (self._grid(cnf, claim.source, bound) for _ in range(2))
        image = self._grid(cnf, claim.target, bound, enforce=False)
        for grid in (first, second):
            is_image(grid, claim, image, self._band)
        model = _narrowest(first, differ(cnf, first, second))
        return None if model is None else first.path_in(model)

    def _not_undone(self, claim: MapClaim, bound: int) -> Walk | None:
        """A path that does not come back. From the target's side, this finds missed paths too."""
        cnf = Cnf()
        grid = self._grid(cnf, claim.source, bound)
        image = self._grid(cnf, claim.target, bound, enforce=False)
        back = self._grid(cnf, claim.source, bound, enforce=False)
        is_image(grid, claim, image, self._band)
        is_image(image, claim.inverted(), back, self._band)
        model = _narrowest(grid, differ(cnf, grid, back))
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
            grid = Grid(Cnf(), claim.source.family, [width], track_height=True)
            end_height(grid, 0)
            if (model := _narrowest(grid, mirror_faults(grid, claim))) is not None:
                return grid.path_in(model)
        return None


def _narrowest(grid: Grid, goal: int) -> list[int] | None:
    """A model of the goal in which the grid's path has the least width."""
    with Cadical195(bootstrap_with=[*grid.cnf.clauses, [goal]]) as solver:
        for assumptions in ([], *([grid.ends[width]] for width in sorted(grid.ends))):
            answer = solver.solve(assumptions)
            if answer is None:
                raise OutOfReachError("the SAT solver gave up")
            if answer and assumptions:
                model: list[int] = solver.get_model()
                return model
            if not answer and not assumptions:
                return None
    raise EngineError("a model has no width")
