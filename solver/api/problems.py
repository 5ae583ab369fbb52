"""One bad item, or one fault, costs only the verdicts that depend on it."""

from collections.abc import Iterator
from contextlib import contextmanager

from solver.model.errors import EngineError, LacepathError, OutOfReachError
from solver.model.verdict import Problem


class Problems:
    """Collects what went wrong. Unless told to keep going, it raises all but a time-out."""

    def __init__(self, keep_going: bool) -> None:
        self._keep_going = keep_going
        self._found: dict[tuple[str, str], tuple[LacepathError, list[str]]] = {}

    def add(self, error: LacepathError, file: str = "", claim: str | None = None) -> None:
        """An error that is met again, as by each claim on one bad family, is listed once."""
        if not self._keep_going and not isinstance(error, OutOfReachError):
            raise error
        _, claims = self._found.setdefault((file, str(error)), (error, []))
        if claim is not None:
            claims.append(claim)

    @contextmanager
    def caught(self, file: str = "", claim: str | None = None) -> Iterator[None]:
        try:
            yield
        except LacepathError as error:
            self.add(error, file, claim)
        except Exception as error:
            if not self._keep_going:
                raise
            place = ": ".join(filter(None, (file, claim)))
            fault = f"{place}: internal error, a bug in lacepath: {error!r:.300}"
            self.add(EngineError(fault), file, claim)

    def are_in(self, file: str) -> bool:
        return any(place == file for place, _ in self._found)

    def listed(self) -> tuple[Problem, ...]:
        return tuple(
            Problem(str(error), error.exit_status, file, tuple(claims))
            for (file, _), (error, claims) in self._found.items()
        )
