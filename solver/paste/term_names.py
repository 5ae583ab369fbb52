"""What the names in a formula about terms, or about the cells of a triangle, stand for."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import pairwise

from solver.algebra.counted import term
from solver.kernel.tally import plain_rows
from solver.model.band import COLUMNS
from solver.model.errors import OutOfReachError
from solver.model.expression import Definition, Expr, affine, number, variable
from solver.model.sequence import Sequence
from solver.paste.canonical import spell
from solver.paste.clauses import (
    Clause,
    Pasted,
    TypedDefinition,
    as_definition,
)
from solver.paste.conditions import read_condition
from solver.paste.gammas import GammaResolver
from solver.paste.grammar import Syntax, first_token, typed
from solver.paste.resolve import Context
from solver.paste.shape import are_binomials
from solver.paste.source import Token
from solver.paste.special import ending_index
from solver.paste.statements import Index, Stated
from solver.paste.tokens import closing, joined, split_at
from solver.paste.words import letters
from solver.spec.formula.names import subject_key

_SMALL = 8


def _applied_names(tokens: list[Token], indices: int) -> list[str]:
    """The words that have this many indices, such as the M of M_n and of nM(n)."""
    names = []
    for at, (token, after) in enumerate(pairwise(tokens)):
        if token.kind == "WORD" and after.kind in ("OPEN", "UNDER"):
            start = at + 1 + (after.kind == "UNDER")
            bracketed = start < len(tokens) and tokens[start].kind == "OPEN"
            inside = tokens[start + 1 : closing(tokens, start)] if bracketed else []
            if len(split_at(inside, "COMMA")) == indices:
                names.append(re.sub("^n(?=[A-Za-z]$)", "", token.value))
    return names


def spellings_of(
    clauses: list[Clause], pasted: Pasted, context: Context, subject: Sequence
) -> set[str]:
    """The names that the text has for the claim's sequence.

    An undefined letter is one only if the text has no other, and it is in the first equation.
    """
    indices, own = 1 + len(subject.columns), {"a", subject.name, subject_key("terms", subject)}
    defined = {d.names[0] for c in clauses if c.defining and (d := as_definition(c))}
    helpers = {*context.shared, *defined} - own
    applied = [name for clause in clauses for name in _applied_names(clause.tokens, indices)]
    equations = [c.sides() for c in clauses if not read_condition(joined(c.tokens))]
    first = next((sides for sides in equations if len(sides) > 1), [])
    if own & set(applied) or pasted.header.about_terms or not first:
        return own
    if same := {name for name in applied if name not in helpers and context.find(name) == subject}:
        return own | same
    for at, side in enumerate(first):
        for name in _applied_names(side, indices):
            undefined = len(name) == 1 and name not in {*"ijkmnx", *helpers}
            # On the right, C is more likely to be a binomial or the Catalan numbers.
            on_left = at == 0 or joined(first[0]) == "0"
            as_cell = name == "C" and undefined and on_left and indices == 2
            if as_cell and not context.find(name) and not are_binomials(subject):
                raise side[0].ambiguous("C for the cell T(n, k)", "C for binomial(n, k)")
            fits = name != "C" or (indices == 1 and (on_left or context.find("Catalan") == subject))
            if undefined and fits and not context.find(name):
                return own | {name}
    return own


def with_usual_letters(clauses: list[Clause], is_triangle: bool) -> list[Clause]:
    """Calls the row n, as in T(i, j), T(k, n), T(2k, k) and a(2m + 1)."""
    text = ",".join(joined(clause.tokens) for clause in clauses)
    summed = {
        *re.findall(r"\(([a-z])[=>]", text),
        *re.findall(r"<=?([a-z])<", text) * ("um" in text),
    }
    rows = re.findall(r"(?<![A-Za-z])[Tt]_?\(([^(),]+),", text)
    if not is_triangle:
        has_n = re.search(r"(?<![A-Za-z])n(?![a-z])|\.\.|,-?\d+,", text)
        rows = [] if has_n else re.findall(r"(?<![A-Za-z])a\(([^(),]+)\)", text)
    used = {letter for row in rows for letter in re.findall("[a-z]+", row)} - summed
    if len(used) != 1 or (row := min(used)) == "n" or row not in "ijkm" or len(row) > 1:
        return clauses
    swap = {row: "n", "n": row}

    def renamed(token: Token) -> Token:
        return token._replace(value=swap.get(token.value, token.value))

    return [clause._replace(tokens=list(map(renamed, clause.tokens))) for clause in clauses]


def column_letters(
    clauses: list[Clause], spellings: Collection[str], subject: Sequence
) -> list[str]:
    """The letters after n in the first T(n, k), where they are plain."""
    count, text = len(subject.columns), ",".join(joined(clause.tokens) for clause in clauses)
    names = "|".join(map(re.escape, spellings))
    summed = set(re.findall(r"(?:(?:[Ss]um|[Pp]rod(?:uct)?)_?\()([a-z])[=>]", text))
    for found in re.findall(
        rf"(?<![A-Za-z])(?:{names})_?\([^(),]+((?:,[a-mp-z](?:[-+]\d+)?){{{count}}})\)", text
    ):
        letters = re.findall("[a-z]", found)
        if len(set(letters) - summed) == count:
            return letters
    return list(COLUMNS[:count])


def _varying(definitions: Mapping[str, TypedDefinition], variables: set[str]) -> set[str]:
    """The helpers with no parameters that use a variable, if only through another helper."""
    plain = {name: helper for name, helper in definitions.items() if not helper.parameters}
    varying = set(variables)
    for _ in plain:
        for name, helper in plain.items():
            if any(token.value in varying for body in helper.bodies for token in body):
                varying.add(name)
    return varying & set(plain)


class TermResolver(GammaResolver):
    def __init__(
        self,
        context: Context,
        definitions: Mapping[str, TypedDefinition],
        subject: Sequence,
        spellings: Collection[str],
        columns: list[str],
    ) -> None:
        """`columns` are the letters that the text has for a triangle's columns."""
        definitions = {name: d for name, d in definitions.items() if name not in spellings}
        super().__init__(
            context, definitions, {"n": "n", **dict(zip(columns, COLUMNS, strict=False))}
        )
        self.key = subject_key("terms", subject)
        self.subject = self.sequences[self.key] = subject
        indices = tuple(map(variable, self.scope.variables.values()))
        self.itself = Expr("cell" if columns else "term", indices, self.key)
        self.general_seen = False
        self._spellings, self._used = spellings, set[str]()
        self.functions |= {*spellings, *({"C"} - {*definitions})}
        self.varying = _varying(definitions, {"n", *columns})
        self.either = set(self.varying)
        if "C" in definitions and "C" not in self.either | self.functions:
            self.either.add("C")

    def vocabulary(self, tokens: list[Token]) -> Collection[str]:
        single = letters([tokens]) - set("ijkmnx") - set(self.definitions)
        self.functions |= {name for name in single if self.context.find(name)}
        return super().vocabulary(tokens)

    def define(self, name: str, definition: TypedDefinition) -> Definition:
        """ "where A000984(n) = ..." restates that sequence, so its first terms must agree."""
        helper = super().define(name, definition)
        sequence = self.context.find(name) if re.fullmatch(r"A\d{6}", name) else None
        if sequence and not sequence.columns and len(helper.parameters) == 1:
            for n in range(sequence.offset, sequence.offset + _SMALL):
                with suppress(OutOfReachError):
                    value = self.value_of(helper.body, **{helper.parameters[0]: n})
                    if value not in (None, actual := term(sequence, n, plain_rows())):
                        raise definition.head.error(f"{name}({n}) is {actual}, and not {value}")
        return helper

    def check_is_no_call(self, before: Syntax, bracket: Syntax, inside: Expr) -> None:
        """Nobody writes c(n) for a product."""
        super().check_is_no_call(before, bracket, inside)
        if typed(before) in self.definitions and inside == variable("n"):
            name = typed(before)
            raise first_token(before).ambiguous(f"{name}*n", f"the constant {name} alone")

    def uses_subject(self, expr: Expr) -> bool:
        return any(map(self._is_own, self.expanded(expr).walk()))

    def _is_own(self, node: Expr) -> bool:
        return node.op == self.itself.op and node.label == self.key

    def first_n_of_sums(self, sides: list[Expr]) -> list[int]:
        """An endless sum exists, like a term, from the first n at which it ends."""
        sums = (node for side in sides for node in side.walk() if node.op == "sum")
        return [self.sums_end_from[node] for node in sums if node in self.sums_end_from]

    def stated(self, clause: Clause, sides: list[Expr]) -> Stated:
        whole = [self.expanded(side) for side in sides]
        nodes = [node for side in whole for node in side.walk()]
        indices = []
        for cited in (node for node in nodes if node.op in ("term", "cell")):
            if index := affine(cited.args[0], "n"):
                offset = self.sequences[cited.label].offset
                indices.append(Index(*index, offset, self._is_own(cited)))
        indices += filter(None, map(ending_index, nodes))
        indices += [Index(1, 0, n, False) for n in self.first_n_of_sums(sides)]
        used = {node.label for node in nodes if node.op == "variable"}
        self.general_seen |= "n" in used
        values = [side for side in whole if not self.uses_subject(side)]
        outright = bool(values) and len(values) + sum(map(self._is_own, whole)) == len(sides)
        columns = tuple(name for name in COLUMNS if name in used)
        cells = tuple(node for node in nodes if node.op == "cell" and self._is_own(node))
        spikes = [node for node in nodes if node.op == "power" and node.args[0] == number(0)]
        spikes = [node for node in spikes if node.mentions("n")]
        origin = dict.fromkeys(COLUMNS, 0)
        singled_out = tuple(
            n for n in range(_SMALL) for one in spikes if self.value_of(one, n=n, **origin) == 1
        )
        return Stated(clause, sides, indices, "n" in used, outright, columns, cells, singled_out)

    def name(self, token: Token) -> Expr:
        if token.value in ("O", "o"):
            raise token.error("a remainder is read only in a law, which has ~ in place of =")
        known = f"{', '.join(self.scope.variables)} and {spell(self.itself)}"
        raise token.error(f"unknown name {token.value}; a formula for terms uses {known}")

    def call(self, token: Token, operands: list[Expr], primes: int) -> Expr:
        named_c = (sequence := self.context.find("C")) and sequence.columns
        if token.value == "C" and len(operands) == 2 and not primes and not named_c:
            return self.sized(Expr("binomial", tuple(operands)), token)
        own = token.value in self._spellings
        self._used |= {token.value} if own else set()
        if len(self._used) > 1 and self.context.find("a") not in (None, self.subject):
            raise token.ambiguous("this claim's sequence", 'terms("a", n), the sequence named a')
        sequence = self.subject if own else self.context.find(token.value)
        if sequence is None:
            raise token.error(f'unknown name {token.value}; define it with "where"')
        if len(operands) != 1 + len(sequence.columns) or primes:
            indices = ", ".join(("n", *COLUMNS[: len(sequence.columns)]))
            raise token.error(f"expected {token.value}({indices})")
        key = self.key if own else self.sequence_key(sequence)
        return Expr("cell" if sequence.columns else "term", tuple(operands), key)
