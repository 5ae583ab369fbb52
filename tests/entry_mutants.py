"""Changes one number in an OEIS entry, and compares the verdict with plain counting."""

import tempfile
from pathlib import Path
from random import Random

from mutants import change_a_number, exhaustively_counted, result_or_reason

from solver.algebra.counted import Rows, term
from solver.kernel.check import check, first_failure
from solver.model.claim import Unread
from solver.oeis.claims import entry_claims
from solver.spec.library import builtin, open_library

BOUND = 25
LINES = {
    "Catalan": [
        "G.f.: (1/x) * series reversion of x*(1 - x).",
        "G.f.: 1/(1 - x/(1 - x/(1 - x/(1 - ...)))).",
        "G.f.: exp(Sum_{n>=1} binomial(2*n-1,n)*x^n/n).",
        "Conjecture: (n+1)*a(n) - 2*(2*n-1)*a(n-1) = 0.",
    ],
    "Motzkin": [
        "G.f.: G, where G = G(z) satisfies z^2*G^2 - (1-z)*G + 1 = 0.",
        "Given g.f. A(x), then B(x) = x*A(x) satisfies 0 = x*(1 + B(x) + B(x)^2) - B(x).",
        "Empirically, (n+2)*a(n) = (2*n+1)*a(n-1) + (3*n-3)*a(n-2).",
    ],
    "A001764": ["G.f.: (2/sqrt(3*x))*sin((1/3)*arcsin(sqrt(27*x/4)))."],
}


def mutant(seed):
    random = Random(seed)
    name = random.choice(sorted(LINES))
    if random.random() < 0.3:
        rows = Rows(exhaustively_counted)
        terms = ",".join(str(term(builtin().sequence(name), n, rows)) for n in range(15))
        text = f"%S {change_a_number(random, terms)}"
    else:
        text = f"%F {change_a_number(random, random.choice(LINES[name]))}"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "e.seq").write_text(text)
        Path(folder, "e.toml").write_text(f'[claims.e]\nsequence = "{name}"\nentry = "e.seq"')
        return next(entry_claims(open_library(Path(folder, "e.toml")), "e", None))


def judge(seed):
    """The verdict on one mutant. Raises if it is wrong."""
    claim = mutant(seed)
    if isinstance(claim.statement, Unread):
        return "bad input"
    if isinstance(result := result_or_reason(claim), str):
        return result
    failure = first_failure(claim.statement, BOUND, Rows(exhaustively_counted))
    assert (failure and failure.n) == (result.counterexample and result.counterexample.n), seed
    if result.certificate:
        check(claim.statement, result.certificate)
    return result.verdict
