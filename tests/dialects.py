"""Random statements, their meaning, and how each dialect spells them.

A statement is a nested tuple. Its meaning is worked out here with closures, and shares nothing with
the reader.
"""

from fractions import Fraction
from math import comb, prod
from typing import NamedTuple


def sequence(n):
    """Stands for a(n), and for A(x)."""
    return n * n * n + 3 * n + 7


class Statement(NamedTuple):
    variable: str
    right: tuple
    helpers: dict
    """By name, the parameters and the body."""
    first: int | None


def random_statement(random, variable):
    helpers = {}
    for name in "fgp":
        # Parameters take the names of indices and of the variable, to invite capture.
        parameters = () if name == "p" else tuple(random.sample(["u", "k", "j", variable], 2))
        parameters = parameters[: 1 + (name == "g")]
        names = [variable, *parameters]
        helpers[name] = parameters, _tree(random, 2, names, helpers, variable, own=False)
    right = _tree(random, 3, [variable], helpers, variable, own=True)
    used, pending = set(), [right]
    while pending:
        node = pending.pop()
        if node[0] == "call" and node[1] not in used:
            used.add(node[1])
            pending.append(helpers[node[1]][1])
        pending += [part for part in node if isinstance(part, tuple)]
    first = random.randrange(1, 6) if variable == "n" else None
    return Statement(variable, right, {name: helpers[name] for name in sorted(used)}, first)


def _tree(random, depth, names, helpers, variable, own):
    def smaller(more=()):
        return _tree(random, depth - 1, [*names, *more], helpers, variable, own)

    kind = random.choice(["+", "-", "*", "/", "^", "sum", "product", "call", "call", "own", "C"])
    if depth == 0:
        return (
            ("name", random.choice(names))
            if random.random() < 0.6
            else ("int", random.randint(2, 9))
        )
    if kind == "call" and helpers:
        name = random.choice(sorted(helpers))
        return ("call", name, *(smaller() for _ in helpers[name][0]))
    if kind in ("sum", "product"):
        index = random.choice("kj")
        high = ("name", "n") if variable == "n" and own else ("int", random.randint(2, 3))
        return (kind, index, ("int", random.randint(0, 1)), high, smaller([index]))
    if kind == "own" and own:
        lagged = ("-", ("name", "n"), ("int", 1))
        return ("own", lagged if variable == "n" else ("name", variable))
    if kind == "C" and variable == "n" and own:
        return ("C", ("name", "n"), ("int", random.randint(1, 3)))
    if kind == "^":
        return ("^", smaller(), ("int", 2))
    if kind == "/":
        return ("/", smaller(), ("+", ("^", smaller(), ("int", 2)), ("int", 1)))
    return (kind if kind in "+-*" else "*", smaller(), smaller())


def meaning(statement, node, values):
    def of(part, inner=values):
        return meaning(statement, part, inner)

    match node:
        case ("int", value):
            return Fraction(value)
        case ("name", name):
            return values[name]
        case ("own", index):
            return sequence(of(index))
        case ("C", top, bottom):
            return Fraction(comb(int(of(top)), int(of(bottom))))
        case ("call", name, *arguments):
            parameters, body = statement.helpers[name]
            outer = {statement.variable: values[statement.variable]}
            return of(body, outer | dict(zip(parameters, map(of, arguments), strict=True)))
        case ("sum" | "product" as kind, index, low, high, body):
            indices = range(int(of(low)), int(of(high)) + 1)
            terms = [of(body, values | {index: Fraction(k)}) for k in indices]
            return Fraction(sum(terms) if kind == "sum" else prod(terms))
    sign, left, right = node[0], of(node[1]), of(node[2])
    if sign in "/^":
        return left / right if sign == "/" else left ** int(right)
    return {"+": left + right, "-": left - right, "*": left * right}[sign]


