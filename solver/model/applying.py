"""The plain way to apply a map to one path. It shares no logic with a search or a proof."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.model.alphabet import Alphabet, word_of
from solver.model.depth import deep_recursion
from solver.model.errors import OutOfReachError
from solver.model.family import Family, Walk, points
from solver.model.maps import Call, Case, Kind, Map, Span, Template, Word, calls_in, names_in
from solver.model.membership import violation

Match = tuple[Span, ...]
_DEEPEST, _MOST_WORK = 2_000, 2_000_000


class Application(NamedTuple):
    """One use of a map, and the uses that it led to."""

    map: Map
    word: Word
    image: Word
    case: Case | None = None
    match: Match = ()
    inner: tuple["Application", ...] = ()
    image_match: Match = ()
    """Where the copies of parts and the results of calls stand in the image."""

    @property
    def shown_parts(self) -> Match:
        """A composition has one part only so that it can be a case."""
        return () if self.map.compose else self.match

    @property
    def shown_image_parts(self) -> Match:
        return () if self.map.compose else self.image_match


class UndefinedError(Exception):
    """A map gives no one image for a word."""

    def __init__(self, reason: str, word: Word, ways: tuple[Application, ...] = ()) -> None:
        super().__init__(reason)
        self.reason, self.word, self.ways = reason, word, ways


class Applier:
    """A map, with those that it calls, on the steps of a source and a target."""

    def __init__(self, root: Map, called: tuple[Map, ...], source: Family, target: Family) -> None:
        self.root, self.source, self.target = root, source, target
        self.maps = {one.name: one for one in (*called, root)}
        self.reading = Alphabet.between(source, self.maps.values(), target)
        """For every path that a map is given."""
        self.writing = Alphabet.between(target, self.maps.values(), source)
        """For the final image."""

    def __call__(self, walk: Walk) -> Walk:
        return self.writing.walk(self.traced(word_of(walk)).image, self.target.start)

    def traced(self, word: Word) -> Application:
        return self.apply(self.root, word, self.source.start)

    @deep_recursion()
    def apply(self, one: Map, word: Word, start: int) -> Application:
        return _Evaluation(self, len(word)).apply(one, word, start)

    def mirror(self, name: str) -> str | None:
        return self.reading.mirror(name, self.target if self.root.reverse else None)

    def matches(self, one: Map, pattern: Word, word: Word) -> Iterator[Match]:
        """Every way to cut the word into the pattern's steps and parts."""
        dead_ends: set[tuple[int, int]] = set()

        def rest(done: int, at: int) -> Iterator[Match]:
            if done == len(pattern):
                yield from [()] * (at == len(word))
            elif (name := pattern[done]) not in one.kinds:
                if at < len(word) and self.reading.step(word[at]).is_called(name):
                    yield from rest(done + 1, at + 1)
            elif (done, at) not in dead_ends:
                kind, found = one.kinds[name], False
                for end in self._ends(kind, word, at):
                    for later in rest(done + 1, end):
                        if kind.family is None or _belongs(kind.family, word[at:end]):
                            found = True
                            yield Span(name, at, end), *later
                dead_ends.update([] if found else [(done, at)])

        return rest(0, 0)

    def _ends(self, kind: Kind, word: Word, first: int) -> Iterator[int]:
        """The points at which the heights allow a part to end that starts at `first`."""
        family = kind.family
        height = family.start if family else 0
        for at in range(first, len(word) + 1):
            if kind.floor is not None and height < kind.floor:
                return
            if kind.end in (None, height):
                yield at
            if at < len(word):
                step = family.letter_named(word[at]) if family else self.reading.step(word[at])
                if step is None:
                    return
                height = height + step.dy if step.lands is None else step.lands


def _belongs(family: Family, word: Word) -> bool:
    return violation(family, family.read_walk(word)) is None


