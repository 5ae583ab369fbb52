"""Which letter is the size, and which mark the columns, in a triangle's generating function."""

import re
from collections.abc import Collection, Mapping

from solver.model.marks import letters_of
from solver.paste.clauses import TypedDefinition
from solver.paste.prose import Header
from solver.paste.resolve import Context
from solver.paste.source import Token
from solver.paste.tokens import joined

_VARIABLES = "qrstuvwxyz"


def marked_letters(
    free: list[Token],
    header: Header,
    context: Context,
    inline: Mapping[str, TypedDefinition],
    usual: str,
) -> tuple[str, ...]:
    """The size is z if z occurs, else x. `usual` is the variable that a plain series would have."""
    marks = letters_of(context.subject) if context.subject else ("y",)
    found = [*header.variables, *(word.value for word in free)]
    for helper in inline.values():
        words = (token.value for body in helper.bodies for token in body if token.kind == "WORD")
        short = "".join(word for word in words if len(word) <= 3)
        found += [letter for letter in short if letter not in helper.parameters]
    defined = {*inline, *context.shared, *header.unknowns}
    letters = [name for name in dict.fromkeys(found) if name in _VARIABLES and name not in defined]
    size = "z" if "z" in letters else "x" if "x" in letters else ""
    others = [letter for letter in letters if letter != size]
    # On a triangle, a t with no other letter is as likely to mark the column as the size.
    lone_t = letters == ["t"] and context.subject and context.subject.columns
    plain = "y" in letters or not (size or lone_t) or not others or not context.subject
    if marks == ("y",) and plain:
        return usual, "y"
    if len(marks) == 1 and len(others) == 1 and size:
        return size, others[0]
    if set(others) <= set(marks) and (size or not others):
        return size or "x", *marks
    meanings = ["n", *(context.subject.columns if context.subject else ())]
    pairs = zip(("z", *marks), meanings, strict=True)
    example = ", ".join(f'{letter} = "{meaning}"' for letter, meaning in pairs)
    raise free[0].error(f"say what each letter marks, as in variables = {{ {example} }}")


def argument_order(
    words: list[Token], unknowns: Collection[str], letters: tuple[str, ...]
) -> tuple[str, ...]:
    """From the first place where the unknown has just these letters as its arguments."""
    for name, listed in re.findall(r"(\w+)\(([a-z](?:,[a-z])+)\)", joined(words)):
        if name in unknowns and sorted(listed.split(",")) == sorted(letters):
            return tuple(listed.split(","))
    return ()
