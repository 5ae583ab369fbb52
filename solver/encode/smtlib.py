"""Small pieces of SMT-LIB text."""

from collections.abc import Callable, Iterable

from solver.model.position import Place, Position, PositionSet, Zone


def numeral(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def plus(term: str, value: int) -> str:
    return f"(+ {term} {numeral(value)})" if value else term


def _joined(operator: str, terms: Iterable[str], empty: str) -> str:
    listed = list(terms)
    return f"({operator} {' '.join(listed)})" if len(listed) > 1 else "".join(listed) or empty


def conjunction(terms: Iterable[str]) -> str:
    return _joined("and", terms, "true")


def disjunction(terms: Iterable[str]) -> str:
    return _joined("or", terms, "false")


def total(terms: Iterable[str], zero: str = "0") -> str:
    return _joined("+", terms, zero)


def _modulo(term: str, period: int) -> str:
    return f"(mod {term} {period})"


def lies_in(term: str, place: Place, remainder: Callable[[str, int], str] = _modulo) -> str:
    if isinstance(place, PositionSet):
        inside = disjunction(lies_in(term, part, remainder) for part in place.parts)
        return f"(not {inside})" if place.outside else inside
    start, stride, two_sided = place
    if stride == 0:
        return f"(= {term} {numeral(start)})"
    tests = [] if two_sided else [f"({'>=' if stride > 0 else '<='} {term} {numeral(start)})"]
    if abs(stride) > 1:
        tests.append(f"(= {remainder(term, abs(stride))} {start % abs(stride)})")
    return conjunction(tests)


def in_class(zone: Zone, height: int) -> str:
    return lies_in("h", Position(height, zone.side(height) * zone.period))
