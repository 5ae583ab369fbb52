"""Text that is easy to misread gets its right verdict, or an error that shows both readings."""

import json

import pytest
from support import about, checked, claim, decided

from solver import InputError

C = "(1-sqrt(1-4x))/(2x)"
CLOSED = "binomial(2n,n)/(n+1)"
STEP = "(4n-2)*a(n-1)/(n+1)"
MOTZKIN_RULE = "T(n,m) = T(n-1,m-1) + T(n-1,m) + T(n-1,m+1)"


@pytest.mark.parametrize(
    ("true", "false"),
    [
        # Text that looks as if it could be dropped.
        ("(2x) A(x) = 1 - sqrt(1-4x)", f"(2x) A(x) = {C}"),
        ("(2n) a(n) = 2n*" + CLOSED, f"(2n) a(n) = {CLOSED}"),
        ("A’ = A^2/(1-2x*A)", "A’ = 1 + x*A^2"),
        ("G.f.: .5*(1-sqrt(1-4x))/x", f"G.f.: .1*{C}"),
        ("G.f. = 1 + x*A^2 = A", "G.f. = x*A^2 + 2 - A = 1 = A"),
        ("[x^3] A(x) = 5", "[x^3] A(x) = 5x^3"),
        (f"Sum_{{n>=1}} a(n)*x^n = {C} - 1", f"Sum_{{n>=1}} a(n)*x^n = {C}"),
        ("A = 1 + x + O(x^2)", "A = 1 + x + x^(3/2) + O(x^2)"),
        ("A = 1 + ...", "A = 1/x + ..."),
        (
            "a(n) = Sum_{k>=0} binomial(n-1,k)*binomial(n+1,k+1)/(n+1)",
            "a(n) = 0^n + Sum_{k>=0} binomial(n-1,k)*binomial(n+1,k+1)/(n+1)",
        ),
        (
            f"For n > 0, a(n) = {STEP} if n is odd, otherwise a(n) = binomial(2n,n-1)/n",
            f"For n > 0, a(n) = {STEP} if n is odd, otherwise a(n) = binomial(2n,n-1)/2",
        ),
        ("(2.3) A(x) = 1 + xA(x)^2", "(2.3)*A(x) = 1 + xA(x)^2"),
        (f"A(x) = {C} is the g.f. of A000108", f"A(x) = {C} is the g.f. of A001006"),
        ("CoefficientList[InverseSeries[Series[x-x^2,{x,0,30}],x]/x,x]",
         "CoefficientList[InverseSeries[Series[x-x^2,{x,0,30}],x],x]"),
        (f"1. G.f.: {C}", f"1. G.f.: x*{C}"),
        ("2.1. (n+2)a(n+1) = (4n+2)a(n)", "2.1. (n+2)a(n+1) = (4n+1)a(n)"),
        (f"a(n) = {CLOSED}*1^n (2.1)", f"a(n) = {CLOSED}*1^n*(2.1)"),
        ("a(0) = 1. a(2n) mod 2 = 0.", "a(0) = 1. a(2n+1) mod 2 = 0."),
        (r"a_n = {2n \choose n}/(n+1)", r"a_n = {2n \choose n-1}/(n+1)"),
        (r"a_{2n+2} \equiv 0 \pmod{2}", r"a_{2n+2} \equiv 0 \pmod 4"),
        (f"CoefficientList[Series[2*{C},{{x,0,9}}],x]/2",
         f"2 CoefficientList[Series[{C},{{x,0,9}}],x]"),
        ("G.f.: 1/(1-x/(1-x/(1-x/(1-...)))) = 1 + x + 2x^2 + ....",
         "G.f.: 1/(1-x/(1-x/(1-x/(1-...)))) = 1 + x + 2x^2."),
        ("a(n) = 14, 5, 2 for n = 4, 3, 2", "a(n) = 2, 5, 14 for n = 4, 3, 2"),
        (r"A(x) = 1 \\ \quad + xA(x)^2 = 1/(1-xA(x))", r"A(x) = A(x) \quad + A(x) = A(x)"),
        ("a(n) = Sum_{k=0..n} [x^k] (1+x)^n * [x^(n-k)] (1+x)^n/(n+1)",
         "a(n) = [x^(2n)] (1+x)^n * [x^n] (1+x)^n/(n+1)"),
        ("a_n = [x^n] (1-x)*(1+x)^(2n)", "a_n = [x^n] (1+x)^(2n)"),
        (f"a(n) = (-3)^(1/2)*(-3)^(-1/2)*{CLOSED}", f"a(n) = -(-3)^(1/2)*(-3)^(-1/2)*{CLOSED}"),
        ("a(n) = (-4)^n*sqrt(Pi)/(Gamma(1/2-n)*(n+1)!)",
         f"a(n) = {CLOSED} + n*sqrt(Pi)/Gamma(1/2-n)"),
        (f"a(n) = {CLOSED}*LegendreP(n-1,1)", f"a(n) = {CLOSED}*LegendreP(n-1,1) + C(0,n)"),
        (f"a(n) = {CLOSED}*(n - ChebyshevU(n-2,1))", f"a(n) = {CLOSED}*ChebyshevU(n-1,1)/max(n,1)"),
        # Helpers.
        (f"d = x + d^2; G.f.: d/x, where d = x*{C}", f"d = x + d^2; G.f.: d, where d = x*{C}"),
        ("G = 1 + x*G + x*G(S-1), where S = 1 + x*S^2", "G = 1 + x*G(S-1), where S = 1 + x*S^2"),
        ("G.f.: 1 + x*C^2, where C = C(x) is the g.f. of A000108",
         "G.f.: 1 + x*C^2, where C = C(x) is the g.f. of A001006"),
        ("G.f.: G/x, where G = Sum_{n>=0} a(n)*x^(n+1)", "G.f.: G, where G = Sum_{n>=0} a(2n)*x^n"),
        ("G - G^2 = x, where G(x) = Sum_{n>=0} a(n)*x^(n+1)",
         "G(x) = 1 + x*G(x)^2, where G(x) = Sum_{n>=0} a(n)*x^(n+1)"),
        ("G.f.: 1/g, where g = 1 - x^2/(x*g)", "G.f.: g/x, where g = 1 - x^2/(x*g)"),
        ("A = 1/g, where g = 1 - x*A/(g*A)", "A = g/x, where g = 1 - x*A/(g*A)"),
        ("G.f.: Q, where Q = (1 - 1/Q)/x, Q(0) = 1", "G.f.: 1/Q, where Q = (1 - 1/Q)/x, Q(0) = 1"),
        ("G.f.: 1/g, where g = 1 - x/g", "G.f.: g/x, where g = 1 - x/g"),
        ("A(-x) = -R(-x)/x where R(z) = Series_Reversion(z - z^2)",
         "A(x) = 2*R(2x)/x where R(z) = Series_Reversion(z - z^2)"),
        ("A(x^2) = 1 + u(x^2) where u(z) = small_roots(y - z*(1+y)^2)",
         "A(x) = 1 + u(x^2) where u(z) = small_roots(y - z*(1+y)^2)"),
        ("A(x^2) = f(x^2) where f(x) = 2/(1+P), P = sqrt(1-4x)",
         "A(x) = f(x^2) where f(x) = 2/(1+P), P = sqrt(1-4x)"),
        ("a(n) = Sum_{k=0..n} f(k)/(n+1) where f(j) = Sum_{k=j..j} binomial(n,j)*binomial(n,k)",
         "a(n) = Sum_{k=0..n} f(k)/(n+1) where f(j) = Sum_{k=0..0} binomial(n,j)^2*(1+j-k)"),
        ("G.f.: 1 + x*g(x)^2, where g(x) = 1 + x*g(x)^2, g(0) = 1.",
         "G.f.: g(x), where g(x) = 1 + x*g(x)^2, g(x) = 1/(1-x)."),
        ("G.f.: (1-g)/x where g = x + g^2, g(0) = 1", "G.f.: g/x where g = x + g^2, g(0) = 1"),
        ("G.f. A(x) satisfies P = 0 where P = Q + 1, Q = x*A^2 - A",
         "G.f. A(x) satisfies P = A where P = Q + 1, Q = x*A^2 - A"),
        # Ranges.
        (f"a(n) = {CLOSED}. For n >= 1, a(n) = {STEP}.",
         f"a(n) = n!. For n <= 2, a(n) = {CLOSED}."),
        (f"a(n) = {STEP} for n >= 1. Otherwise a(n) = 1.",
         f"a(n) = {CLOSED} for n >= 2, otherwise a(n) = 1. a(n) = n!."),
        (f"a(n) = 1 if n = 0, else {STEP}", f"a(n) = 1 if n <= 2, else {STEP}"),
        (f"a(n) = {CLOSED} + (1 + (-1)^n) for n odd", f"a(n) = {CLOSED} + (1 + (-1)^n) for n even"),
        (f"a(n) = {CLOSED} + mod(n,3) if mod(n,3) = 0",
         f"a(n) = {CLOSED} + mod(n,3) if n = 1 (mod 3)"),
        (f"a(0) = 1; thereafter a(n) = {STEP}",
         f"a(2) = a(1) + a(0); a(n) = {CLOSED} + binomial(2,n)"),
        (f"a(n) = {STEP} starting with n = 1", "a(n) = n starting with n = 1"),
        ("a(n) = f(n) where f(j) = (4j-2)*a(j-1)/(j+1)", "a(n) = f(n) where f(j) = 2*a(j-1)"),
        ("a(n) = Sum_{0<=k<n} a(k)*a(n-1-k) for n > 0",
         "a(n) = Sum_{0<k<n} a(k)*a(n-1-k) for n > 0"),
        (f"For n even\na(n) = {CLOSED} + mod(n,2)\nFor n odd\na(n) = {CLOSED}*mod(n,2)",
         f"For n odd\na(n) = {CLOSED} + mod(n,2)\nFor n even\na(n) = {CLOSED}*mod(n,2)"),
        (f"a(n) = {CLOSED} + mod(n,2)\nfor n even\na(n) = {CLOSED}*mod(n,2)\nfor n odd",
         f"if n is odd\na(n) = {CLOSED} + mod(n,2)\nif n is even\na(n) = {CLOSED}*mod(n,2)"),
        # Ends of statements, and other things that are no product.
        ("a(0) = 1\n(n+1)*a(n) = (4n-2)*a(n-1)", "a(2) = 2\na(1) = 2"),
        ("a(0) = 1\n-(n+1)*a(n) + (4n-2)*a(n-1) = 0", "a(0) = 2\n-(n+1)*a(n) + (4n-2)*a(n-1) = 0"),
        ("a[0] == 1 && (n+1) a[n] == (4n-2) a[n-1]", "a[2] == 2 && a[1] == 2"),
        ("A^2(x*A(x)) = A(x*A(x))^2", "A^2(x*A(x)) = x*A(x)^3"),
        ("A'^2(x) = A'(x)^2", "A'^2(x) = x*A'(x)^2"),
        ("a(n) = Sum_{k=0..n} f^2(k)/(n+1) where f(k) = binomial(n,k)",
         "a(n) = Sum_{k=0..n} f^2(k) where f(k) = binomial(n,k)"),
    ],
)  # fmt: skip
def test_each_reading_has_a_true_and_a_false_case(true, false):
    assert checked(about(true)).verdict == "checked"
    assert checked(about(false)).verdict == "refuted"
    assert (
        about(about(true).reading.canonical[0]).reading.canonical == about(true).reading.canonical
    )


