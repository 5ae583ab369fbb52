"""What a run finds out."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from solver.model.claim import Claim, Unread
from solver.model.family import Family, Walk
from solver.model.map_claim import Argument, Carry
from solver.model.numbers import decimal
from solver.model.sequence import Sequence
from solver.model.spread import Moments, Spread, TriangleSurvey

CERTIFICATE_FORMAT = 2

Verdict = Literal["proved", "checked", "refuted", "unknown"]
Row = dict[int, int]
"""Counts by end height. Heights without paths are left out."""


@dataclass(frozen=True)
class Counterexample:
    """Where a claim fails. `n` is the claim's own n, and values are exact, as text."""

    n: int
    reason: str
    m: int | None = None
    claimed: str | None = None
    actual: str | None = None
    path: Walk | None = None
    side: Literal["source", "target"] = "source"
    """The side of a map that `path` belongs to."""
    image: Walk | None = None
    other: Walk | None = None
    """A second path with the same image, or what the inverse gave back."""
    offending_step: int | None = None
    """Counted from 0: in `image`, or in `path` when that has no image."""
    carry: Carry | None = None
    """The statistic that the map fails to carry."""
    needs_other: bool = False
    """Whether a replay must be given `other` too, since it cannot find that path itself."""


class Repair(NamedTuple):
    """Something that is true in place of a refuted claim."""

    says: str
    """A sentence, such as "Proved for n >= 7"."""
    text: str = ""
    """A line to paste into the entry."""


@dataclass(frozen=True)
class Result:
    """The verdict on one claim."""

    claim: Claim
    verdict: Verdict
    bound: int | None = None
    """No counterexample exists up to this n. None if nothing was checked, or all n were."""
    reason: str = ""
    """How a claim was proved, or why it was not."""
    counterexample: Counterexample | None = None
    mismatches: tuple[Counterexample, ...] = ()
    hints: tuple[str, ...] = ()
    predicted: tuple[Mapping[int, str], ...] = ()
    """What a two-variable recurrence gives for each row."""
    example: tuple[Walk, Walk] | None = None
    """A path and its image, to show a map at work."""
    certificate: Mapping[str, Any] | None = None
    repairs: tuple[Repair, ...] = ()
    argument: Argument | None = None
    """Why a map that was proved by decomposition works, for a reader."""

    @property
    def id(self) -> str:
        return self.claim.id

    def __repr__(self) -> str:
        """Without the claim, whose terms may be more than Python will print."""
        return (
            f"Result(id={self.id!r}, verdict={self.verdict!r}, bound={self.bound}, "
            f"reason={self.reason!r}, counterexample={self.counterexample})"
        )

    @property
    def unread(self) -> bool:
        return isinstance(self.claim.statement, Unread)

    @property
    def confirmed_error(self) -> bool:
        return self.verdict == "refuted" and self.claim.expect_refuted

    @property
    def unexpected(self) -> bool:
        if self.claim.expect == "proved" and self.verdict == "checked":
            return True
        return self.verdict == ("proved" if self.claim.expect_refuted else "refuted")


@dataclass(frozen=True)
class Counts:
    """The paths of one family and width, by end height."""

    family: Family
    n: int
    counts: Row
    engines: tuple[str, ...]
    """Every engine that arrived at these counts."""
    distribution: Spread | None = None
    """The same paths by the statistics that were asked for."""

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    def __repr__(self) -> str:
        """Python refuses to print an integer of over 4,300 digits."""
        counts = ", ".join(f"{m}: {decimal(count)}" for m, count in self.counts.items())
        spread = "" if self.distribution is None else f", distribution={self.distribution!r}"
        return f"Counts({self.family.name!r}, n={self.n}, counts={{{counts}}}{spread})"


@dataclass(frozen=True)
class Survey:
    """A family's first rows, cross-checked between engines, and a few of its paths."""

    family: Family
    rows: tuple[Counts, ...]
    samples: tuple[Walk, ...] = ()
    unfinished: str = ""
    """Why some planned counting was not done."""


