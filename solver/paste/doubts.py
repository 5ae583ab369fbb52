"""Parsed notation that has two plausible readings. Each check raises an error that shows both."""

import re
from collections.abc import Collection

from lark import Token as LarkToken
from lark import Tree

from solver.model.expression import Expr, linear
from solver.paste.grammar import Syntax, first_token, subtrees, tokens_of, typed
from solver.paste.source import Token, quote
from solver.paste.tokens import joined
from solver.paste.words import FUNCTIONS

_INDICES = ("i", "j", "k", "m", "n")
_LINEAR = r"\d*[ijkmn]?(?:(?<=\w) ?[-+−] ?(?:\d*[ijkmn]|\d+)){0,3}(?<=\w)"


def check_juxtaposition(left: Syntax, right: Syntax, after_division: bool) -> None:
    """Two factors with no sign between them."""
    while left.data == "sign":
        left = subtrees(left)[0]
    token, before = first_token(right), subtrees(left)
    if token.after_break:
        raise token.error("a line break does not multiply; write * or another sign before this")
    if right.data == "number" or _printed(left).data == _printed(right).data == "number":
        raise token.error("expected an operator before this number; is a ^ or * missing?")
    first, second = (typed(side).replace("\\right", "") for side in (left, right))
    if re.fullmatch(r"\[\d+\]", second):
        raise token.ambiguous(f"the factor {second[1:-1]}", "a citation to leave out")
    numbered = r"\(\d+(?:[-−–.·]\d+)*\)" if token.spaced else r"\([1-9]\d?\.[1-9]\d?\)"
    if re.fullmatch(numbered, second) and not token.source.mathematica:
        raise token.ambiguous(f"the factor *{second}", "an equation number to leave out")
    _check_is_no_argument(_base_of(left), _base_of(right))
    is_decimal = left.data == "number" and "." in first
    if is_decimal and re.fullmatch(r"\(+[-+]?[\d.]+\)+", joined(tokens_of(_base_of(right)))):
        raise token.ambiguous(f"{first}*{second}", f"{first} with an error bar to leave out")
    if after_division and not token.source.mathematica and right.data != "big":
        raise token.ambiguous(f".../({first}*{second})", f"(.../{first})*{second}")
    has_lost_bar = first.startswith("√") and token.value == "(" and not token.spaced
    if left.data == "root" and (before[0].data != "group" or has_lost_bar):
        under = typed(before[0])
        raise token.ambiguous(f"sqrt({under}*{second})", f"sqrt({under})*{second}")
    is_root = left.data == "power" and typed(before[1]) in "¼½¾⅓⅔"
    if left.data == "power" and (_bare_exponent(left) or is_root) and not token.spaced:
        base, exponent = typed(before[0]), typed(before[1])
        constant = all(part.kind not in ("NAME", "FUNC") for part in tokens_of(before[0]))
        is_index = token.kind == "NAME" and (constant or token.value in _INDICES)
        if is_index or (is_root and constant):
            raise token.ambiguous(f"{base}^({exponent}*{second})", f"{base}^{exponent}*{second}")
    if left.data == "number" and right.data == "factorial" and token.kind == "NAME":
        raise token.ambiguous(f"({first}{second[:-1]})!", f"{first}*{second}")
    if left.data != "number" and second in "¼½¾⅓⅔":
        raise token.ambiguous(f"^{second} or ^(...{second})", f"{first}*{second}")
    is_numeric = all(part.kind != "NAME" for part in tokens_of(right))
    if _printed(left).data == "number" and _printed(right).data == "fraction" and is_numeric:
        raise token.ambiguous(f"{first} + {second}", f"{first}*{second}")


def _printed(node: Syntax) -> Syntax:
    """Without the braces around it, which LaTeX does not print."""
    while node.data == "group" and typed(node).startswith("{") and len(subtrees(node)) == 1:
        node = subtrees(node)[0]
    return node


def _base_of(factor: Syntax) -> Syntax:
    factor = _printed(factor)
    return _printed(subtrees(factor)[0]) if factor.data == "power" else factor


def _check_is_no_argument(subscripted: Syntax, bracket: Syntax) -> None:
    """a_n(n+1) is a product, but M_n(0), a_k(n) and C_2(n-1) are names with arguments."""
    if (subscripted.data, bracket.data) != ("subscript", "group"):
        return
    index, inside = tokens_of(subtrees(subscripted)[0]), tokens_of(bracket)[1:-1]
    is_constant = any(all(token.kind != "NAME" for token in part) for part in (index, inside))
    if is_constant or len(inside) == 1:
        name, argument = typed(subscripted), f"({quote(inside)})"
        raise inside[0].ambiguous(f"{name}*{argument}", f"a function {name}, to be given a letter")


