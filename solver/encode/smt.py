"""Whole paths as SMT over the integers, written independently of the CNF.

Time t = 0, 1, ... counts steps. `s_t` is the number of the step taken at time t, or 0 once the
path has ended, and (`x_t`, `h_t`) is the point before it. Each path is exactly one assignment of
the `s_t`.
"""

from collections.abc import Callable, Iterator

from solver.encode.smt_patterns import Matcher
from solver.encode.smtlib import conjunction, disjunction, lies_in, numeral, plus, total
from solver.model.family import Family, Step
from solver.model.pattern import Check
from solver.model.position import Place
from solver.model.statistic import Statistic


class Problem:
    def __init__(
        self,
        family: Family,
        width: int,
        height: int | None = None,
        statistics: tuple[Statistic, ...] = (),
    ) -> None:
        """The value of statistic number i is `value_i`."""
        self.family, self.width, self.height = family.within(width, height), width, height
        self.statistics = (*statistics, *(rule.statistic for rule in family.having))
        self.times = range(width + sum(self.family.vertical_slots(width)) + 1)
        """One more than the most steps that a path can have."""
        self.on_path = ["true", *(f"(> s_{t} 0)" for t in self.times[:-1])]
        self.matcher = Matcher(self.on_path, lambda it, t: self.step_is(t, it.fits), self._passes)
        self.remainders: dict[tuple[str, int], int] = {}
        """Linear arithmetic has no `mod`, so term = period * `q_i` + `r_i` for each i here."""

    def step_is(self, t: int, test: Callable[[Step], object]) -> str:
        numbered = enumerate(self.family.letters, 1)
        return disjunction(f"(= s_{t} {number})" for number, step in numbered if test(step))

    def lies_in(self, term: str, place: Place) -> str:
        return lies_in(term, place, self._remainder)

    def _remainder(self, term: str, period: int) -> str:
        return f"r_{self.remainders.setdefault((term, period), len(self.remainders))}"

    def _passes(self, check: Check, t: int) -> str:
        if check.last:
            return f"(= s_{t} 0)"
        height, x, number = check.where
        if number is not None and not number.holds(t + 1):
            return "false"
        places = ((f"h_{t}", height), (f"x_{t}", x))
        return conjunction(self.lies_in(term, place) for term, place in places if place)


def step_choices(problem: Problem) -> Iterator[str]:
    yield f"(and (= x_0 0) (= h_0 {numeral(problem.family.start)}))"
    moves = [(0, 0), *((step.dx, step.dy) for step in problem.family.letters)]
    yield f"(= s_{problem.times[-1]} 0)"
    for t in problem.times:
        yield disjunction(
            f"(and (= s_{t} {number}) (= x_{t + 1} {plus(f'x_{t}', dx)}) "
            f"(= h_{t + 1} {plus(f'h_{t}', dy)}))"
            for number, (dx, dy) in enumerate(moves)
        )
        if t > 0:
            yield f"(=> (= s_{t - 1} 0) (= s_{t} 0))"


def leading_step(problem: Problem) -> Iterator[str]:
    if (first := problem.family.first) is not None:
        yield f"(not {problem.step_is(0, lambda step: step.kind not in first)})"


def vertical_rule(problem: Problem) -> Iterator[str]:
    vertical = [f"(and (> s_{t} 0) (= x_{t} x_{t + 1}))" for t in problem.times]
    if (longest := problem.family.max_vertical_run) is not None:
        for t in range(len(vertical) - longest):
            yield f"(not {conjunction(vertical[t : t + longest + 1])})"
    for t in problem.times[1:]:
        same_way = f"(= (< h_{t - 1} h_{t}) (< h_{t} h_{t + 1}))"
        yield f"(=> (and {vertical[t - 1]} {vertical[t]}) {same_way})"


def quadrant_bound(problem: Problem) -> Iterator[str]:
    for relation, wall in ((">=", problem.family.floor), ("<=", problem.family.ceiling)):
        if wall is not None:
            yield from (f"({relation} h_{t + 1} {numeral(wall)})" for t in problem.times)


