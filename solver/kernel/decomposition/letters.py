"""A finite alphabet for all the words that a map claim is about.

A step that comes in infinitely many sizes is spelled as its least size, followed by one further
letter for each stride that it has grown by. A step such as "to 0" is one letter, which sets the
counter of every machine that reads it.
"""

from solver.model.errors import OutOfReachError
from solver.model.family import Family
from solver.model.map_claim import MapClaim
from solver.model.step import Step, Stride

Steps = dict[str, Step]
"""What each letter adds to the width and height."""
_MOST_LETTERS = 400


def landing(step: Step, height: int) -> int:
    return height + step.dy if step.lands is None else step.lands


def reach_of(steps: Steps) -> int:
    return max([1, *(abs(landing(step, 0)) for step in steps.values())])


class Letters:
    def __init__(self, claim: MapClaim) -> None:
        applier = claim.forward
        maps = applier.maps.values()
        mentioned = [name for one in maps for name in one.step_names]
        statistics = [s for c in claim.carries for s in (c.statistic, *(t for _, t in c.terms))]
        named = [*mentioned, *(name for s in statistics for p in s.patterns for name in p.names)]
        for family in applier.reading.families:
            named += [step.name for step in (*family.steps, *(ray.first for ray in family.rays))]
        families = [family.telling_apart(named) for family in applier.reading.families]
        rays = _shared_rays(families)
        single = [step for family in families for step in (*family.steps, *family.jumps)]
        if sum(step.colours for step in single) > _MOST_LETTERS:
            raise OutOfReachError(f"there are over {_MOST_LETTERS} steps and colours")
        names = [letter.name for step in single for letter in step.each_colour()]
        names += [*(head.name for head in rays), *mentioned]
        self.grows = {f"{head.name} +": head.name for head in rays}
        """For each letter that is a stride, the step that it makes larger."""
        strides = {
            name: Step(name, stride.dx, stride.dy)
            for name, stride in zip(self.grows, rays.values(), strict=True)
        }
        self.reading = {name: applier.reading.step(name) for name in names} | strides
        self.writing = {name: applier.writing.step(name) for name in names} | strides
        self.has_jumps = any(family.jumps for family in families)
        read = [name for one in maps for rule in one.rules for name in rule.pattern]
        read += [name for one in maps for case in one.cases for name in case.pattern]
        for name in (name for name in read if any(head.is_called(name) for head in rays)):
            raise OutOfReachError(f"{name} stands for steps of infinitely many sizes")
        if self.has_jumps and any(family.start for family in families):
            raise OutOfReachError("paths that jump to a fixed height must start at 0")
        if any(family.is_unbounded and family.smooth for family in families):
            raise OutOfReachError("steps of infinitely many sizes have too many directions")

    def steps(self, final: bool) -> Steps:
        return self.writing if final else self.reading


def _shared_rays(families: list[Family]) -> dict[Step, Stride]:
    """Each step must have one spelling, so families that share a kind must share its rays."""
    by_kind: dict[str, set[tuple[Step, Stride]]] = {}
    for family in families:
        own: dict[str, set[tuple[Step, Stride]]] = {}
        for first, strides in family.rays:
            if len(strides) > 1:
                raise OutOfReachError(f"{first.kind} is unbounded in both width and height")
            own.setdefault(first.kind, set()).update((s, strides[0]) for s in first.each_colour())
        for kind, rays in own.items():
            if by_kind.setdefault(kind, rays) != rays:
                raise OutOfReachError(f"{kind} has other unbounded sizes in each family")
    return dict(sorted((ray for rays in by_kind.values() for ray in rays), key=repr))