def check_power(base: Syntax, exponent: Syntax) -> None:
    """In some countries C_n^k is a binomial, and in older texts 3.2^n is a product."""
    varies = any(token.kind == "NAME" for token in tokens_of(exponent))
    if base.data == "subscript" and first_token(base).value == "C" and varies:
        raise first_token(base).ambiguous("binomial(n, k)", "the power C(n)^k")
    if base.data == "root" and first_token(base).value == "√" and not varies:
        under = typed(base, exponent)[1:]
        raise first_token(base).ambiguous(f"sqrt({under} ...)", "a power of the root, with sqrt")
    if varies and (digits := re.fullmatch(r"([1-9]\d*)\.([1-9]\d*)", typed(base))):
        product = f"{digits[1]}*{digits[2]}^{typed(exponent)}"
        raise first_token(base).ambiguous(product, "the power of a fraction")


def check_quotient(left: Syntax, sign: Token, right: Syntax, is_law: bool) -> None:
    """Nobody writes x^1 but as the start of x^1/2. Nor is n^3/2, in a law, likely to be a cube."""
    if left.data != "power" or right.data != "number":
        return
    base, divisor = typed(subtrees(left)[0]), typed(right)
    exponent = {"¹": "1", "⁻¹": "-1"}.get(typed(left).removeprefix(base)) or _bare_exponent(left)
    odd_half = exponent.endswith(tuple("13579")) and divisor == "2"
    in_a_law = exponent and is_law and (base == "n" or odd_half) and not sign.spaced
    if exponent == "1" or exponent.startswith("-") or in_a_law:
        raise sign.ambiguous(f"{base}^({exponent}/{divisor})", f"({typed(left)})/{divisor}")


def _bare_exponent(power: Syntax) -> str:
    """The exponent, if it is a number after ^ or ** with no brackets, and not a superscript."""
    sign, exponent = first_token(power.children[1]), joined(tokens_of(power.children[2]))
    plain = re.fullmatch(r"-?[\d.]+", exponent) and sign.source.text[sign.at] in "^*ˆ"
    return exponent if plain else ""


def check_square_brackets(node: Syntax, inside: Expr, varies: bool, alone: bool) -> None:
    """[n/2] may be a floor, and {n/2} a fractional part.

    `varies` says that it holds n or an index.
    """
    token = first_token(node)
    text, before = token.source.text, token.source.text[: token.at].rstrip()[-1:]
    is_printed = text[token.at] == "\\" or ("\\" not in text and before not in ("^", "_"))
    braces = token.value == "{" and is_printed and (inside.op != "add" or bool(linear(inside)))
    if not (token.value == "[" or braces) or not varies:
        return
    summands = inside.args if inside.op == "add" else (inside,)
    divisors = [factor for part in summands for factor in _factors(part) if _divides(factor)]
    by_number = any(all(n.op != "variable" for n in divisor.walk()) for divisor in divisors)
    irrational = any(part.op in ("sqrt", "call") for part in inside.walk())
    if by_number or irrational or (alone and divisors) or _is_n_over_index(inside):
        part = typed(subtrees(node)[0])
        raise token.ambiguous(f"{part} - " * braces + f"floor({part})", f"({part})")


def _factors(expr: Expr) -> list[Expr]:
    if expr.op in ("multiply", "negate"):
        return [factor for part in expr.args for factor in _factors(part)]
    return [expr]


def _divides(factor: Expr) -> bool:
    return factor.op == "invert" or (factor.op == "power" and factor.args[1].op == "negate")


def _is_n_over_index(expr: Expr) -> bool:
    """As n/k and n/2^k are, which need no brackets around them."""
    match _factors(expr):
        case [Expr("variable", (), "n"), Expr("invert", (divisor,))]:
            return divisor.op != "add" and not divisor.mentions("n")
    return False


