"""Decides, for each line break, whether it ends a statement. It never multiplies."""

import re

from solver.paste.source import Token, quote
from solver.paste.tokens import outermost

_NEEDS_MORE = {"ADD", "MUL", "POW", "EQ", "REL", "COMMA", "COLON", "END", "UNDER"}
_CARRIES_ON = {"MUL", "POW", "EQ", "REL", "COMMA", "COLON", "END", "GLOSS"}
_LINKS = {"where", "with", "and", "for", "if", "when", "then", "else", "otherwise", "given"}


def settle_breaks(tokens: list[Token]) -> list[Token]:
    """Each break becomes an END, or marks the token after it."""
    top = {at for at, token in outermost(tokens) if token.kind == "BREAK"}
    kept: list[Token] = []
    broken = None
    for at, token in enumerate(tokens):
        if token.kind == "BREAK":
            broken = at
            continue
        if broken is not None and kept:
            _check_break(kept[-1], tokens[broken], token)
            if broken in top and _ends_statement(kept, tokens[at:]):
                kept.append(tokens[broken]._replace(kind="END", value="\n"))
            else:
                token = token._replace(after_break=True)
        kept.append(token)
        broken = None
    return kept


def _check_break(last: Token, mark: Token, first: Token) -> None:
    text = mark.source.text
    if last.value == first.value == "-":
        raise first.ambiguous("one minus, repeated at the line break", "the two signs - (-...)")
    in_one_line = "\n" not in text[mark.end : first.at] and text[mark.at : mark.end] == "\\\\"
    is_latex = re.search(r"\\[a-zA-Z]|[_^]\{|[&$]", text)
    if in_one_line and first.kind in ("ADD", "MUL") and not is_latex:
        raise mark.ambiguous("a line break of LaTeX", "a comment of PARI")


def _ends_statement(before: list[Token], after: list[Token]) -> bool:
    last, first = before[-1], after[0]
    if last.kind in _NEEDS_MORE or last.word in _LINKS:
        return False
    if first.kind in _CARRIES_ON or first.word in _LINKS - {"for", "if", "when"}:
        return False
    line = _clause(after)
    has_equals = any(token.kind == "EQ" for _, token in outermost(line))
    if first.kind != "ADD":
        return True
    earlier = _last_clause(before)
    if not has_equals or not any(token.kind == "EQ" for _, token in outermost(earlier)):
        return False
    is_value = not any(token.value in ("n", "x", "z", "t") for token in earlier)
    is_value = is_value and any(token.kind in ("OPEN", "UNDER") for token in earlier)
    adds = first.value == "+" and bool(after[1:2]) and after[1].spaced
    if is_value != adds:
        return is_value
    above, below = quote(earlier), quote(line)
    raise first.ambiguous(f'the chain "{above} {below}"', f'the two equations "{above}; {below}"')


def _line(tokens: list[Token]) -> list[Token]:
    cuts = (at for at, token in outermost(tokens) if token.kind in ("BREAK", "END"))
    return tokens[: next(cuts, len(tokens))]


def _clause(tokens: list[Token]) -> list[Token]:
    line = _line(tokens)
    cuts = (
        at for at, t in outermost(line) if at and (t.kind in ("COMMA", "COLON") or t.word in _LINKS)
    )
    return line[: next(cuts, len(line))]


def _last_clause(tokens: list[Token]) -> list[Token]:
    cuts = [at for at, t in outermost(tokens) if t.kind in ("END", "COMMA") or t.word in _LINKS]
    return tokens[cuts[-1] + 1 if cuts else 0 :]
