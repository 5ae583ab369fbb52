"""What the clauses of a formula about generating functions mean."""

import re
from itertools import pairwise

from solver.model.expression import Definition, Equation, Expr, Written, affine, number
from solver.paste.clauses import (
    CONDITIONAL,
    OTHERWISE,
    Clause,
    Pasted,
    TypedDefinition,
    add_definition,
    as_definition,
    check_all_used,
    is_used_in,
)
from solver.paste.prose import Header
from solver.paste.resolve import Context
from solver.paste.series_names import VARIABLES, SeriesResolver, X, is_title, sequence_names
from solver.paste.source import Token, quote
from solver.paste.tokens import joined
from solver.paste.unknowns import first_terms, resolver_for


def read_series(pasted: Pasted, context: Context) -> Written:
    """With no subject in the context, the text is an identity."""
    stated, inline, header = _sort_clauses(pasted)
    definitions = {
        n: d for n, d in {**context.shared, **inline}.items() if n not in header.unknowns
    }
    reader = resolver_for(stated, header, context, definitions, inline)
    if header.from_zero and context.subject and context.subject.offset < 0:
        problem = f"this sum leaves out the terms from n = {context.subject.offset}"
        raise stated[0].tokens[0].error(f"{problem}; write it in the equation")
    equations = []
    for clause in stated:
        equations += _equations(clause, reader, header if clause is stated[0] else None, stated)
    sides = [side for equation in equations for side in equation[:2]]
    if context.subject and not any(_is_about_subject(side, reader) for side in sides):
        raise stated[0].tokens[0].error("this says nothing about the generating function")
    check_all_used(inline, reader.helpers)
    helpers = tuple(_with_value_at_zero(helper, equations) for helper in reader.written())
    for helper in helpers:
        if helper.at_zero is None and (head := reader.unsettled.get(helper.names[0])):
            raise head.ambiguous(
                f"a power series, whose {head.value}(0) must be a stated number",
                "a continued fraction, which must be scaled to start with a number",
            )
    return Written(helpers, (*equations, *reader.links))


def _is_about_subject(side: Expr, reader: SeriesResolver) -> bool:
    terms = (node.label for node in reader.expanded(side).walk() if node.op == "term")
    return reader.involves_subject(side) or "a" in terms


def _sort_clauses(pasted: Pasted) -> tuple[list[Clause], dict[str, TypedDefinition], Header]:
    """The claims, the definitions, and the header with any later word on what the unknown is."""
    header, stated = pasted.header, list[Clause]()
    inline: dict[str, TypedDefinition] = {}
    for at, clause in enumerate(pasted.clauses):
        if CONDITIONAL & set(clause.cue) or clause.tokens[0].word in OTHERWISE:
            problem = (
                f"unknown name {quote(clause.tokens)}: an equation between series has no cases"
            )
            raise clause.tokens[0].error(problem)
        definition = as_definition(clause)
        name = definition.names[0] if definition else ""
        gloss = definition and definition.bodies[0][0].kind == "GLOSS"
        if definition and gloss and _declares_the_subject(definition):
            says_is = definition.bodies[0][0].value.startswith(("is ", "being ", "denotes "))
            others = [other for other in pasted.clauses if other is not clause]
            if not (says_is and len(name) == 1) and not is_used_in(name, others):
                raise definition.head.error(f'"{name}" is not read, and may change what is claimed')
            if header.unknowns and name not in header.unknowns:
                raise definition.head.error(f"the g.f. is called {header.unknowns[0]} already")
            header = header._replace(unknowns=header.unknowns or definition.names)
        elif definition is None or name in (*header.unknowns, *inline) or "gf" in clause.cue:
            stated.append(clause)
        elif name == "x" and clause.defining:
            raise definition.head.error("x is the variable; it cannot be defined")
        elif clause.defining or gloss or _is_implied(name, pasted.clauses[:at], header):
            add_definition(inline, definition)
        else:
            stated.append(clause)
    if not stated:
        raise pasted.clauses[0].tokens[0].error("this only defines names; nothing is claimed")
    return stated, inline, header


def _declares_the_subject(definition: TypedDefinition) -> bool:
    """As in "where A(x) is the g.f."."""
    return sequence_names(definition.bodies[0][0]) in ([], ["this"], ["sequence"])


def _is_implied(name: str, earlier: list[Clause], header: Header) -> bool:
    """A later "Q = ..." defines a name of the first clause, if that has some other subject."""
    if name in VARIABLES[:1] or not is_used_in(name, earlier):
        return False
    head, *others = earlier[0].sides()
    other_subject = (
        re.fullmatch(r"[A-Za-z](\([a-z](,[a-z])*\))?", joined(head)) and head[0].value != name
    )
    return bool(header.unknowns or header.equals or not others or other_subject)


def _equations(
    clause: Clause, reader: SeriesResolver, header: Header | None, stated: list[Clause]
) -> list[Equation]:
    """`header` is given for the first clause alone."""
    sides = clause.sides()
    parts = [first_terms(side) for side in sides]
    listed = [_listing(side, cut, reader) for side, cut in parts if cut]
    values = [reader.read(side) for side, cut in parts if not cut]
    itself = reader.itself
    if reader.context.subject and _starts_at_subject(clause, values, reader, header, stated):
        others = [value for value in values if value != itself]
        if not others and not listed:
            raise sides[0][0].error("this only names the generating function; nothing is claimed")
        if itself in values and any(_is_cut_sum(value, itself) for value in others):
            raise sides[0][0].ambiguous("the whole g.f.", "the sum, which lacks its first terms")
        if header and values.count(itself) == 1 and len(values) > 1:
            goes_on = len(sides) > 2 or len(stated) > 1
            if goes_on and (
                values[1].op in ("endless_sum", "multiply") or itself in values[1].args
            ):
                _check_is_no_definition(sides, reader)
        others += _remarked(clause, reader)
        return [*(Equation(itself, value) for value in others), *listed]
    if listed:
        raise sides[-1][-1].error("only the generating function may be cut off like this")
    if len(values) == 1:
        raise sides[0][-1].error("expected an equation; is = 0 missing after this?")
    return [Equation(left, right) for left, right in pairwise(values)]