@pytest.mark.parametrize(
    ("formula", "first", "second"),
    [
        ("(1-sqrt(1-4x))/2x", "/(2*x)", "/2)*x"),
        ("(1-(1-4x)^1/2)/(2x)", "^(1/2)", ")/2"),
        ("(1 +- sqrt(1-4x))/(2x)", "two signs", "one sign"),
        (f"G.f.: {C} (2)", "factor", "equation number"),
        ("G.f. - 1 = x*A^2", "A(x) - ", "A(x) = - "),
        ("A(x) = 1 + x*A^{(2)}(x)", "A(x)^2", "derivative"),
        ("G.f.: c(x*c(x)) where c = " + C, "c*(x*c(x))", "substitution"),
        ("G.f.: 1/(1-x*P(1)), where P = 1+x", "P*(1)", "value"),
        ("A = 1 + xA^2 [12]", "factor", "citation"),
        ("A = 1 + xA^2 \\, (2)", "factor", "equation number"),
        ("a(n) = b(n+1), where b(n) = 2^n for n even", "the equation", "for b"),
        (f"For n >= 1,\na(n) = {STEP}\na(n) = binomial(2n,n-1)/n", "alone", "both"),
        ("a(2) != 2", "factorial", "is not"),
        ("a(n) = 2n!/(n!*(n+1)!)", "(2n)!", "2*n!"),
        ("a_n = 2a_n-1", "a(n-1)", "a(n)-1"),
        ("a(n) = Product_{k=1..n} (4k-2) / (n+1)!", "((4k-2) / (n+1)!)", "(4k-2)) / (n+1)!"),
        ("a(n) = binomial(2n,n-1)/n, a(n) = 0*n + Catalan(n) for n >= 1", "alone", "both"),
        ("a(n) = Sum_{n=0..3} p where p = 2^n", "at the index", "outside the sum"),
        ("a(n) = C(2n,n) -\n- C(2n,n+1)", "one minus", "two signs"),
        (f"a(n) = {CLOSED} + 1 \\\\ - 1", "LaTeX", "PARI"),
        ("2*(1−2x)^−1/2", "^(-1/2)", ")/2"),
        ("(1-(1-4*x)**1/2)/(2*x)", "^(1/2)", ")/2"),
        ("a(n) ~ 4^n/(sqrt(Pi)*n^3/2)", "^(3/2)", ")/2"),
        ("a(n) = 8^n*2^-2n", "^(-2*n)", "^-2*n"),
        ("aₙ = (4n−2)/(n+1)·aₙ-1", "in the index", "outside"),
        ("G(x) = Sum_{n>=0} a(n)*x^(n+1) = x + G(x)^2", "the g.f.", "a new series"),
        ("(1 - (1-4x)^1 / 2)/(2x)", "^(1/2)", ")/2"),
        ("(1-4x)⁻¹/2", "^(-1/2)", ")/2"),
        ("(1−4x)−1/2", "exponent", "difference"),
        ("a(n) = 1 if n = 2 or n is odd and n < 2", "both", "more cases"),
        ("a(n) = n for n = 0, 2 and n >= 2", "both", "more cases"),
        ("a(n) == 1/2 (mod 3) for n odd", "fraction", "inverse"),
        ("Sum_{k>=0} (-1)^k*binomial(n-k,k)*a(n+1-k) = n+2", "turns negative", "longer"),
        ("G.f. A(x) = Sum_{n>=0} a(n)*x^(n+1) satisfies A = x + A^2", "the g.f.", "a new series"),
        ("C(z) = 1 + Sum_{n>=0} a(n)*z^n = 1 + 2/(1+sqrt(1-4z))", "the g.f.", "a new series"),
        ("a(n) = 2^n (2)", "factor", "equation number"),
        ("a(n) = 2^n (3) for n >= 0", "factor", "equation number"),
        (f"2.1 a(n) = {CLOSED}", "factor", "item number"),
        (f"1: a(n) = {CLOSED}", "value", "item number"),
        (f"G.f.: {C}, 3", "value", "item number"),
        (f"Conjecture - a(n) = {CLOSED}", "minus", "dash"),
        ("- (n+1)a(n) = (4n-2)a(n-1)", "minus", "dash"),
        ("a(2) = 2 a(1) = 2", "product", "new equation"),
        ("a(n) = (2n n)/(n+1)", "binomial(2n, n)", "2n*n"),
        (f"a(n) = {CLOSED} + {{n/2}} - n/2", "floor", "(n/2)"),
        ("A = 2/(1+(1-4x)½)", "^½", "*½"),
        ("A_x = A^2/(1-2xA)", "A(x)", "derivative"),
        (f"G.f.: f(C-1), where C = {C} and f = 1 + x", "product", "substitution"),
        ("G.f.: f(C-1)^2, where C = 1 + x*C^2 and f = 1 + x", "product", "substitution"),
        ("G.f.: P(x)*P(1+x), where P = 1 + x", "product", "substitution"),
        ("G.f.: C(u), where C = 1 + x*C^2, u = x", "product", "substitution"),
        ("A = 2\n-x*A^2 = 1 - A", "chain", "two equations"),
    ],
)
def test_an_ambiguity_shows_both_readings(formula, first, second):
    with pytest.raises(InputError, match="ambiguous") as error:
        about(formula)
    one, _, other = str(error.value).split("\n")[0].partition(", or ")
    assert (first in one, second in other) == (True, True)


