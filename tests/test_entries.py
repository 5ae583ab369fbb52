"""Whole OEIS entries: their lines, the sequences that they cite, and repairs."""

import gzip
import json
from math import comb

import pytest
from support import checked, claim

import solver
from solver import InputError
from solver.derivation.entries import judge_line
from solver.kernel.check import check
from solver.model.claim import Unread
from solver.model.errors import RejectedError
from solver.oeis.cited import read_claim
from solver.oeis.claims import entry_claims
from solver.oeis.store import Store
from solver.search.bounded import check_claim
from solver.spec.library import open_library

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(25)]
DYCK = 'family = "classic-dyck"\nlength = "2n"'
RECURRENCE = "(n+1)*a(n) = (4*n-2)*a(n-1)"
CLOSED = "(1 - sqrt(1 - 4*x))/(2*x)"


def seq(number, terms, offset=0, keywords="nonn", formulas=()):
    fields = [("I", ""), ("S", ",".join(map(str, terms))), ("N", "Paths.")]
    fields += [*(("F", line) for line in formulas), ("K", keywords), ("O", f"{offset},3")]
    return "".join(f"%{kind} {number} {text}\n" for kind, text in fields)


@pytest.fixture
def entry(write):
    def files(*formulas, terms=CATALAN, sequence=DYCK, text=None, **fields):
        write(text or seq("A999000", terms, formulas=formulas, **fields), "entry.seq")
        return write(
            f'[sequences.s]\n{sequence}\n[claims.e]\nsequence = "s"\nentry = "entry.seq"\n'
        )

    return files


def verdicts(file):
    """By line, without workers."""
    found = {}
    for one in entry_claims(open_library(file), "e", None):
        unread = isinstance(one.statement, Unread)
        found[one.id[2:]] = "unread" if unread else checked(one).verdict
    return {name: verdict for name, verdict in found.items() if name != "terms"}


OK, FALSE = "checked", "refuted"
LINES = {
    "a block": (
        [f"G.f.: {CLOSED}.", "From _Contributor_, Jan 02 2003: (Start)", RECURRENCE, "(End)"],
        {"1": OK, "3": OK},
    ),
    "a header for each item": (
        ["G.f. B(x) satisfies:", "(1) B = 1 + x*B^2.", "(2) B*(1 - x*B) = 2.", f"(3) {RECURRENCE}"],
        {"2": OK, "3": FALSE, "4": OK},
    ),
    "a range for each item": (
        ["For n >= 2:", "(1) a(n) = binomial(2n,n-2)*(n+2)/(n*(n-1)).", "(2) a(n) = a(n) + 0^n."],
        {"2": OK, "3": OK},
    ),
    "another kind of series": (
        ["E.g.f. A(x) satisfies:", "(1) A(x) = 1 + x*A(x)^2.", "A(x) = 1/(1 - x*A(x))."],
        {"2": "unread", "3": "unread"},
    ),
    "a name from the line before": (
        ["Let q = sqrt(1-4*x).", "G.f.: 2/(1 + q).", "G.f.: 2/(1 - q)."],
        {"2": OK, "3": FALSE},
    ),
    "a name from a where": (
        ["a(n) = b(n)/(n+1), where b(n) = binomial(2n,n).", "a(n) = 2*b(n) - b(n+1)/2."],
        {"1": OK, "2": OK},
    ),
    "another sequence's recurrence": (["b(n) = 2*b(n-1).", RECURRENCE], {"1": "unread", "2": OK}),
    "a name that is not read": (
        ["Let A(x) be the series of the bisection.", "A(x) = 1 + x*A(x)^2."],
        {"1": "unread", "2": "unread"},
    ),
    "broken lines": (
        ["G.f.: (1 - sqrt(1 -", "4*x))", "/(2*x).", "a(n) = binomial(2n,n)", "- binomial(2n,n+1)."],
        {"1": OK, "4": OK},
    ),
    "two recurrences": ([RECURRENCE, "-(n+1)*a(n) + (4*n-2)*a(n-1) = 0"], {"1": OK, "2": OK}),
    "a where on its own line": (["G.f.: 2/(1 + q),", "where q = sqrt(1-4x)."], {"1": OK}),
    "two claims": (
        [f"Empirically, {RECURRENCE} and g.f. = 1/(1 - x).", f"G.f.: {CLOSED}. a(n) = 2^n."],
        {"1/1": OK, "1/2": FALSE, "2/1": OK, "2/2": FALSE},
    ),
    "first values": ([f"a(0) = 1. {RECURRENCE} for n > 0.", f"{RECURRENCE}; a(0) = 2."],
                     {"1": OK, "2": FALSE}),
    "its own number": (["A999000(n) = binomial(2n,n)/(n+1). - _Editor_, May 05 2005"], {"1": OK}),
    "a matrix": (["a(n) is the corner of M^n, with M as follows:", "1, 1, 0", "1, 1, 1", "..."],
                 {"1": "unread"}),
    "words": (["a(n) is prime only twice.", "a(n) = A999999(n)."], {"1": "unread", "2": "unread"}),
}  # fmt: skip


