"""Gives a meaning to the A-numbers that no family defines."""

import re
from collections.abc import Iterable

from solver.model.claim import Claim
from solver.oeis.record import A_NUMBER
from solver.oeis.store import Store
from solver.paste.claims import read_typed
from solver.paste.phrases import rephrase, top_level
from solver.spec.library import Library
from solver.spec.section import Section


def read_claim(library: Library, name: str, store: Store | None) -> Claim:
    """Any claim but an entry."""
    section = library.tables["claims"][name]
    where = section.lines("where"), library.where[section.file]
    texts = [
        text for key in ("formula", "identity") if isinstance(text := section.data.get(key), str)
    ]
    return read_typed(
        with_cited(library, [*texts, *where[0], *where[1]], store), name, section, where
    )


def with_cited(library: Library, texts: Iterable[str], store: Store | None) -> Library:
    """The library, and the listed terms of whatever else the texts cite."""
    if store is None:
        return library
    text = " ".join(f"{text} {rephrase(text).text}" for text in texts)
    tables = {}
    for number in dict.fromkeys(re.findall(A_NUMBER, text)):
        if library.find("sequences", number) is None:
            calls = re.finditer(rf"{number}\(", text)
            signs = (next(top_level(text[call.end() :], "[,)]"), None) for call in calls)
            as_triangle = any(sign and sign[0] == "," for sign in signs)
            if table := store.table(number, as_triangle):
                tables[number] = table
    return (
        Library([Section({"sequences": tables}, str(store.path))], library) if tables else library
    )