@pytest.mark.parametrize(
    ("formula", "problem"),
    [
        ("Catalan(n) = C(n)", "unknown name C"),
        (f"C(x) = {C}. G.f.: 1/sqrt(1-4x) = 1/(1-2*x*C(x)).", "a helper"),
        ("G.f.: 1/sqrt(1-4x) = g/(2-g). g = 1 + x*g^2.", "a helper"),
        ("G.f.: 1/Q(0), where Q(0) = 1 - 2x/Q(1) and Q(k) = 1 - x/Q(k+1)", "all alike"),
        ("G.f.: Q(0) = 1/(1 - 2x*Q(1)), where Q(k) = 1/(1 - x*Q(k+1))", "all alike"),
        (r"a(n) = binomial(2*n, n) \ (n+1)", "a quotient"),
        (r"a_n = \sum_{k=0}^n \binom{n}{k}^22^k", "ambiguous"),
        ("a_n = a_12^n", "ambiguous"),
        (f"a(n) = {CLOSED} + binomial(n,16)/Pochhammer(n+2,15-n)", "negative length"),
        (f"a(n) = {CLOSED} + 0^n/Pochhammer(3,n-1)", "at n = 0"),
        ("a(n) = 4^½n", "ambiguous"),
        ("a(n) = 4^½(2n)", "ambiguous"),
        ("a[n_] := Sum[Binomial[k,n-k], {k, Max[0,n/2], n}]", "steps of 1"),
        ("a(n) = f(max(0,n/2)), where f(m) = sum(k=m, 2*m, k)", "steps of 1"),
        ("aₙ ∼ 4ⁿ/(√π·n^1½)", "ambiguous"),
        ("aₙ ∼ 4ⁿ/(π½·n^(3/2))", "ambiguous"),
        (r"\frac{a_{n+1}}{a_n} \sim 4~\frac{4n+2}{n+2}", "a space"),
        (f"a(n) = {CLOSED} — ( 3 )", "an equation number"),
        (f"(3) — a(n) = {CLOSED}", "an equation number"),
        (f"a(n) = binomial(2n,n) = 1 if n = 0, otherwise {STEP}", "the whole chain"),
        (f"a(n) = {CLOSED} + f(1/2), where f(u) = sum(k=u, u, k)", "steps of 1"),
        ("a(n) = Product_{k=-(n-1)/2..(n-1)/2} 2", "steps of 1"),
        ("a_n = (2n)!/(n!(n+1)!) — (3), n ≥ 0", "an equation number"),
        ("A(x) = 1 + xA(x)²   (2·3)", "an equation number"),
        ("(2·3)   A(x) = 1 + xA(x)²", "an equation number"),
        ("(n+2)~a_{n+1} = (4n+2)~a_n", "a space"),
        ("a_n = 1 n = 0", "a new equation"),
        ("a[n_] := 4^n Product[k, {k, 1/2, n - 1/2}]/(n+1)!", "steps of 1"),
        ("a(n) = sum(k=n/2, n, binomial(k, n-k))", "steps of 1"),
        (f"a(n) = {CLOSED} + JacobiP(-n-1,0,0,3)", "negative degree"),
        ("A(x) = 2 + xA(x)² — (1)", "an equation number"),
        (f"a(n) = {CLOSED} – [12].", "a citation"),
        (f"$a_n = {CLOSED}$ — 1838", "a dash"),
        (f"a(n) = {CLOSED} + 1/Pochhammer(n+2,-1)", "negative length"),
        (f"a(n) = {CLOSED} + Sum_{{k=-n..-1}} sqrt(Pi)/Gamma(k+1/2)", "negative length"),
        ("a(2n) = binomial(4*n,2*n)/(2*n+1), otherwise 0", "which terms"),
        (r"a_n \sim 0.56419\left(2\right) 4^n n^{-3/2}", "an error bar"),
        (r"a_n \sim 0.5642(0.0005) 4^n n^{-3/2}", "an error bar"),
        (r"$a_n = \frac{1}{n+1}\binom{2n}{n}$ [4, 7].", "citations"),
        ("A(x) = 1 + xA(x)² [4–7].", "citations"),
        ("$a_0 = 1$\n- $a_1 = 1$", "a dash or bullet"),
        (r"$a_n = \binom{2n}{n}/(n+1)$$^2$", "a footnote"),
        (r"(2)\ a_n = \frac{2}{n+1}\binom{2n}{n}", "an equation number"),
        (r"a_n = \frac{1}{n+1}\binom{2n}{n}    (2–3)", "an equation number"),
        ("A(x) = 1 + (A^2)(x)", "at this argument"),
        ("A(x) = (f+g)(x), where f(x) = 1 and g(x) = x*A(x)^2", "at this argument"),
        (r"\lim_{n\to\infty} a_{n+1}/a_n = 2.000(2)", "an error bar"),
        ("a_2 = 2a_1\n + a_0 = 1", "the chain"),
        (r"A(x) = \frac{1}{2x} \quad (1-\sqrt{1-4x})", "new statement"),
        (f"a(n) = if(n<1, 1, {STEP})", "after its value"),
        (r"a(3) = 2{\frac{1}{2}} a(2)", "ambiguous"),
        (r"{C_n}\left( 2 \right) = \frac{2}{n+1}\binom{2n}{n}", "a function C_n"),
        (r"C_2{\left(n\right)} = 2n", "a function C_2"),
        ("C_2^2 (n) = 4n", "a function C_2"),
        (r"\mathrm{C}_n = (n+1)C_n", "one name C"),
        ("M_0(x) = x", "ambiguous"),
        ("f_0 = 1 + z f_0^2", "a plain letter"),
        ("C_2(n) = 2n", "a function C_2"),
        ("M_n(0) = 0", "a function M_n"),
        ("C(x) = 1 + x𝒞(x), where 𝒞(x) = C(x)^2", "one name C"),
        ("a_n ~ 4ⁿ √2/(2πn³)", "ambiguous"),
        (r"a_n \sim 4^n n^{-3\frac{1}{2}}/\sqrt{\pi}", "ambiguous"),
        ("a_n ~ 0·564 × 4ⁿ n^(-3/2)", "the decimal"),
        (r"a_{n+1} = \frac{4{n + 2}}{n+2} a_n", "no brackets"),
        (r"C\left( x \right) = 1 + {C^2}\left( x \right)", "no braces"),
        ("A(x) = 1 + x{A}(x)^2", "no braces"),
        (r"A(x) = 1 + xA{\left( x \right)^2}", "no braces"),
        (r"a_n = \left(\!\left({2n \choose n}\right)\!\right)", "multiset"),
        ("A(x) = (1 − x − √x² − 6x + 1)/(2x)", "a power of the root"),
        ("A(x) = (1 − x − √(1+x)(1−3x))/(2x²)", "ambiguous"),
        ("A(x) = (1 − 4x)−½", "the exponent"),
        ("A(x) = 1 + xA^{[2]}(x)", "an iterate"),
        ("a_n ∼ 4ⁿ/√π · n−3/2", "the exponent"),
        ("aₙ = 2ⁿ⁻⁴ · 2 ³√4", "the root"),
        ("a(n) = 2² ⁿ", "one exponent"),
        ("a(n) = (2n + 3 + (−1)n)/4", "ambiguous"),
        ("C(x) = (1 − xC(x))−1", "the exponent"),
        ("a(n) = 3.2^(n-1)", "ambiguous"),
        ("a_n = [2^{-1}n] + 1", "floor"),
        ("A^{(2)} = 1/(1-2x)^2", "a derivative"),
        (r"a_n = \left(\!\!\binom{2n}{n}\!\!\right)", "multiset"),
        (r"a_n = \left(\!{2n \choose n}\!\right)", "multiset"),
        (f"a(n) = {STEP} for n >= 1, 2, 3, ...", "which terms"),
        ("a(n+1) = C(2n+2,n)/(n+1), 1, 2, 5, 14, ...", "which terms"),
        (f"a(n) = {CLOSED} for n = 1, 3, ..., 8", "cannot read the condition"),
        (r"a(n) = binomial(2*n, n)\(n+1)", "a quotient"),
        ("a(n+1) = a(n)*(2n+1)/([½n]+1)", "floor"),
        ("a(n+1) = a(n)*(2n+1)/([0.5*n]+1)", "floor"),
        ("a(n) = Sum_{k=1..n} [n/k]", "floor"),
        (r"a_{n+1} = \frac{2n+1}{\left\{\frac{n}{2}\right\}+1} a_n", "floor"),
        (r"a_n = \{n/2 + 1/2\}", "floor"),
        (r"C_n = \frac{1}{2n+2}\binom{2n}{n}\;\;\;(2)", "an equation number"),
        (r"C_n = \frac{1}{2n+2}\binom{2n}{n}\,\left(2\right)", "an equation number"),
        (r"a_n = \binom{2n}{n}^22(n+1)", "ambiguous"),
        (r"a_n = \sqrt23^n", "ambiguous"),
        ("G.f.: Q(0), where Q(k) = 1/x - 1/(x*Q(k+1))", "continued fraction"),
        ("G.f.: 1 + Q(0)/x, where Q(k) = 1/x - 2 - 1/Q(k+1)", "continued fraction"),
        (f"G.f.: c(x^2), where c(z) = {C}", "has no z in it"),
        ("a(n) + a(-n-1) = a(n) for all n in Z.", "more negative n"),
        ("a(n) = A000984(n), where A000984(n) = binomial(2n,n)/(n+1)", "is 2, and not 1"),
        ("G.f.: 1/(1-x/(1-x/(1-2x/(1-2x/(1-...)))))", "did not expect"),
        (f"Exp g.f.: {C}", '"Exp" is not read'),
        (f"A001006 g.f.: {C}", '"A001006" is not read'),
        (f"x*C(x)^2 - C(x) + 1 = 0, where C(x) = {C}", "says nothing"),
        (f"(n+1)*C(n) = (4n-2)*C(n-1), where C(n) = {CLOSED}", "says nothing"),
        ("a(n) = Sum_{k=0..n} b(k), where b(0) = 1, b(n) = 2^(n-1)", "has only one"),
        ("G.f.: x*C^2 = C - 1", "unknown name C"),
        ('A"(x) = 1 + x*A(x)^2', "cannot read"),
        ("G.f.: (1-sqrt(1-4x))\n(1/(2x))", "new statement"),
        ("G.f.: (2\n(1+sqrt(1-4x))^-1)", "does not multiply"),
        ("a(n) = binomial(2n.n)", "did not expect"),
        ("a(n) = 0 if a(n-1) = 0", "cannot read the condition"),
        ("a(n) = 1 for n > 3 and n < 2", "empty"),
        ("A(x^3) = g(x^2) where g(t) = 1 + x*t*g(t)^2", "one variable"),
        (f"A(x) = {C} is the g.f. of the partial sums", "may change what is claimed"),
        (f"Sum_{{n>=0}} A(n)*x^n = {C}", "not one of its terms"),
        (f"CoefficientList[Series[{C} + 1, {{x,0,20}}], x] - 1", "gives a list"),
        (f"1/CoefficientList[Series[1/({C}), {{x,0,20}}], x]", "gives a list"),
        ("a(n) = binomial(2n,n)/c, where c = 1 if n = 0, n+1 otherwise", "has no cases"),
        (f"a(n) = {CLOSED} - 1 (mod 7) + 1", "mod needs brackets"),
        ("a(n) = C(n), where C(n) is the n-th odd Catalan number A000108", "unknown name"),
        ("(0.5) a(n) = a(n-1)", "ambiguous"),
        ("C_n = C_{2n}^{n} - C_{2n}^{n-1}", "ambiguous"),
        ("G.f.: c(x) where c(x) is the g.f. of Motzkin numbers A000108", "ambiguous"),
    ],
)
def test_what_has_no_clear_meaning_is_refused(formula, problem):
    with pytest.raises(InputError, match=problem):
        about(formula)