@pytest.mark.parametrize("name", LINES)
def test_lines(entry, name):
    lines, expected = LINES[name]
    assert verdicts(entry(*lines)) == expected


def test_the_text_of_a_web_page_reads_as_the_internal_format_does(entry):
    lines, expected = LINES["a header for each item"]
    page = [
        "login", "A999000", "Paths.", "12", ", ".join(map(str, CATALAN)),
        "(list; graph; refs; listen; history; text; internal format)", "OFFSET", "0,3",
        "COMMENTS", "a(n) = 7.", "FORMULA", *lines, "EXAMPLE", "a(3) = 6.", "KEYWORD", "nonn",
    ]  # fmt: skip
    file = entry(text="\n".join(page))
    assert verdicts(file) == expected
    assert len(next(entry_claims(open_library(file), "e", None)).statement.values) == len(CATALAN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Nothing here.", r"entry.seq:1: this is not an OEIS entry"),
        ("%S A999000 1,x,2", r"entry.seq:1: expected a term, found 'x'"),
        ("%S A999000 1\n%O A999000 one", r"entry.seq:2: expected one offset"),
        ("%S A999000 1\n%S A999001 1", r"entry.seq:2: A999001 starts here"),
        ("%S A999000 1\n%F A999000 a(n) = 1\n+ n\n%O A999000 0", r"entry.seq:3: expected %"),
    ],
)
def test_a_bad_entry_is_one_error(entry, text, message):
    with pytest.raises(InputError, match=message):
        verdicts(entry(text=text))


PHRASES = [
    "G.f.: (1/x) * series reversion of x*({} - x).",
    "a(n) = sum(binomial(n,k)*binomial(n,k-1)/n, k, {}, n) for n > 0.",
    "a(n+1) = Sum_{{k=0,..,n}} C(k)*C(n-k)*{}, where C(n) is the n-th Catalan number A000108.",
    "a(n) = Sum_{{k, 0<=k<=n-{}}} binomial(n-1,k)*M(k) for n > 0, where M(n) = Motzkin numbers.",
    "Given g.f. A(x), then 0 = {} - A(x) + x*A(x)^2.",
    "Given g.f. A(x), then B(x) = x*A(x) satisfies 0 = f(x, B(x)) where f(u, v) = {}*u - v + v^2.",
    "G.f. G = G(z) is obtained by eliminating S from the equations G = 1 + S and S = z*(S + {})^2.",
    "G.f.: C, where C = 1 + z*C^2 or, equivalently, C = 2/({} + sqrt(1 - 4z)).",
    "G.f.: G, where G = G(z) satisfies z*G^2 - G + {} = 0.",
    "G.f.: 1/(1 - x/({0} - x/({0} - x/({0} - ...)))) (continued fraction).",
    "G.f.: 1/(1 - x - x^2/(1 - 2x - {0}*x^2/(1 - 2x - {0}*x^2/(1 - ...)))).",
    "G.f.: 1 / (1 - x / ({0} - x / ({0} - x / ...))).",
    "G.f.: 1/(1-x/({0}-x/({0}-x/({0}-... (continued fraction).",
    "a(m+1) = {}*(4*m+2)*a(m)/(m+2).",
    "For n > 0, a(n) = (4n-2)*a(n-1)/(n+1) if n is odd; otherwise a(n) = {}*binomial(2n,n-1)/n.",
    "A(x) = 1 + {}*x*A001006(x/(1-x))/(1-x).",
    "a(n) = (binomial(2n,n) + {}*[n=0])/(n+1) - [n=0], where [ ] is the Iverson bracket.",
    "G.f.: 1/Q(0), where Q(k) = {} - x/Q(k+1).",
    "a(2n) == {} - 1 (mod 2) for n >= 1.",
    "a(2n+1) == {}*a(n) mod 2.",
    "a(2n) mod 2 = {} - 1 for n >= 1.",
    "Equivalently, a(n) = {}*binomial(2n,n)/(n+1) (A000108).",
]


@pytest.mark.parametrize("text", PHRASES)
def test_phrases(text):
    found = [checked(claim(sequence="catalan", formula=text.format(value))) for value in (1, 2)]
    assert [result.verdict for result in found] == [OK, FALSE]


def test_a_continued_fraction_with_no_period_is_not_read():
    with pytest.raises(InputError):
        claim(sequence="catalan", formula="G.f.: 1/(1 - x/(1 - 2x/(1 - 3x/(1 - ...))))")


