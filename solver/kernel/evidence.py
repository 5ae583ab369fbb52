"""Strict readers for the parts of a certificate, which is untrusted JSON."""

import re
from typing import Any, TypeVar

import msgspec
from flint import fmpq, fmpq_poly, fmpz

from solver.model.errors import RejectedError

T = TypeVar("T")


def decode(data: object, kind: type[T]) -> T:
    """JSON as a typed value. Floats and booleans are never taken for whole numbers."""
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as error:
        raise RejectedError(f"the evidence is malformed or incomplete: {error}") from None


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise RejectedError(complaint)


def integers(values: Any) -> list[int]:
    require(all(type(value) is int for value in values), "expected whole numbers")
    return list(values)


def nested(value: Any) -> Any:
    """Lists become tuples. Floats and booleans are refused, since they can equal integers."""
    if isinstance(value, list):
        return tuple(map(nested, value))
    require(value is None or type(value) in (int, str), "a state holds whole numbers and names")
    return value


def rational(text: Any) -> fmpq:
    require(re.fullmatch(r"-?[0-9]+(/[0-9]+)?", text), "expected a fraction")
    top, _, bottom = text.partition("/")
    return fmpq(fmpz(top), fmpz(bottom or "1"))


def polynomial(text: Any) -> fmpq_poly:
    """Its coefficients from the constant term up, with spaces between them."""
    return fmpq_poly([rational(coefficient) for coefficient in text.split()])
