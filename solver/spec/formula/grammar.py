"""The grammar of canonical formulas. docs/canonical.md says what each part means."""

from functools import cache

from lark import Lark, Token, Tree, UnexpectedInput

from solver.model import limits
from solver.spec.formula.errors import FormulaError

GRAMMAR = r"""
formula: (definition ";")* (equation (";" equation)* | law (";" law)*)

definition: "let" heads "=" sum                                           -> explicit
          | "let" heads "=" "reversion" "(" sum ")"                       -> reversion
          | "let" heads "=" "solve" "(" NAME "," sum "=" sum ["," sum] ")" -> solve
          | "let" heads "=" _SMALL_ROOTS "(" NAME "," sum ")"             -> root
heads: head ("," head)*
head: NAME "(" [NAME ("," NAME)*] ")"

equation: sum "=" sum range
range: "as" "series"                                   -> whole_series
     | "below" "x" "^" sum                             -> first_powers
     | "for" span ("and" span)*                        -> spans
span: NAME ">=" sum ["step" DIGITS]                    -> from_on
    | NAME "<=" sum                                    -> up_to
    | NAME "=" sum                                     -> only
    | NAME "=" sum ".." sum ["step" DIGITS]            -> from_to
    | "all" NAME                                       -> every
law: sum "~" sum ["to" "order" "n" "^" atom] "for" "large" "n" ["=" DIGITS "mod" DIGITS]

?sum: (term | minus) (plus | minus)*
plus: "+" term
minus: "-" term
?term: factor (times | over)*
times: "*" factor
over: "/" factor
?factor: atom | atom "^" atom -> power
?atom: DIGITS                                          -> number
     | NAME                                            -> variable
     | "(" sum ")"
     | NAME [PRIMES] "(" [sum ("," sum)*] ")"          -> call
     | NAME "(" STRING ("," sum)+ ")"                  -> named
     | (SUM | PRODUCT) "(" NAME "=" sum ".." sum "," sum ")" -> ranged
     | SUM "(" NAME ">=" sum "," sum ")"               -> endless_sum
     | "hypergeom" "(" listed "," listed "," sum ")"   -> hypergeom
     | "coefficient" "(" NAME "^" atom "," sum ")"     -> coefficient
     | DECIMAL                                         -> decimal
     | _REAL_ROOT "(" NAME "=" sum "," sum ")"         -> real_root
listed: "[" sum ("," sum)* "]"

_SMALL_ROOTS.2: "small_roots"
_REAL_ROOT.2: "real_root"
DECIMAL.2: /[0-9]+\.[0-9]+\.\.\./
SUM: "sum"
PRODUCT: "product"
PRIMES: /'+/
DIGITS: /[0-9]+/
NAME: /[A-Za-z][A-Za-z0-9]*/
STRING: /"([^"\\]|\\.)*"/
%ignore " "
"""

Syntax = Tree[Token]
_GROWTH = 10
"""Canonical text may be this many times as long as the text that it was translated from."""


@cache
def _parser() -> Lark:
    return Lark(GRAMMAR, start="formula", parser="lalr", propagate_positions=True)


def parse(text: str) -> Syntax:
    if len(text) > _GROWTH * limits.FORMULA_CHARACTERS:
        raise FormulaError("the formula is too long", text, 0)
    try:
        return _parser().parse(text)
    except UnexpectedInput as error:
        raise FormulaError("this is not canonical text", text, error.pos_in_stream or 0) from None
