"""Changes one thing in a true sum or asymptotic law, and judges the verdict by plain numbers.

The tests run a few of these. For a long run: python tests/all_mutants.py 10000 formula_mutants
"""

import re
from copy import deepcopy
from random import Random

import mpmath
from mutants import change_a_number, result_or_reason
from support import about

from solver import InputError
from solver.algebra.counted import term
from solver.kernel.check import check, first_failure
from solver.kernel.tally import plain_rows
from solver.model.claim import Asymptotic, CellIdentity

MOTZKIN = {"base": "classic-motzkin"}
PEAKS = {"by": "peaks", "offset": 1}
ORIGINALS = [
    ("a(n) = binomial(2*n,n)/(n+1)", {}),
    ("a(n) = Sum_{k=1..n} binomial(n,k)*binomial(n,k-1)/n for n >= 1", {}),
    ("a(n+1) = Sum_{k=0..floor(n/2)} binomial(n,2*k)*2^(n-2*k)*a(k)", {}),
    ("a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k) for n >= 1", {}),
    ("a(n) = hypergeom([1-n, 0-n], [2], 1)", {}),
    ("a(n) = Sum_{k=0..n+1} n!/(k!*(k+1)!*(n-2*k)!)", MOTZKIN),
    ("a(n) = [x^n] (1-x^2)*(1+x+x^2)^n", MOTZKIN),
    ("a(n) = Sum_{k=0..n} Sum_{j=0..k} C(n,k)*C(k,j)*C(n-1,k)*(-1)^j*2^(k-j)/(k+1)", {}),
    ("T(n,k) = binomial(n,k)*binomial(n,k-1)/(n+0) for 1 <= k <= n", PEAKS),
    ("a(n) ~ 1*4^n/(sqrt(Pi)*n^(3/2))", {}),
    ("a(n) ~ 3^(n+3/2)/(2*sqrt(Pi)*n^(3/2))", MOTZKIN),
    ("a(n) ~ (1+(-1)^n)*2^(n+1/2)/(sqrt(Pi)*n^(3/2))", {"length": "n"}),
    ("a(n) ~ 2^(n+1/2)/sqrt(Pi*(n+1))", {"length": "n", "end": "any"}),
    ("a(n) ~ ((1+sqrt(5))/2)^(2*n-1)/sqrt(5)", {"changes": {"ceiling": 3}}),
]
LATE = [" + floor(n/35)", " + binomial(n,33)", " + 0^abs(n-37)", " + mod(n,1)", "*(n-36)/(n-36)"]
FAMILIES = [{"ceiling": 7}, {"ceiling": 17}, {"floor": -1}, {"forbid": ["U U U U U"]}]
ROWS = plain_rows()


def mutant(seed):
    """With its text, which for a law is also read by Python."""
    random = Random(seed)
    while True:
        original, keys = random.choice(ORIGINALS)
        text, keys, choice = original, deepcopy(keys), random.random()
        if choice < 0.2:
            keys["changes"] = keys.get("changes", {}) | random.choice(FAMILIES)
        elif choice < 0.3 and "~" not in text:
            text = re.sub("( for .*)?$", lambda end: random.choice(LATE) + end[0], text, count=1)
        else:
            text = change_a_number(random, text)
        try:
            return about(text, **keys), text
        except InputError:
            continue


def law_seems_true(statement, text):
    """By Richardson's extrapolation of the ratio, for even and for odd n."""
    code = re.sub(r"\d+", r"mpf(\g<0>)", text.partition("~")[2]).replace("^", "**")
    names = {"mpf": mpmath.mpf, "sqrt": mpmath.sqrt, "Pi": mpmath.pi}
    for parity in (0, 1):
        sizes = (100 + parity, 200 + parity)
        counts = [term(statement.formula.sequences["a"], n, ROWS) for n in sizes]
        values = [eval(code, names, {"n": mpmath.mpf(n)}) for n in sizes]
        if not all(counts) or not all(values):
            if any(counts) or any(values):
                return False
        elif abs(2 * counts[1] / values[1] - counts[0] / values[0] - 1) > 0.002:
            return False
    return True


def judge(seed):
    """The verdict on one mutant. Raises if it is wrong."""
    claim, text = mutant(seed)
    statement = claim.statement
    if isinstance(result := result_or_reason(claim), str):
        return result
    if result.certificate:
        check(statement, result.certificate)
    if result.verdict == "unknown":
        return "unknown"
    if isinstance(statement, Asymptotic):
        right = law_seems_true(statement, text) == (result.verdict == "proved")
    else:
        found = result.counterexample and result.counterexample.n
        bound = 16 if isinstance(statement, CellIdentity) or text.count("Sum") > 1 else 45
        first = first_failure(statement, max(bound, found or 0), ROWS)
        right = (first and first.n) == found
    if not right:
        raise AssertionError(f"mutant {seed} is wrongly {result.verdict}: {text}")
    return result.verdict