def _check_is_no_definition(sides: list[list[Token]], reader: SeriesResolver) -> None:
    """In "G(x) = Sum_{n>=0} a(n)*x^(n+1) = ...", the sequence is a, and G may be something else."""
    name, second = sides[0][0], sides[1]
    sums_terms = any(t.kind == "BIG" for t in second) and re.search(r"\ba[(_]", joined(second))
    is_equation = "satisf" in name.source.text[: name.at]
    if sums_terms and name.value in reader.unknowns and not is_equation:
        problem = f'the g.f., after "G.f. {name.value} satisfies"'
        raise name.ambiguous(problem, 'a new series, after "where"')


def _remarked(clause: Clause, reader: SeriesResolver) -> list[Expr]:
    """After the claim itself, "is the g.f. of NAME" is a claim too, if NAME is defined."""
    gloss, claims = clause.tokens[-1], []
    for name in sequence_names(gloss) if gloss.kind == "GLOSS" else ():
        sequence = reader.context.find(name)
        if sequence and not reader.marked:
            gloss.source.restore(gloss.at, gloss.end)
            claims.append(Expr("gf", (X, number(0)), reader.sequence_key(sequence)))
        elif not (sequence or is_title(name, gloss) or name in ("this", "sequence")):
            raise gloss.error(f'"{name}" is not read, and may change what is claimed')
    return claims


def _is_about_a_helper(values: list[Expr]) -> bool:
    """As x*C^2 - C + 1 = 0 is. Its sides cannot be meant to be the generating function."""
    called = [{node.label for node in value.walk() if node.op == "call"} for value in values]
    if len(values) < 2 or not any(called) or any(value.op == "call" for value in values):
        return False
    return any(value.op == "number" for value in values) or bool(called[0] & called[1])


def _is_cut_sum(value: Expr, itself: Expr) -> bool:
    return (
        value.op == "add" and value.args[0] == itself and any(n.op == "term" for n in value.walk())
    )


def _starts_at_subject(
    clause: Clause,
    values: list[Expr],
    reader: SeriesResolver,
    header: Header | None,
    stated: list[Clause],
) -> bool:
    """Whether every side of the clause is claimed to be the generating function."""
    token, count = clause.tokens[0], len(clause.sides())
    if (reader.itself in values and count > 1) or (header and header.equals):
        return True
    if any(_is_about_subject(value, reader) for value in values):
        return bool(count == 1 and header and header.about_gf and not reader.unknowns)
    if "gf" in clause.cue:
        return True
    calls = any(node.op == "call" for value in values for node in value.walk())
    if header and not header.about_gf and _is_about_a_helper(values):
        return False
    if header:
        # Beside an equation for the unknown, one for a helper is a side condition.
        named = bool(reader.unknowns) and not (header.about_gf and not header.unknowns)
        named |= not header.about_gf and any("gf" in later.cue for later in stated[1:])
        return count == 1 or not (calls and named and len(stated) > 1)
    if count > 1 and calls:
        return False
    if count > 1:
        raise token.ambiguous(f"A(x) = {quote(clause.tokens)}", "an equation on its own")
    is_listed = clause.cue[0] in (",", ";", "and") and (token.kind != "NUMBER" or token.spaced)
    if not is_listed or re.search(
        r"[^,;\s]\s*\\q?quad\s*(\\left)?$", token.source.text[: token.at]
    ):
        problem = "this starts a new statement, which needs an =; to multiply, write *"
        raise token.error(problem)
    return True


def _listing(side: list[Token], cut: list[Token], reader: SeriesResolver) -> Equation:
    if not side or reader.context.subject is None or reader.marked:
        raise cut[0].error("only the generating function of a sequence may be cut off like this")
    value = reader.read(side)
    if cut[0].kind == "DOTS":
        degrees = [_degree(term) for term in (value.args if value.op == "add" else (value,))]
        known = [degree for degree in degrees if degree is not None]
        stop = degrees[-1] if degrees[-1] == max(known, default=None) else None
    else:
        order = _degree(reader.read(cut[2:-1]))
        stop = None if order is None else order - 1
    if stop is None:
        raise cut[0].error("expected a plain power of x before this, the highest so far")
    return Equation(reader.itself, value, 0, stop)


def _degree(term: Expr) -> int | None:
    """Of a constant times a whole power of x."""
    if not term.mentions("x"):
        return 0
    if term == X:
        return 1
    degrees = [_degree(operand) for operand in term.args]
    known = [degree for degree in degrees if degree is not None]
    if len(known) < len(degrees):
        return None
    if term.op == "power" and (exponent := affine(term.args[1], "")):
        return known[0] * exponent[1]
    return {"negate": known[0], "invert": -known[0], "multiply": sum(known)}.get(term.op)


def _with_value_at_zero(helper: Definition, equations: list[Equation]) -> Definition:
    """In "g = g^2 + x, g(0) = 1" the second equation says which series is meant."""
    at_zero = Expr("call", (number(0),), helper.names[0])
    for left, right, *_ in equations if helper.kind == "solve" else ():
        if left == at_zero and all(n.op not in ("variable", "call", "gf") for n in right.walk()):
            return helper._replace(at_zero=right)
    return helper