def test_repairs_are_proved_and_can_be_pasted_back(entry):
    lines = [
        "G.f.: 1/(1 - x - x^2).",
        f"Conjecture: {RECURRENCE}.",
        "n*a(n) = 4*a(n-1).",
        "G.f.: x + (1 - sqrt(1 - 4*x))/(2*x).",
        "a(n) = A999999(n).",
    ]
    audit = solver.prove_claims(entry(*lines, terms=[*CATALAN[:9], 7]))
    assert audit["e/terms"].repairs[0].text == ", ".join(map(str, CATALAN[:10]))
    assert "proved for n >= 2" in audit["e/4"].repairs[0].says
    assert audit["e/2"].verdict == "proved"
    assert audit["e/2"].claim.line.conjecture
    assert (audit["e/5"].verdict, audit["e/5"].unread) == ("unknown", True)
    assert "A999999" in audit["e/5"].reason
    pasted = [audit[name].repairs[-1].text for name in ("e/1", "e/3", "e/4")]
    assert set(verdicts(entry(*pasted)).values()) == {OK}


def test_conventions_are_refuted_and_what_is_true_is_proved(entry):
    lines = (
        f"G.f.: {CLOSED}.",
        "G.f. A(x) = 1 + x*A(x)^2.",
        "(n+1)*a(n) = (4*n-2)*a(n-1) for n >= 1.",
    )
    audit = solver.prove_claims(entry(*lines, terms=CATALAN[1:], offset=1))
    assert [result.verdict for result in audit.results] == [OK, FALSE, FALSE, FALSE]
    said = [result.repairs[0].says for result in audit.results[1:]]
    assert "proved for n >= 1; before that it takes a(0) = 1" in said[0]
    assert "proved" in said[1]
    assert "proved for n >= 2" in said[2]


def test_another_convention_is_no_error(entry):
    lines = (
        "a(n) = A000108(n) + binomial(n-1,-1).",
        "a(n) = A000108(n) + A000045(n+1) - A000045(n) - A000045(n-1) for n >= 0.",
    )
    audit = solver.verify(entry(*lines))
    assert [result.verdict for result in audit.results] == [OK, "unknown", "unknown"]


def test_a_convention_that_was_not_tried_refutes_nothing(entry, monkeypatch):
    monkeypatch.setattr("solver.derivation.entries._SECONDS_FOR_A_FIT", -1)
    file = entry("a(n) = A000108(n) + binomial(n-1,-1).", "a(n) = A000108(n) + 1.")
    _, *lines = entry_claims(open_library(file), "e", None)
    found = [list(judge_line(one, one.line, check_claim, 6))[-1].verdict for one in lines]
    assert found == ["unknown", FALSE]


SIGNED = " - _Editor_, May 05 2005"
SEGNER = "a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)."
NEAR = {
    "a(n) = 2^(n-1). This is valid for the first few terms.": "unknown unknown",
    f"Let n > 0. Then {SEGNER}": OK,
    "Let n be prime. Then a(n) == 2 (mod n).": "unknown",
    f"For n >= 1,|{SEGNER}|{SEGNER}": "checked unknown",
    f"The following hold for n >= 1.|{SEGNER}{SIGNED}|{SEGNER}": "checked refuted",
    f"The following formulas use offset 1.|G.f.: x*{CLOSED}.": "unknown unknown",
    f"{SEGNER}{SIGNED}|The above holds for n > 0.": "unknown unknown",
    f"With offset 1, a(n) = binomial(2n-2,n-1)/n. G.f.: x*{CLOSED}.": "unknown unknown",
    f"a(0) = 1.|{SEGNER}": "checked unknown",
    "[2] a(n) = 2*binomial(2n,n)/(n+1).": FALSE,
    "- a(n) = binomial(2n,n)/(n+1).": "unknown",
    f"G.f.: 2/q, where q = 1 + sqrt(1-4x).{SIGNED}|"
    "(Start)|G.f.: 2/(1+q).|Here q = sqrt(1-4x). (End)": ("checked checked"),
    f"Let n > 0. Then {SEGNER} Also {SEGNER}": "checked unknown",
    f"{SEGNER}|{SEGNER}|Both hold for n >= 1.": "unknown unknown unknown",
    f"For n > 0, {SEGNER} Equivalently, {SEGNER}": "checked unknown",
    f"{SEGNER} That is, {SEGNER[:-1]} for n > 0.": "unknown checked",
    f"{SEGNER} (n > 0)": "unknown unknown",
    f"{SEGNER[:-1]},|n > 0.": OK,
    "a(2n) + a(2n+1) mod 2 = 1.": "unknown",
    f"Offset 1 is used below.|G.f.: {CLOSED}.": "unknown unknown",
    "a(n) = Sum_{k>=0} binomial(n-1,k)*binomial(n,k)/(k+1).": OK,
    "a(n) = A999999(n) for n > 0.|a(n) = 2^n.": "unknown refuted",
}


