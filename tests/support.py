"""Claims from text, and verdicts on them without worker processes."""

from collections import Counter

from hypothesis import strategies as st

from solver.model.family import end_point
from solver.paste.claims import read_claim
from solver.prove.decide import decide
from solver.search.bounded import check_claim
from solver.spec.library import Library, builtin
from solver.spec.section import Section, parse_toml


def library(text):
    return Library([parse_toml(text, "test.toml")], builtin()).check()


def claim(definitions=None, **keys):
    """`definitions` are further tables of the file; `source` and `target` stand for from and to."""
    keys = {{"source": "from", "target": "to"}.get(key, key): value for key, value in keys.items()}
    tables = {**(definitions or {}), "claims": {"c": keys}}
    return read_claim(Library([Section(tables, "test.toml")], builtin()).check(), "c")


def family(**keys):
    return Library([Section({"families": {"f": keys}}, "test.toml")], builtin()).family("f")


def about(formula, base="classic-dyck", changes=None, start=None, **sequence):
    """A formula on a sequence of a built-in family. The default is the Catalan numbers."""
    length = "2n" if base.endswith("dyck") else "n"
    definitions = {
        "families": {"f": {"extends": base, **(changes or {})}},
        "sequences": {"s": {"family": "f", "length": length, **sequence}},
    }
    return claim(definitions, sequence="s", formula=formula, **{"start": start} if start else {})


def paper(name):
    return read_claim(builtin(), name)


def checked(one, bound=6):
    *_, last = check_claim(one, bound)
    return last


def decided(one):
    *_, last = decide(one)
    return last


def by_height(paths):
    return dict(Counter(end_point(path)[1] for path in paths))


@st.composite
def mangled(draw, texts):
    text = draw(st.sampled_from(texts))
    junk = st.sampled_from([*"()[]{}=,.^_*/-!'\"\\\n#0x", "where", "..", "a(n)", "Sum_"]) | st.text(
        max_size=2
    )
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(text)))
        text = text[:at] + draw(junk) + text[at + draw(st.integers(0, 6)) :]
    return text
