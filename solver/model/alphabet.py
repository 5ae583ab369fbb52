"""What the names of steps mean while a map goes from one family to another."""

from collections.abc import Iterable

from solver.model.family import Family, Step, Walk
from solver.model.maps import Map, Word, mirror_image


class Alphabet:
    """A name means what it does in the first of these families that has it."""

    def __init__(self, families: Iterable[Family]) -> None:
        self.families = list(families)
        self._known: dict[str, Step] = {}

    @staticmethod
    def between(first: Family, maps: Iterable[Map], second: Family) -> "Alphabet":
        """One side's steps, the maps' own, the other side's, and those of their parts' families."""
        maps = list(maps)
        own = Family("the map", tuple(step for one in maps for step in one.steps))
        of_parts = [kind.family for one in maps for _, kind in one.parts if kind.family]
        return Alphabet([first, own, second, *of_parts])

    def has(self, name: str) -> bool:
        """Whether it names a step, with or without the size and colour."""
        plain = name.partition(":")[0]
        return any(
            family.steps_called(plain) or any(ray.first.is_called(name) for ray in family.rays)
            for family in self.families
        )

    def spells(self, name: str) -> bool:
        """Whether it is the whole name of one step."""
        return any(family.letter_named(name) for family in self.families)

    def names_in(self, text: str) -> Word:
        """A typed path. Names of one character need no spaces between them."""
        names = tuple(text.replace(",", " ").split())
        joined = len(names) == 1 and not self.spells(names[0]) and all(map(self.spells, names[0]))
        return tuple(names[0]) if joined else names

    def step(self, name: str) -> Step:
        """A name that nobody has is drawn flat."""
        if name not in self._known:
            found = (family.letter_named(name) for family in self.families)
            self._known[name] = next(filter(None, found), Step(name, 1, 0))
        return self._known[name]

    def walk(self, word: Word, start: int = 0) -> Walk:
        steps, height = [], start
        for name in word:
            steps.append(self.step(name).from_height(height))
            height += steps[-1].dy
        return tuple(steps)

    def mirror(self, name: str, into: Family | None) -> str | None:
        """Unless a family is given, the name's own comes first, and then the others."""
        own = [family for family in self.families if family.letter_named(name)]
        for family in [into] if into else own[:1] + self.families:
            if image := mirror_image(self.step(name), family):
                return image.name
        return None


def word_of(walk: Walk) -> Word:
    return tuple(step.name for step in walk)
