"""Runs of tokens that have two plausible readings, found before any parsing."""

import re
from itertools import pairwise

from solver.paste.source import Token, quote
from solver.paste.tokens import closing, joined, outermost

_OPERAND_ENDS = ("NUMBER", "WORD", "CLOSE")


def check_signs(tokens: list[Token]) -> None:
    """Pairs of characters that may be one sign. `tokens` is a whole clause."""
    for at, (before, token) in enumerate(pairwise(tokens), 1):
        after = tokens[min(at + 1, len(tokens) - 1)]
        if before.kind == "NUMBER" or before.value == "-":
            _check_braces_show(tokens, at)
        if before.end != token.at:
            continue
        if before.kind == "BANG" and token.kind == "EQ" and not _ends_factorial(tokens, at - 1):
            raise before.ambiguous('a factorial, as in "n! = ..."', '"is not", which is not read')
        if before.kind == token.kind == "ADD":
            root = after.kind in ("ROOT", "NTHROOT") or after.word == "sqrt"
            if before.value == token.value or root:
                signs = f"{before.value} ({token.value}...)"
                raise before.ambiguous(f"the two signs {signs}", "one sign")
        if before.kind in ("POW", "UNDER", "ROOT") and token.kind == "NUMBER":
            _check_digits(before, token, after)
        if before.kind == "UNDER" and token.kind != "OPEN" and token.end == after.at:
            _check_subscript(tokens[max(at - 2, 0) : at + 3])


def _check_braces_show(tokens: list[Token], at: int) -> None:
    """LaTeX prints 4{n + 2} as 4n + 2."""
    brace = tokens[at]
    if brace.source.is_latex and brace.source.text[brace.at] == "{":
        inside = tokens[at + 1 : closing(tokens, at)]
        if any(place and token.kind == "ADD" for place, token in outermost(inside)):
            raise brace.ambiguous(f"({quote(inside)})", "the same with no brackets")


def check_sides(sides: list[list[Token]]) -> None:
    """What may be two equations with only a space between them, or an item of a list."""
    first = sides[0]
    dashed = len(sides) > 1 and len(first) > 1 and first[0].value == "-" and first[1].spaced
    if dashed and not any(token.kind == "ADD" for _, token in outermost(first[1:])):
        raise first[0].ambiguous("a minus sign", "a dash to leave out")
    is_first_value = re.fullmatch(r"\w+_?\(?-?\d+(?:,\d+)?\)?", joined(first))
    for side in sides[1:-1]:
        for before, token in pairwise(side):
            gap = token.source.text[before.end : token.at]
            apart = len(gap) > 1 or gap == "\t" or (gap and is_first_value and before is side[0])
            # A row of cases that is copied from a PDF, as in "= 1 n = 0".
            is_condition = token is side[-1] and token.value in ("n", "k") and len(before.word) < 2
            apart = apart or (gap and is_condition)
            if apart and before.kind in _OPERAND_ENDS and token.kind in ("WORD", "OPEN"):
                raise token.ambiguous("a product, with *", "a new equation, after a comma")


def _ends_factorial(tokens: list[Token], bang: int) -> bool:
    """As in n!*(n+1)!=..., where other factorials show what is meant."""
    others = any(token.kind == "BANG" for at, token in enumerate(tokens) if at != bang)
    return others and not tokens[bang].spaced


def _check_digits(sign: Token, digits: Token, after: Token) -> None:
    """With no braces LaTeX takes one digit, so ^22^k is a square times 2^k."""
    source = sign.source
    typed_sign = source.text[sign.at : sign.end]
    if typed_sign not in ("^", "_", r"\sqrt") or not re.fullmatch(r"\d{2,}", digits.value):
        return
    in_a_product = source.is_latex and after.kind in ("WORD", "OPEN", "FRAC", "BINOM", "ROOT")
    if digits.end == after.at and (after.kind in ("POW", "BANG") or in_a_product):
        first, rest = digits.value[0], digits.value[1:]
        raise digits.ambiguous(f"{typed_sign}{{{first}}}*{rest}", f"{typed_sign}{{{digits.value}}}")


def _check_subscript(part: list[Token]) -> None:
    """`part` starts with a name, an underscore, an index with no braces, and what touches it."""
    if len(part) < 4:
        return
    name, _, index, after, *rest = part
    if index.kind == "NUMBER" and after.value == "n":
        longer = f"{index.value}n"
    elif index.value == "n" and after.kind == "ADD" and rest and rest[0].kind == "NUMBER":
        if "_{" in name.source.text or rest[0].spaced:
            return
        longer = quote([index, rest[0]])
    else:
        return
    outside = (
        f"{name.value}({index.value}){'*' * (after.kind != 'ADD')}{longer[len(index.value) :]}"
    )
    raise after.ambiguous(f"{name.value}({longer})", outside)
