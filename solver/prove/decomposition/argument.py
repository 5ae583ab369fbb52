"""Puts a proof by decomposition in the form in which a paper would give it."""

from collections.abc import Sequence
from itertools import count

from solver.kernel.decomposition.evidence import Drift, Evidence, Lemma, Use
from solver.model.map_claim import RELATIONS, Argument, ArgumentStep, MapClaim
from solver.model.maps import Word
from solver.model.position import linear_text
from solver.prove.decomposition.find import Finder

_SHOWN_WORDS = 5
_MADE = {
    "bijection": "so does the second",
    "injection": "the second makes distinct paths of its set",
    "into": "the second makes paths of its set",
}


def argument_of(claim: MapClaim, finder: Finder, evidence: Evidence) -> Argument:
    """The evidence must still have the finder's numbers for its sorts."""
    reading = finder.sorts.letters.reading
    taken = {name.partition(":")[0] for name in reading}
    spare = (f"{letter}{row or ''}" for row in count() for letter in "ABCEFGKLMPQRTVWXYZ")
    free = (name for name in spare if name not in taken)
    names: dict[int, str] = {}
    finals: dict[int, bool] = {}

    def named(sort: int, final: bool = False) -> str:
        finals.setdefault(sort, final)
        return names[sort] if sort in names else names.setdefault(sort, next(free))

    def product(items: Sequence[str | int | Use]) -> str:
        words = []
        for item in items:
            used = evidence.lemmas[item.lemma] if isinstance(item, Use) else None
            words.append(
                named(used.range, used.final)
                if used
                else named(item)
                if isinstance(item, int)
                else str(item)
            )
        return " ".join(words) or "nothing"

    steps = []
    for lemma in (lemma for lemma in evidence.lemmas if lemma.map is not None):
        sides = named(lemma.domain), named(lemma.range, lemma.final)
        one = finder.definitions.map_of(lemma)
        rows = tuple(
            (
                product(p.left),
                product(p.right),
                ", then ".join(one.compose) or str(one.cases[p.case]),
            )
            for p in lemma.productions
        )
        statement = f"{lemma.map} {RELATIONS[claim.kind].format(*sides)}"
        steps.append(ArgumentStep(statement + _reason(lemma, one.reverse), *sides, rows))
    root = evidence.lemmas[0]
    sets = []
    for sort, name in names.items():
        roles = ["the source"] * (sort == root.domain)
        roles += ["the target"] * (sort == root.range and claim.kind == "bijection")
        words = finder.sorts.first_words(sort, finals[sort], _SHOWN_WORDS + 1)
        listed = ", ".join(_spelled(word) for word in words[:_SHOWN_WORDS])
        listed += ", ..." * (len(words) > _SHOWN_WORDS)
        sets.append((name, f"{' and '.join(roles)}: " * bool(roles) + listed))
    return Argument(tuple(steps), tuple(sets), tuple(_conclusions(claim, evidence)))


def _spelled(word: Word) -> str:
    """A stride shows as a + after its step."""
    letters = [letter.split()[-1] for letter in word]
    return ("" if all(len(letter) == 1 for letter in letters) else " ").join(letters) or "nothing"


def _reason(lemma: Lemma, reverses: bool) -> str:
    if lemma.drift is None:
        return ", as its mirror image." if reverses else "."
    return f". It reads a path once, and {_drift_text(lemma.drift)}, so its images can be counted."


def _drift_text(drift: Drift) -> str:
    form = linear_text([(drift.path_weight, "h"), (-drift.image_weight, "k")])
    bound = f"|{form}| <= {drift.spread}" if drift.spread else f"{form} = 0"
    return f"the heights h of the path and k of its image keep to {bound}"


def _conclusions(claim: MapClaim, evidence: Evidence) -> list[str]:
    lines = []
    if any(lemma.productions for lemma in evidence.lemmas):
        lines.append(
            "In each table the first column makes each path of its set exactly once, and "
            f"{_MADE[claim.kind]}. The recursion shortens the path, so each statement follows by "
            "induction."
        )
    kept = ["the size n", *["the end height"] * claim.keeps_any_end]
    lines.append(
        f"Widths and heights add up over the parts, so the map keeps {' and '.join(kept)}."
    )
    for carry in claim.carries:
        lines.append(
            f"Counted part by part, with the steps around each, {carry.statistic.name} on "
            f"the path is {carry.right_side} on the image."
        )
    if claim.inverse:
        lines.append(f"{claim.inverse.name} takes each image back, by the same induction.")
    return lines
