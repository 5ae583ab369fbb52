"""What the search for a bijection finds."""

from dataclasses import dataclass, field

from solver.model.family import Walk
from solver.model.verdict import Result, Verdict


@dataclass(frozen=True)
class Discovery:
    source: str
    target: str
    """The names of the two sequences."""
    verdict: Verdict
    """Proved if a bijection is, refuted if there can be none, and else unknown."""
    reason: str
    toml: str = ""
    """The map and its claim, to be added to the file that defines the sequences."""
    result: Result | None = field(default=None, repr=False)
    """On that claim, or else on the claim that the counts are equal."""
    examples: tuple[tuple[Walk, Walk], ...] = field(default=(), repr=False)
    n: int | None = None
    """If there can be none: the smallest n that shows it."""
    ruled_out: tuple[str, ...] = ()
    """The spaces of maps that were searched to the end in vain."""
    left_open: tuple[str, ...] = ()
    """Those that were not."""

    @property
    def exit_status(self) -> int:
        return {"proved": 0, "refuted": 1}.get(self.verdict, 3)
