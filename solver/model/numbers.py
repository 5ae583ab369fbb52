"""Decimal text for integers of any size. Python's own refuses more than 4,300 digits."""

_NATIVE_DIGITS = 600


def decimal(value: int) -> str:
    if value.bit_length() < 3 * _NATIVE_DIGITS:
        return str(value)
    from flint import fmpz

    return str(fmpz(value))


def integer(digits: str) -> int:
    if len(digits) < _NATIVE_DIGITS:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits.removeprefix("+")))