class Dialect(NamedTuple):
    times: str = "*"
    minus: str = " - "
    equals: str = " = "
    call: str = "{}({})"
    term: str = "a({})"
    power: str = "{}^{}"
    quotient: str = "({})/({})"
    binomial: str = "binomial({}, {})"
    sum: str = "(Sum_{{{k}={low}..{high}}} ({body}))"
    product: str = "(Product_{{{k}={low}..{high}}} ({body}))"
    ranged: str = "{equation} for n >= {first}"
    frame: str = "{}"


DIALECTS = {
    "oeis": Dialect(frame="Conjecture: {}. - _A. Name_, Nov 24 2012"),
    "mathematica": Dialect(
        times=" ",
        equals=" == ",
        call="{}[{}]",
        term="a[{}]",
        binomial="Binomial[{}, {}]",
        sum="Sum[{body}, {{{k}, {low}, {high}}}]",
        product="Product[{body}, {{{k}, {low}, {high}}}]",
        ranged="{equation}, n > {before}",
    ),
    "maple": Dialect(
        power="{}**{}",
        sum="add({body}, {k}={low}..{high})",
        product="mul({body}, {k}={low}..{high})",
        frame="{};",
    ),
    "pari": Dialect(
        sum="sum({k}={low}, {high}, {body})",
        product="prod({k}={low}, {high}, {body})",
        ranged="For n >= {first}, {equation}",
    ),
    "latex": Dialect(
        times=r" \cdot ",
        term="a_{{{}}}",
        power="{}^{{{}}}",
        quotient=r"\frac{{{}}}{{{}}}",
        binomial=r"\binom{{{}}}{{{}}}",
        sum=r"\left(\sum_{{{k}={low}}}^{{{high}}} ({body})\right)",
        product=r"\left(\prod_{{{k}={low}}}^{{{high}}} ({body})\right)",
        ranged=r"{equation}, \quad n \geq {first}",
        frame="${}$",
    ),
    "pdf": Dialect(
        times="·",
        minus=" − ",
        power="{}²",
        binomial="C({}, {})",
        sum="(∑_{{{low}≤{k}≤{high}}} ({body}))",
        product="(∏_{{{low}≤{k}≤{high}}} ({body}))",
        ranged="{equation} if n ≥ {first}",
        frame="“{}”",
    ),
}


def spelled(statement, dialect):
    left = _spell(("own", ("name", statement.variable)), statement, dialect)
    text = left + dialect.equals + _spell(statement.right, statement, dialect)
    if statement.first is not None:
        text = dialect.ranged.format(
            equation=text, first=statement.first, before=statement.first - 1
        )
    helpers = [
        (dialect.call.format(name, ", ".join(parameters)) if parameters else name)
        + dialect.equals
        + _spell(body, statement, dialect)
        for name, (parameters, body) in statement.helpers.items()
    ]
    return dialect.frame.format(text + ", where " * bool(helpers) + " and ".join(helpers))


def _spell(node, statement, dialect):
    def bare(part):
        return _spell(part, statement, dialect)

    def tight(part):
        return bare(part) if part[0] in ("int", "name") else f"({bare(part)})"

    match node:
        case ("int" | "name", value) | ("call", value):
            return str(value)
        case ("own", index) if statement.variable == "n":
            return dialect.term.format(bare(index))
        case ("own", point):
            return dialect.call.format("A", bare(point))
        case ("call", name, *arguments):
            return dialect.call.format(name, ", ".join(map(bare, arguments)))
        case ("sum" | "product" as kind, k, low, high, body):
            return getattr(dialect, kind).format(
                k=k, low=bare(low), high=bare(high), body=bare(body)
            )
        case ("C", top, bottom):
            return dialect.binomial.format(bare(top), bare(bottom))
        case ("/", top, bottom):
            return dialect.quotient.format(bare(top), bare(bottom))
        case ("^", base, exponent):
            return dialect.power.format(tight(base), bare(exponent))
        case ("*", left, right):
            return (
                tight(left)
                + dialect.times
                + (f"({bare(right)})" if right[0] == "int" else tight(right))
            )
    return bare(node[1]) + (" + " if node[0] == "+" else dialect.minus) + tight(node[2])