@pytest.mark.parametrize(
    ("family", "formula", "verdict"),
    [
        ("classic-dyck", "G(1) = F(x,1) where G(y) = F(x,y)", "proved"),
        ("classic-dyck", "F(x,y) = G(0) where G(y) = F(x,y)", "refuted"),
        ("classic-dyck", "F(x,y) = G(1/y) where G(y) = F(x,y)", "refuted"),
        ("classic-grand-dyck", "F(x,-1) = 1/(1+2x)", "checked"),
        ("classic-grand-dyck", "[y^0] F(x,y) = 1/sqrt(1-4x^2)", "proved"),
        ("classic-grand-dyck", "[y^0] F(x,y) = 1/(1-x(y+1/y))", "refuted"),
        ("classic-dyck", "(1+y)*F(x,y) = 1", "refuted"),
    ],
)
def test_series_in_two_variables(family, formula, verdict):
    assert decided(claim(family=family, formula=formula)).verdict == verdict


def test_a_claim_does_not_change_a_helper_of_its_file():
    def with_helpers(formula, *where):
        return claim({"where": list(where)}, sequence="Catalan", formula=formula)

    with pytest.raises(InputError, match="ambiguous"):
        with_helpers("G.f.: (1-R)/(2x) + 0*P, where P = 1-4x", "P = 1-2x", "R = sqrt(P)")
    assert (
        checked(with_helpers("G.f.: (1-sqrt(P))/(2x), where P = 1-4x", "P = 1")).verdict
        == "checked"
    )
    assert (
        checked(with_helpers("G.f.: (P-R)/(2x), where P = 1", "R = sqrt(P-4x)")).verdict
        == "checked"
    )


