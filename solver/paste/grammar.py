"""The grammar of expressions, over tokens whose words are already told apart."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from lark import Lark, Tree, UnexpectedToken
from lark import Token as LarkToken
from lark.lexer import Lexer

from solver.model import limits
from solver.paste.source import Token, quote

_GRAMMAR = r"""
?start: sum
?sum: product (ADD product)*
?product: signed (MUL signed | power)*
?signed: ADD signed -> sign
       | power
?power: postfix (POW signed)?
?postfix: postfix BANG -> factorial
        | atom
?atom: NUMBER -> number
     | NAME -> name
     | group
     | FUNC PRIME? group -> call
     | FUNC PRIME -> derivative
     | FUNC UNDER simple -> subscript
     | FRAC group group -> fraction
     | BINOM group group -> binomial
     | ROOT atom -> root
     | NTHROOT group group -> nth_root
     | BIG UNDER? group (POW simple)? product -> big
?simple: NUMBER -> number
       | NAME -> name
       | group
group: OPEN argument (COMMA argument)* CLOSE
?argument: sum
         | sum (EQ | REL) sum (DOTS sum)? -> span
         | sum REL sum REL sum -> between
%declare ADD MUL POW BANG NUMBER NAME FUNC PRIME UNDER FRAC BINOM ROOT NTHROOT BIG
%declare OPEN CLOSE COMMA EQ REL DOTS
"""

Syntax = Tree[LarkToken]
"""Each leaf's value is one of our own tokens."""


class _Feed(Lexer):
    def __init__(self, _: object) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[LarkToken]:  # type: ignore[override]
        for token in tokens:
            leaf = LarkToken(token.kind, token.value)
            leaf.value = token
            yield leaf


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer=_Feed)


def parse(tokens: list[Token]) -> Syntax:
    try:
        tree: Syntax = _parser().parse(tokens)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise tokens[-1].error("the formula stops too early after this") from None
        found: Token = error.token.value
        raise found.error(f"did not expect {quote([found]) or 'this'} here") from None
    _check_depth(tree)
    return tree


def first_token(node: Syntax | LarkToken) -> Token:
    while isinstance(node, Tree):
        node = node.children[0]
    token: Token = node.value
    return token


def tokens_of(*nodes: Syntax | LarkToken) -> list[Token]:
    """In the order of the text."""
    found: list[Token] = []
    pending = list(nodes)
    while pending:
        node = pending.pop()
        if isinstance(node, Tree):
            pending += node.children
        else:
            found.append(node.value)
    return sorted(found, key=lambda token: token.at)


def typed(*nodes: Syntax | LarkToken) -> str:
    """The text of the nodes, for a message."""
    return quote(tokens_of(*nodes))


def subtrees(node: Syntax) -> list[Syntax]:
    return [child for child in node.children if isinstance(child, Tree)]


def _check_depth(tree: Syntax) -> None:
    """Signs, powers and factorials nest without brackets."""
    pending = [(tree, 0)]
    while pending:
        node, depth = pending.pop()
        if depth > limits.NESTING:
            raise first_token(node).error(f"a formula may be nested at most {limits.NESTING} deep")
        depth += node.data not in ("sum", "product", "call", "fraction", "number", "name")
        pending += [(child, depth) for child in node.children if isinstance(child, Tree)]
