"""Maps between families, and the plain way to apply one."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.family import Family, Step, Walk, points
from solver.model.position import Condition


class Rule(NamedTuple):
    """Rewrites `pattern` to `output`.

    An empty pattern inserts. It fits once in each column, at the first point that the path
    has there.
    """

    pattern: tuple[str, ...]
    output: tuple[str, ...]
    where: Condition = Condition()

    def __str__(self) -> str:
        pattern, output = (" ".join(names) or "nothing" for names in (self.pattern, self.output))
        return f"{pattern} -> {output}" + (f" at {self.where}" if any(self.where) else "")


@dataclass(frozen=True)
class Map:
    """Reads a path from the left. The first rule that fits fires; other steps are copied."""

    name: str
    rules: tuple[Rule, ...] = ()
    reverse: bool = False
    """In place of rules: mirror the path from left to right."""
    description: str = field(default="", compare=False)

    def apply(self, walk: Walk, source: Family, target: Family) -> Walk:
        """The image. A name that the target lacks keeps its vector from the source, if any."""
        if self.reverse:
            mirror = mirror_steps(source, target) or {}
            return tuple(mirror[step] for step in reversed(walk))
        known = source.letter | target.letter
        return tuple(known.get(name, Step(name, 1, 0)) for name in self._rewrite(walk))

    def _rewrite(self, walk: Walk) -> list[str]:
        visited = points(walk)
        names: list[str] = []
        at, inserted_at = 0, -1
        while True:
            may_insert = inserted_at != at and (at == 0 or walk[at - 1].dx > 0)
            fitting = (
                rule
                for rule in self.rules
                if (rule.pattern or may_insert)
                and len(rule.pattern) <= len(walk) - at
                and all(walk[at + i].is_called(name) for i, name in enumerate(rule.pattern))
                and rule.where.holds(*visited[at], at + 1)
            )
            rule = next(fitting, None)
            if rule is not None:
                names += rule.output
                inserted_at = at
                at += len(rule.pattern)
            elif at < len(walk):
                names.append(walk[at].name)
                at += 1
            else:
                return names


def mirror_steps(source: Family, target: Family) -> dict[Step, Step] | None:
    """Pairs each step with its mirror image in the target, if that can be done in one way."""
    mirror = {}
    for step in source.letters:
        images = [s for s in target.letters if (s.dx, s.dy) == (step.dx, -step.dy)]
        images = [s for s in images if s.name == step.name] or images
        if len(images) != 1:
            return None
        mirror[step] = images[0]
    return mirror if sorted(mirror.values()) == sorted(target.letters) else None