@pytest.mark.parametrize("t", "ty")
def test_a_letter_before_x_may_be_the_size_of_a_family(t):
    keys = {"family": "classic-grand-dyck", "formula": f"F({t},x) = 1/(1 - {t}(x + 1/x))"}
    with pytest.raises(InputError, match="variables = "):
        claim(**keys)
    assert checked(claim(**keys, variables={t: "n", "x": "end"})).verdict == "checked"


@pytest.mark.parametrize("formula", ["1/(1-x(z+1/z))", "F(t,z) = 1/(1-t(z+1/z))"])
def test_z_beside_another_letter_need_not_be_the_size_of_a_family(formula):
    with pytest.raises(InputError, match="variables = "):
        claim(family="classic-grand-dyck", formula=formula)


def rules(*texts):
    return claim(family="classic-motzkin", recurrence=["T(0,0) = 1", *texts])


def test_an_index_does_not_capture_the_height():
    assert decided(rules("T(n,k) = Sum_{m=-1..1} T(n-1,k+m)")).verdict == "proved"
    assert decided(rules("T(n,k) = Sum_{m=k-1..k+1} T(n-1,k)")).verdict == "refuted"


@pytest.mark.parametrize("late", ["T(3,1) = 999", "T(n,0) = 1", "T(0,0) = 2", "T(n,-1) = 1"])
def test_a_rule_that_can_never_apply_is_an_error(late):
    with pytest.raises(InputError, match="can never apply"):
        rules(MOTZKIN_RULE, late)