def smooth_columns(problem: Problem) -> Iterator[str]:
    if (smooth := problem.family.smooth) is None:
        return
    numbered = list(enumerate(problem.family.letters, 1))
    for t in problem.times[1:]:
        turns = disjunction(
            f"(and (= s_{t - 1} {i}) (= s_{t} {j}))"
            for i, a in numbered
            for j, b in numbered
            if _turns(a.vector, b.vector)
        )
        yield f"(not (and {problem.lies_in(f'x_{t}', smooth)} {turns}))"


def _turns(one: tuple[int, int], other: tuple[int, int]) -> bool:
    (a, b), (c, d) = one, other
    return one != other and (a * d != b * c or a * c + b * d <= 0)


def forbidden_runs(problem: Problem) -> Iterator[str]:
    for pattern in problem.family.forbid:
        yield f"(not {disjunction(problem.matcher.ends(pattern.whole))})"


def required_patterns(problem: Problem) -> Iterator[str]:
    for pattern in problem.family.require:
        yield disjunction(problem.matcher.ends(pattern.whole))


def fixed_landings(problem: Problem) -> Iterator[str]:
    for number, step in enumerate(problem.family.letters, 1):
        for t in problem.times if step.lands is not None else ():
            yield f"(=> (= s_{t} {number}) (= h_{t + 1} {numeral(step.lands or 0)}))"


def statistic_values(problem: Problem) -> Iterator[str]:
    """Each value is what its statistic says, and those of `having` lie where they must."""
    for at, statistic in enumerate(problem.statistics):
        if statistic.greatest_height:
            yield from (f"(>= value_{at} h_{t})" for t in problem.times)
            yield disjunction(f"(= value_{at} h_{t})" for t in problem.times)
        else:
            yield f"(= value_{at} {total(_occurrence_weights(problem, statistic))})"
    having = problem.family.having
    for at, rule in enumerate(having, len(problem.statistics) - len(having)):
        yield problem.lies_in(f"value_{at}", rule.place)


def _occurrence_weights(problem: Problem, statistic: Statistic) -> Iterator[str]:
    weight, matcher = statistic.weight, problem.matcher
    for pattern in statistic.patterns:
        both = zip(matcher.ends(pattern.context), matcher.starts(pattern.rest), strict=True)
        for t, sides in enumerate(both):
            terms = ((weight.height, f"h_{t}"), (weight.x, f"x_{t}"))
            varying = [f"(* {numeral(factor)} {term})" for factor, term in terms if factor]
            added = total([*varying, numeral(weight.at(0, 0, t + 1))])
            yield f"(ite {conjunction(sides)} {added} 0)"


def end_point(problem: Problem) -> Iterator[str]:
    last = len(problem.times)
    yield f"(= x_{last} {problem.width})"
    if problem.height is not None:
        yield f"(= h_{last} {numeral(problem.height)})"


RULES = [
    step_choices, leading_step, vertical_rule, quadrant_bound, smooth_columns, forbidden_runs,
    required_patterns, fixed_landings, statistic_values, end_point,
]  # fmt: skip


def script(problem: Problem) -> Iterator[str]:
    """The lines of the problem, without a check-sat."""
    named = {rule.__name__: list(rule(problem)) for rule in RULES}
    named["definitions"] = list(problem.matcher.definitions)
    for (term, period), at in problem.remainders.items():
        division = f"(= {term} (+ (* {period} q_{at}) r_{at}))"
        named["definitions"].append(f"(and {division} (<= 0 r_{at}) (< r_{at} {period}))")
    names = ", ".join(f"{i} = {step.label}" for i, step in enumerate(problem.family.letters, 1))
    yield f"; family {problem.family.name!a}, width {problem.width}: one model for each path"
    yield f"; s_t is step t + 1: {ascii(names)[1:-1]}, 0 = none"
    yield "(set-logic QF_LIA)"
    yield from (f"(declare-const s_{t} Int)" for t in problem.times)
    for t in range(len(problem.times) + 1):
        yield f"(declare-const x_{t} Int) (declare-const h_{t} Int)"
    for at, statistic in enumerate(problem.statistics):
        yield f"(declare-const value_{at} Int) ; {statistic.name!a}"
    for at in problem.remainders.values():
        yield f"(declare-const q_{at} Int) (declare-const r_{at} Int)"
    yield from (f"(declare-const {name} Bool)" for name in problem.matcher.names)
    for name, terms in named.items():
        if terms:
            yield f"(assert (! {conjunction(terms)} :named {name}))"
