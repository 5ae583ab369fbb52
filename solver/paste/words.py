"""Decides what each word is: which names it runs together, and whether a bracket is a call."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from solver.paste.source import Token, quote
from solver.paste.tokens import closing, joined, split_at

FUNCTIONS = {
    "sqrt": "sqrt", "binomial": "binomial", "binom": "binomial", "factorial": "factorial",
    "floor": "floor", "ceiling": "ceiling", "ceil": "ceiling", "abs": "abs", "mod": "mod",
    "sum": "sum", "add": "sum", "product": "product", "prod": "product", "mul": "product",
    "series_reversion": "reversion", "serreverse": "reversion", "inverseseries": "reversion",
    "reversion": "reversion", "revert": "reversion", "small_roots": "small_roots",
    "series": "series", "taylor": "series", "coefficientlist": "series",
}  # fmt: skip
"""By lower-case spelling."""
INFINITY = {"infty", "infinity", "inf", "oo"}
_NOT_EXACT = {
    "exp", "log", "ln", "sin", "cos", "tan", "arcsin", "arccos", "arctan", "sinh", "cosh", "pi",
    "gamma", "hypergeom", "hypergeometric2f1", "hypergeometricpfq", "integral", "besseli",
}  # fmt: skip


class Usage(NamedTuple):
    """How a text uses its names, which tells f(u) from f*(u)."""

    functions: Collection[str]
    """These always take arguments."""
    either: Collection[str]
    """These depend on the variable, but are also written with no argument."""
    called: Collection[str]
    """These stand before (x) somewhere."""
    variables: Collection[str]


def split_words(tokens: list[Token], names: Collection[str]) -> list[Token]:
    """Turns each word into names: xA into x and A, and r_1 into r1 where that is a name."""
    pieces: list[Token] = []
    for token in tokens:
        pieces += _split(token, names) if token.kind == "WORD" else [token]
    merged: list[Token] = []
    at = 0
    while at < len(pieces):
        token, used = pieces[at], 1
        if token.kind == "WORD" and pieces[at + 1 : at + 2] and pieces[at + 1].kind == "UNDER":
            for length in (3, 5):
                part = pieces[at : at + length]
                name = re.sub(r"_(?:\((\d+)\)|(\d+))$", r"\1\2", joined(part))
                if name in names:
                    token, used = token._replace(value=name, end=part[-1].end), length
                    break
        merged.append(token)
        at += used
    return merged


def _split(token: Token, names: Collection[str]) -> list[Token]:
    word = token.value
    if word in names or token.word in FUNCTIONS or token.word in INFINITY or len(word) == 1:
        return [token]
    if token.word in _NOT_EXACT:
        raise token.error(f"{word} is not supported: formulas here are algebraic")
    if re.fullmatch(r"A\d{6}", word):
        raise token.error(missing_sequence(word))
    pieces, at = [], 0
    while at < len(word) <= 40:
        ends = range(len(word), at, -1)
        end = next((e for e in ends if word[at:e] in names or word[at:e].lower() == "sqrt"), None)
        if end is None:
            break
        piece = token._replace(value=word[at:end], at=token.at + at, end=token.at + end)
        pieces.append(piece._replace(after_break=token.after_break and not at))
        at = end
    if at < len(word):
        lost = re.fullmatch(r"([a-zA-Z])(\d{1,2})", word)
        hint = f"; for a power write {lost[1]}^{lost[2]}" if lost else ""
        raise token.error(f"unknown name {word[:40]}{hint}")
    return pieces


def missing_sequence(name: str) -> str:
    return f"unknown name {name}: no family defines this sequence, and no --oeis data lists it"


class _Application(NamedTuple):
    """A name, perhaps primes, perhaps an exponent, and perhaps a bracket, as indices."""

    power: int
    bracket: int
    end: int
    """Equal to `bracket` if there is none."""


def _application(tokens: list[Token], at: int) -> _Application:
    def kind(index: int) -> str:
        return tokens[index].kind if index < len(tokens) else ""

    bracket = power = at + 1 + (kind(at + 1) == "PRIME")
    if kind(power) == "POW" and kind(power + 1):
        signed = power + 1 + (kind(power + 1) == "ADD")
        bracket = 1 + (closing(tokens, signed) if kind(signed) == "OPEN" else signed)
    end = closing(tokens, bracket) + 1 if kind(bracket) == "OPEN" else bracket
    return _Application(power, bracket, end)


def bare_and_called(tokens: list[Token], variables: Collection[str]) -> tuple[set[str], set[str]]:
    """The words that have no bracket after them, and those that have (x) after them."""
    bare, called = set(), set()
    for at, token in enumerate(tokens):
        if token.kind == "WORD":
            power, bracket, end = _application(tokens, at)
            if bracket == end and power == at + 1:
                bare.add(token.value)
            elif _is_plain_argument(tokens[bracket + 1 : end - 1], variables):
                called.add(token.value)
    return bare, called


def mark_calls(tokens: list[Token], usage: Usage) -> list[Token]:
    """Makes each word a FUNC or a NAME, and turns A^2(x) into A(x)^2."""
    tokens = list(tokens)
    for at, token in enumerate(tokens):
        if token.kind != "WORD":
            continue
        power, bracket, end = _application(tokens, at)
        following = tokens[at + 1].kind if at + 1 < len(tokens) else ""
        known = token.value in usage.functions or token.value in usage.either
        if not known:
            call = token.word in FUNCTIONS and following in ("OPEN", "UNDER", "PRIME")
        elif bracket == end or not _is_call(
            token, tokens[power:bracket], tokens[bracket:end], usage
        ):
            call = following in ("UNDER", "PRIME")
            if following == "PRIME" and power == bracket < end:
                tokens.insert(bracket, tokens[bracket]._replace(kind="MUL", value="*"))
        else:
            call = True
            _check_power(token, tokens[power + 1 : bracket], tokens[bracket:end])
            tokens[power:end] = tokens[bracket:end] + tokens[power:bracket]
        tokens[at] = token._replace(kind="FUNC" if call else "NAME")
    return tokens


def _check_power(name: Token, exponent: list[Token], bracket: list[Token]) -> None:
    """Before a bracket, ^(2) may count derivatives and ^-1 may mean the inverse function."""
    if not exponent:
        return
    text, call = joined(exponent), name.value + quote(bracket)
    if text.strip("()").startswith("-"):
        raise name.ambiguous(f"the power {call}^({text.strip('()')})", "an inverse function")
    if re.fullmatch(r"\(+\w+\)+", text) and any(token.value == "(" for token in exponent):
        order = text.strip("()")
        raise name.ambiguous(f"the power {call}^{order}", f"a derivative, as in {name.value}'(x)")


def _is_plain_argument(inside: list[Token], variables: Collection[str]) -> bool:
    return joined(inside) in (*variables, "0") or len(split_at(inside, "COMMA")) > 1


def _is_call(name: Token, exponent: list[Token], bracket: list[Token], usage: Usage) -> bool:
    inside = bracket[1:-1]
    if _is_plain_argument(inside, usage.variables):
        return True
    summands = [part for part in split_at(inside, "ADD") if part]
    words = [{token.value for token in part if token.kind == "WORD"} for part in summands]
    # A series can only be taken at a point that vanishes with its variable.
    has_constant = "n" not in usage.variables and not all(words)
    if name.value not in usage.either:
        return not (exponent and has_constant)
    if not any(words) and len(summands) == 1 and not exponent:
        raise name.ambiguous(
            f"the product {name.value}*{quote(bracket)}", "its value at that point"
        )
    if has_constant or not any(words):
        return False
    only_variables = all(used <= set(usage.variables) for used in words)
    if only_variables or len(summands) == 1 or name.value in usage.called:
        raise call_or_product(name, quote([name, *exponent]), quote(bracket))
    return False


def call_or_product(name: Token, head: str, bracket: str) -> Exception:
    substituted = f"a substitution, with the arguments of {name.value} written throughout"
    return name.ambiguous(f"the product {head}*{bracket}", substituted)


def letters(token_lists: Iterable[list[Token]]) -> set[str]:
    """The one-letter words."""
    words = (token for tokens in token_lists for token in tokens if token.kind == "WORD")
    return {token.value for token in words if len(token.value) == 1}