def test_a_rule_for_a_late_row_is_compared():
    found = checked(rules("T(40,0) = 1", MOTZKIN_RULE)).counterexample
    assert (found.n, found.m) == (40, 0)


def test_a_zero_outside_the_region_is_reported_as_ignored():
    assert rules("T(n,-1) = 0", MOTZKIN_RULE).reading.ignored == ("T(n,-1)",)


def test_a_stride_is_proved_and_refuted_at_the_claims_own_n():
    assert decided(about("a(n) = 0 if mod(n,2) = 1", length="n")).verdict == "proved"
    even = "a(n) = Catalan(n/2) for n even"
    assert decided(about(even, length="n")).verdict == "proved"
    assert decided(about(even, length="n", changes={"ceiling": 20})).counterexample.n == 42


def test_a_sequence_may_have_the_name_of_a_keyword():
    sequences = {name: {"family": "classic-dyck", "length": "2n"} for name in ("all", "my-dyck")}
    one = claim({"sequences": sequences}, sequence="Catalan", formula="a(n) = all(n) = my-dyck(n)")
    assert decided(one).verdict == "proved"


def test_any_name_of_the_claims_sequence_stands_for_it():
    rule = "(n+2)*A000108(n+1) = (4n+2)*A000108(n)"
    assert decided(claim(sequence="Catalan", formula=rule)).verdict == "proved"