class _Evaluation:
    def __init__(self, applier: Applier, length: int) -> None:
        self._applier = applier
        self._done: dict[tuple[str, Word, int], Application] = {}
        self._open: set[tuple[str, Word, int]] = set()
        self._deepest = min(_DEEPEST, 50 + 8 * length * len(applier.maps))
        self._work, self._longest = 0, length

    def apply(self, one: Map, word: Word, start: int) -> Application:
        key = one.name, word, start
        if key in self._open:
            reason = f"the recursion never ends: {one.name} of a path needs itself"
            raise UndefinedError(reason, word)
        if key not in self._done:
            self._spend(one, word)
            if len(self._open) > 2 and len(word) > self._longest:
                self._longest = len(word) * 5 // 4
                if _never_shrinks(self._applier, one, word):
                    reason = f"the recursion never ends: {one.name} is given ever longer paths"
                    raise UndefinedError(reason, word)
            self._open.add(key)
            if one.cases:
                self._done[key] = self._by_cases(one, word, start if one.compose else 0)
            else:
                image = self._mirrored(word) if one.reverse else self._rewritten(one, word, start)
                self._done[key] = Application(one, word, image)
            self._open.remove(key)
        return self._done[key]

    def _spend(self, one: Map, word: Word) -> None:
        self._work += len(word) + 1
        if len(self._open) > self._deepest or self._work > _MOST_WORK:
            raise OutOfReachError(f"{one.name} was still calling itself at the limit on its work")

    def _mirrored(self, word: Word) -> Word:
        image = []
        for name in reversed(word):
            if (mirrored := self._applier.mirror(name)) is None:
                raise UndefinedError(f"the step {name} has no one mirror image", word)
            image.append(mirrored)
        return tuple(image)

    def _rewritten(self, one: Map, word: Word, start: int) -> Word:
        walk = self._applier.reading.walk(word, start)
        visited = points(walk, start)
        names: list[str] = []
        at, inserted_at = 0, -1
        while True:
            may_insert = inserted_at != at and (at == 0 or walk[at - 1].dx > 0)
            fitting = (
                rule
                for rule in one.rules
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
                return tuple(names)

    def _by_cases(self, one: Map, word: Word, start: int) -> Application:
        for case in one.cases:
            first = None
            for match in self._applier.matches(one, case.pattern, word):
                inner: list[Application] = []
                parts = {span.name: word[span.first : span.last] for span in match}
                image: Word = ()
                placed = []
                for item in case.output:
                    first_step = len(image)
                    image += self._filled((item,), parts, start, inner)
                    if isinstance(item, Call) or item in parts:
                        placed.append(Span(str(item), first_step, len(image)))
                way = Application(one, word, image, case, match, tuple(inner), tuple(placed))
                first = first or way
                if image != first.image:
                    pattern = " ".join(case.pattern)
                    reason = f'"{pattern}" in {one.name} matches in two ways, with different images'
                    raise UndefinedError(reason, word, (first, way))
                self._spend(one, word)
            if first:
                return first
        raise UndefinedError(f"no case of {one.name} matches", word)

    def _filled(
        self, template: Template, parts: dict[str, Word], start: int, inner: list[Application]
    ) -> Word:
        word: list[str] = []
        for item in template:
            if isinstance(item, Call):
                argument = self._filled(item.argument, parts, start, inner)
                inner.append(self.apply(self._applier.maps[item.map], argument, start))
                word += inner[-1].image
            else:
                word += parts.get(item, (item,))
        return tuple(word)


def _never_shrinks(applier: Applier, one: Map, word: Word) -> bool:
    """Whether every case that can match leads to a call on a word at least as long, for ever.

    Of each word only the first step is followed, if it is known. The answer is the largest set of
    (map, first step) in which every such case has a call that stays in the set.
    """
    maps = [m for m in applier.maps.values() if m.cases]
    firsts = {None, *word[:1], *(name for m in maps for name in m.step_names)}
    trapped = {(m.name, first) for m in maps for first in firsts}

    def escapes(owner: Map, case: Case, first: str | None) -> bool:
        parts = [name for name in case.pattern if name in owner.kinds]
        if not parts and len(case.pattern) < len(word):
            return False
        head = case.pattern[0] if case.pattern else ""
        if first and head not in parts and not applier.reading.step(first).is_called(head):
            return False
        for call in calls_in(case.output):
            given = list(names_in(call.argument))
            if given and len(given) >= len(case.pattern) and set(parts) <= set(given):
                steps = sum(name not in parts for name in given)
                longer = steps >= len(case.pattern) - len(parts) and not any(
                    calls_in(call.argument)
                )
                if longer and (call.map, None if given[0] in parts else given[0]) in trapped:
                    return False
        return True

    while leaving := {
        (name, first)
        for name, first in trapped
        if any(escapes(applier.maps[name], case, first) for case in applier.maps[name].cases)
    }:
        trapped -= leaving
    return bool(word) and (one.name, word[0]) in trapped
