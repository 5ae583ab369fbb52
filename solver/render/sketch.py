"""What to draw: paths with their captions and marks, whatever the medium."""

from typing import NamedTuple

from solver.model.claim import MapClaim
from solver.model.family import Family, Walk, points, spell
from solver.model.verdict import Result


class Sketch(NamedTuple):
    walk: Walk
    family: Family
    role: str
    marked: int | None = None
    """The offending step."""

    @property
    def steps(self) -> str:
        return spell(self.walk) or "(empty path)"

    @property
    def caption(self) -> str:
        return f"{self.role}: {self.steps}" if self.role else self.steps

    @property
    def frame(self) -> tuple[int, int, int]:
        """The width, and the lowest and highest heights, of the lattice to show."""
        xs, heights = zip(*points(self.walk), strict=True)
        return max(xs[-1], 1), min(heights), max(max(heights), min(heights) + 1)

    @property
    def walls(self) -> list[int]:
        _, low, high = self.frame
        walls = (self.family.floor, self.family.ceiling)
        return [wall for wall in walls if wall is not None and low <= wall <= high]


def sketches(result: Result) -> list[Sketch]:
    """A counterexample, or else an example of the map at work."""
    claim, found = result.claim.statement, result.counterexample
    if not isinstance(claim, MapClaim):
        return []
    source, target = claim.source.family, claim.target.family
    if found is None or found.path is None:
        pair = zip(result.example or (), (source, target), ("path", "image"), strict=False)
        return [Sketch(*parts) for parts in pair]
    if found.image is None:
        return [Sketch(found.path, target, "missed path", found.offending_step)]
    drawn = [
        Sketch(found.path, source, "path"),
        Sketch(found.image, target, "image", found.offending_step),
    ]
    if found.other is not None:
        shared = zip(found.path, found.other, strict=False)
        differs = next((at for at, (a, b) in enumerate(shared) if a != b), len(found.other) - 1)
        role = "given back" if "undo" in found.reason else "second path"
        drawn.append(Sketch(found.other, source, role, differs if differs >= 0 else None))
    return drawn