def test_nearby_words_are_applied_or_keep_a_line_from_being_refuted(entry):
    for lines, expected in NEAR.items():
        claims = list(entry_claims(open_library(entry(*lines.split("|"))), "e", None))[1:]
        found = [
            "unknown"
            if isinstance(one.statement, Unread)
            else [*judge_line(one, one.line, check_claim, 6)][-1].verdict
            for one in claims
        ]
        assert " ".join(found) == expected, lines


@pytest.mark.parametrize(
    ("terms", "keywords", "offset", "verdict"),
    [
        ([1, 0, 1, 0, 1, 1, 0, 1, 3, 1, 0, 1], "tabl", 0, OK),
        ([1, 1, 1, 1, 3, 1, 1, 6, 6, 1], "tabl", 1, OK),
        ([1, 1, 1, 1, 3, 1, 1, 6, 7, 1], "tabl", 1, FALSE),
        ([1, 1, 1, 1, 1, 3, 1, 1, 6, 6, 1], "tabf", 0, OK),
        ([1, 1, 1, 1, 1, 3, 1, 1, 6, 7, 1], "tabf", 0, FALSE),
        ([1, 1, 0, 0, 1, 1, 1, 3, 0, 1], "tabf", 0, "unknown"),
    ],
)
def test_the_terms_of_a_triangle(entry, terms, keywords, offset, verdict):
    file = entry(terms=terms, keywords=keywords, offset=offset, sequence=f'{DYCK}\nby = "peaks"')
    assert solver.prove_claims(file)["e/terms"].verdict == verdict


CENTRAL = [comb(2 * n, n) for n in range(20)]
PASCAL = [comb(n, k) for n in range(14) for k in range(n + 1)]
CITING = {
    "a(n) = A999001(n)/(n+1).": (OK, OK),
    "a(n) = A999001(n)/(n+2).": (FALSE, "unknown"),
    "a(n) = A999002(n+1)/(n+1).": (OK, OK),
    "a(n) = A999003(2n,n)/(n+1).": (OK, OK),
    "a(n) = A999003(2n,n+1)/(n+1).": (FALSE, "unknown"),
    "a(n) = A999004(2n,n)/(n+1).": (OK, OK),
    "a(n) = A999004(2n,n)/(n+2).": ("unknown", "unknown"),
    "G.f.: 2*B/(1 + B), where B is the g.f. of A999001.": (OK, OK),
    "a(n) = A999005(n).": ("unknown", "unknown"),
    "a(n) ~ A999001(n)/n.": ("unknown", "unknown"),
}


@pytest.fixture
def data(tmp_path):
    halves = [comb(n, k) for n in range(18) for k in range(n // 2 + 1)]
    listed = {
        "A999001": (CENTRAL, 0, "nonn"),
        "A999002": (CENTRAL, 1, "nonn"),
        "A999003": (PASCAL, 0, "tabl"),
        "A999004": (halves, 0, "tabf"),
        "A999005": (CATALAN[:2], 0, "nonn"),
    }
    (folder := tmp_path / "data" / "deep").mkdir(parents=True)
    for number, fields in listed.items():
        (folder / f"{number}.seq").write_text(seq(number, *fields))
    lines = (f"{number} ,{','.join(map(str, fields[0]))},\n" for number, fields in listed.items())
    (tmp_path / "stripped.gz").write_bytes(gzip.compress("".join(["# Head\n", *lines]).encode()))
    return tmp_path / "data", tmp_path / "stripped.gz"


def test_listed_terms_prove_nothing_and_assumptions_refute_nothing(entry, data):
    for at, source in enumerate(data):
        audit = solver.prove_claims(entry(*CITING), oeis=source)
        assert [r.verdict for r in audit.results[1:]] == [pair[at] for pair in CITING.values()]
        assert ("has offset 1" in audit["e/3"].reason) == bool(at)
        assert "rows of lengths 1, 1, 2, 2" in audit["e/6"].reason


def test_the_kernel_takes_no_proof_or_assumption_about_listed_terms(write, data):
    file = write('[claims.c]\nsequence = "catalan"\nformula = "a(n) = A999001(n)"')
    refutation = solver.prove_claims(file, oeis=data[0])["c"].certificate
    assert solver.recheck(write(json.dumps(refutation), "c.json"))[0].outcome == "accepted"
    guessed = read_claim(open_library(file), "c", Store(data[1])).statement
    with pytest.raises(RejectedError, match="an assumption refutes nothing"):
        check(guessed, refutation)
    with pytest.raises(RejectedError, match="listed terms prove nothing"):
        check(guessed, {"verdict": "proved", "evidence": {"method": "algebraic"}})
    with pytest.raises(InputError, match="A999001"):
        solver.verify(file)
