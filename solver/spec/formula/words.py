"""Decides what each word is: which names it runs together, and whether a bracket is a call."""

import re
from collections.abc import Collection, Iterable

from solver.spec.formula.tokens import Token, closing, joined

FUNCTIONS = {
    "sqrt": "sqrt", "binomial": "binomial", "binom": "binomial", "factorial": "factorial",
    "floor": "floor", "ceiling": "ceiling", "ceil": "ceiling", "abs": "abs", "mod": "mod",
    "sum": "sum", "add": "sum", "product": "product", "prod": "product", "mul": "product",
    "series_reversion": "reversion", "serreverse": "reversion", "inverseseries": "reversion",
    "reversion": "reversion", "revert": "reversion", "small_roots": "small_roots",
    "series": "series", "taylor": "series", "coefficientlist": "series",
}  # fmt: skip
"""By lower-case spelling."""
_NOT_EXACT = {
    "exp", "log", "ln", "sin", "cos", "tan", "arcsin", "arccos", "arctan", "sinh", "cosh", "pi",
    "gamma", "hypergeom", "hypergeometric2f1", "hypergeometricpfq", "integral", "besseli",
}  # fmt: skip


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
                name = re.sub(r"_\(?(\d+)\)?$", r"\1", joined(pieces[at : at + length]))
                if name in names:
                    token, used = token._replace(value=name), length
                    break
        merged.append(token)
        at += used
    return merged


def _split(token: Token, names: Collection[str]) -> list[Token]:
    word = token.value
    if word in names or word.lower() in FUNCTIONS or len(word) == 1:
        return [token]
    if word.lower() in _NOT_EXACT:
        raise token.error(f"{word} is not supported: formulas here are algebraic")
    pieces, at = [], 0
    while at < len(word) <= 40:
        ends = range(len(word), at, -1)
        end = next((e for e in ends if word[at:e] in names or word[at:e].lower() == "sqrt"), None)
        if end is None:
            break
        pieces.append(token._replace(value=word[at:end], at=token.at + at))
        at = end
    if at < len(word):
        lost = re.fullmatch(r"([a-zA-Z])(\d{1,2})", word)
        hint = f"; for a power write {lost[1]}^{lost[2]}" if lost else ""
        raise token.error(f"unknown name {word[:40]}{hint}")
    return pieces


def powers_after_calls(tokens: list[Token], names: Collection[str], variable: str) -> list[Token]:
    """A^2(x) is the square of A(x)."""
    tokens = list(tokens)
    for at in range(len(tokens) - 4):
        if tokens[at].kind == "WORD" and tokens[at].value in names and tokens[at + 1].kind == "POW":
            start = 1 + (closing(tokens, at + 2) if tokens[at + 2].kind == "OPEN" else at + 2)
            if start < len(tokens) and tokens[start].kind == "OPEN":
                end = closing(tokens, start)
                if _could_be_argument(tokens[start + 1 : end], variable):
                    tokens[at + 1 : end + 1] = tokens[start : end + 1] + tokens[at + 1 : start]
    return tokens


def _could_be_argument(inside: list[Token], variable: str) -> bool:
    """A series can only be evaluated at a point that vanishes with its variable."""
    text = joined(inside)
    words = {token.value for token in inside if token.kind == "WORD"}
    has_constant = re.match(r"-?\d+[-+]", text) or re.search(r"[-+]\d+$", text)
    return (words == {variable} and not has_constant) or text.startswith(f"{variable},")


def used_bare(tokens: list[Token]) -> set[str]:
    """The words that appear with no bracket after them."""
    following = [token.kind for token in tokens[1:]] + [""]
    return {
        token.value
        for token, kind in zip(tokens, following, strict=False)
        if token.kind == "WORD" and kind not in ("OPEN", "PRIME")
    }


def mark_calls(
    tokens: list[Token], functions: Collection[str], either: Collection[str], variable: str
) -> list[Token]:
    """Makes each word a FUNC or a NAME. The names in `either` are also used with no argument."""
    marked = []
    for at, token in enumerate(tokens):
        if token.kind == "WORD":
            following = tokens[at + 1].kind if at + 1 < len(tokens) else ""
            if token.value in either and following == "OPEN":
                call = _is_call(token, tokens[at + 2 : closing(tokens, at + 1)], variable)
            else:
                known = token.value in functions or token.value in either
                known = known or token.value.lower() in FUNCTIONS
                call = known and following in ("OPEN", "UNDER", "PRIME")
            token = token._replace(kind="FUNC" if call else "NAME")
        marked.append(token)
    return marked


def _is_call(name: Token, inside: list[Token], variable: str) -> bool:
    text = joined(inside)
    if text in (variable, "0") or text.startswith(f"{variable},"):
        return True
    if _could_be_argument(inside, variable):
        raise name.error(
            f"ambiguous: {name.value}({text[:30]}) may be a product or a substitution; write "
            f"{name.value}*(...) for one, or {name.value}({variable}) throughout for the other"
        )
    return False


def letters(token_lists: Iterable[list[Token]]) -> set[str]:
    """The one-letter words."""
    words = (token for tokens in token_lists for token in tokens if token.kind == "WORD")
    return {token.value for token in words if len(token.value) == 1}