@dataclass(frozen=True)
class Problem:
    """Why a file, a definition or some claims got no verdict."""

    message: str
    """With the place and the cause."""
    exit_status: int
    """2 for bad input, 3 if time ran out before it was read, 4 for a fault."""
    file: str = ""
    claims: tuple[str, ...] = ()
    """The claims that it cost."""


def gravest(statuses: Iterable[int]) -> int:
    """A fault outranks bad input, that a failure, and that an unknown."""
    return max(statuses, key=(0, 3, 1, 2, 4).index, default=0)


@dataclass(frozen=True)
class Audit:
    """The outcome of `verify` or `prove`."""

    results: tuple[Result, ...]
    surveys: tuple[Survey, ...] = ()
    files: tuple[str, ...] = ()
    budget: int = 0
    """The most paths of one family that were to be enumerated whole."""
    problems: tuple[Problem, ...] = ()
    triangles: tuple[TriangleSurvey, ...] = ()

    def __getitem__(self, claim_id: str) -> Result:
        return self._by_id[claim_id]

    @cached_property
    def _by_id(self) -> dict[str, Result]:
        return {result.id: result for result in self.results}

    def correction(self, result: Result) -> Result | None:
        """The claim ID/corrected of the same file."""
        return self._by_place.get((result.claim.file, f"{result.id}/corrected"))

    @cached_property
    def _by_place(self) -> dict[tuple[str, str], Result]:
        return {(result.claim.file, result.id): result for result in self.results}

    @property
    def unfinished(self) -> dict[str, str]:
        """By family or triangle, why some planned counting was not done."""
        reasons = [(survey.family.name, survey.unfinished) for survey in self.surveys]
        reasons += ((one.sequence.name, one.unfinished) for one in self.triangles)
        return {name: reason for name, reason in reasons if reason}

    @property
    def exit_status(self) -> int:
        statuses = [problem.exit_status for problem in self.problems]
        statuses += (1 for result in self.results if result.unexpected)
        statuses += (3 for result in self.results if result.verdict == "unknown")
        statuses += [3] * bool(self.unfinished)
        return gravest(statuses)


@dataclass(frozen=True)
class Finding:
    """One thing that `derive` found, spelled so that it can be pasted into a claim."""

    lines: tuple[str, ...]
    proved: bool
    note: str = ""
    claim: Claim | None = field(default=None, repr=False)
    terms: tuple[int, ...] = field(default=(), repr=False)
    """With an equation: enough terms, from a(0), to tell its root from the others."""


@dataclass(frozen=True)
class Derivation:
    """What `derive` found for the paths of a family that end at one height."""

    sequence: Sequence = field(repr=False)
    findings: Mapping[str, Finding] = field(default_factory=dict)
    """By name: cell_recurrence, equation, closed_form, recurrence, growth, asymptotics."""
    missing: Mapping[str, str] = field(default_factory=dict)
    """Why each of the others is absent."""
    unfinished: bool = False
    n: int | None = None
    moments: Mapping[str, Moments] = field(default_factory=dict)
    """By statistic, over the paths of term `n`, if one was asked for."""


@dataclass(frozen=True)
class Recheck:
    """The kernel's word on one certificate."""

    file: str
    outcome: Literal["accepted", "rejected", "unknown"]
    claim: Claim | None = field(repr=False)
    """None if the file was not read."""
    verdict: str
    reason: str = ""
    problem: Problem | None = None

    @property
    def exit_status(self) -> int:
        if self.problem:
            return self.problem.exit_status
        return {"accepted": 0, "rejected": 1, "unknown": 3}[self.outcome]


def as_json(data: Mapping[str, Any]) -> dict[str, Any]:
    """The data as it will be read back from a file."""
    return dict(json.loads(json.dumps(data)))


def certificate(claim: Claim, verdict: Verdict, evidence: Mapping[str, Any]) -> dict[str, Any]:
    head = {"format": CERTIFICATE_FORMAT, "claim": claim.id, "verdict": verdict}
    return as_json({**head, "definitions": claim.source, "evidence": evidence})