def test_the_largest_factorial_is_read():
    assert checked(about(f"a(n) = 10000!/10000!*{CLOSED}")).verdict == "checked"


def test_the_reading_is_shown_with_its_range_and_what_was_ignored(lacepath, write):
    text = f"Conjecture: a(n) = {STEP}. - _A. Name_, Nov 24 2012"
    path = write(f'[claims.c]\nsequence = "Catalan"\nformula = "{text}"')
    canonical = "a(n) = (4*n - 2)*a(n - 1)/(n + 1) for n >= 1"
    lines = lacepath("prove", path).stdout.splitlines()
    assert lines[2:4] == [
        f"    read as: {canonical}",
        '    ignored: "Conjecture:", "- _A. Name_, Nov 24 2012"',
    ]
    assert json.loads(lacepath("prove", path, "--json").stdout)["claims"][0]["reading"] == {
        "canonical": canonical,
        "range": "for n >= 1",
        "ignored": ["Conjecture:", "- _A. Name_, Nov 24 2012"],
    }


@pytest.mark.parametrize("command", ["verify", "prove"])
def test_expecting_a_proof_is_not_met_by_a_check(lacepath, write, command):
    head = '[claims.c]\nsequence = "Catalan"\nexpect = "proved"\n'
    assert lacepath(command, write(head + "terms = [1, 1, 2]")).returncode == 1
    assert lacepath(command, write(head + 'formula = "A = 1 + xA^2"')).returncode == 0


def test_a_failed_equals_names_both_sequences():
    found = checked(claim(sequence="Catalan", equals="Motzkin")).counterexample
    assert found.reason == "Catalan has 5 where Motzkin has 4"