def check_bracketed_name(left: Syntax, bracket: Syntax, functions: Collection[str]) -> None:
    """{A^2}(x) prints as A^2(x), and (f + g)(x) is f(x) + g(x)."""
    braced = re.match(r"\{+ ?(\w+) ?[}^']", typed(left))
    if braced and braced[1] in functions:
        raise first_token(left).ambiguous(f"{braced[1]}(...), with no braces", "a product, with *")
    tokens = tokens_of(left)
    bare = [token for token in tokens if token.kind == "NAME" and token.value in functions]
    is_variable = subtrees(bracket)[0].data == "name" if bracket.data == "group" else False
    is_power = re.fullmatch(r"\(\w+\^\(?\d\)?\)", joined(tokens))
    if bare and tokens[-1].kind == "CLOSE" and (is_variable or is_power):
        raise bare[0].ambiguous(f"{bare[0].value}(...) at this argument", "a product, with *")


def check_braced_argument(name: Token, bracket: Syntax) -> None:
    """A{(x)^2} prints as A(x)^2, and A{x^2} as a product."""
    inside = subtrees(bracket)[0]
    is_bracketed = first_token(inside).value == "("
    misleads = inside.data != "group" and (is_bracketed or name.source.is_latex)
    if first_token(bracket).value == "{" and misleads and name.value.lower() not in FUNCTIONS:
        raise name.ambiguous("the same with no braces", f"all that they hold as {name.value}(...)")


def check_stacked(node: Syntax) -> None:
    """A binomial that is copied from a PDF loses its second line, as in (2n n)."""
    token = first_token(node)
    stacked = re.fullmatch(rf"\( ?(?=\S*[a-z])({_LINEAR}) ({_LINEAR}) ?\)", typed(node))
    if stacked and not token.source.mathematica:
        top, bottom = stacked.groups()
        raise token.ambiguous(f"binomial({top}, {bottom})", f"({top}*{bottom})")


def check_list_stands_alone(name: Token, arguments: list[Syntax], whole: Syntax | None) -> None:
    """Arithmetic on a list is done to each term. Only a constant factor does that to a series."""
    tokens = tokens_of(whole) if whole else []
    before = [token for token in tokens if token.at < name.at]
    after = [token for token in tokens if token.at > tokens_of(*arguments)[-1].at][1:]
    if not re.fullmatch(r"-?(?:\d+\*?)?\|(?:[*/]\d+)?", f"{joined(before)}|{joined(after)}"):
        raise name.error(f"{name.value} gives a list; do the arithmetic on the series inside it")


def check_reach(big: Syntax, indices: set[str], divides: bool) -> None:
    """Where a sum or product ends, if its last factors do not use its index.

    It makes no difference to a sum, unless the sum is itself a divisor.
    """
    token, body = first_token(big), subtrees(big)[-1]
    _check_upper_limit(big)
    if body.data != "product" or (is_sum(token) and not divides):
        return
    factors = [at for at, child in enumerate(body.children) if isinstance(child, Tree)]
    using = [at for at in factors if any(_uses(body.children[at], k) for k in indices)]
    rest = body.children[using[-1] + 1 :] if using else body.children[1:]
    if not rest:
        return
    numbers = all(part.kind in ("MUL", "NUMBER") for part in tokens_of(*rest))
    if divides or not numbers or first_token(rest[0]).spaced:
        head = typed(*big.children[:-1])
        near, far = typed(*body.children[: -len(rest)]), typed(*rest)
        raise first_token(rest[0]).ambiguous(f"{head} ({near} {far})", f"({head} {near}) {far}")


def is_sum(token: Token) -> bool:
    return FUNCTIONS.get(token.value.lower().lstrip("\\")) == "sum" or token.value in "Σ∑"


def _check_upper_limit(big: Syntax) -> None:
    """An upper limit with no braces, as in ^n-1 or ^2n."""
    _, *above, body = subtrees(big)
    if above and above[0].data != "group":
        limit, after = first_token(above[0]), first_token(body)
        runs_on = after.kind == "ADD" or (limit.kind == "NUMBER" and after.value == "n")
        if runs_on and not after.spaced:
            raise after.ambiguous(
                f"the limit {{{limit.value}{after.value}...}}", f"{{{limit.value}}}"
            )


def _uses(node: Syntax | LarkToken, index: str) -> bool:
    if isinstance(node, Tree) and node.data == "big":
        ranges = joined(tokens_of(subtrees(node)[0]))
        if ranges.startswith(f"({index}=") or f"<={index}<" in ranges:
            return False
    if isinstance(node, Tree):
        return any(_uses(child, index) for child in node.children)
    return first_token(node).value == index
