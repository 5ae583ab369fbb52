"""exp, log, endless sums and trigonometric roots in generating functions."""

import pytest
from support import checked, claim, decided

from solver import InputError

COMPARED = [
    "G.f.: exp(Sum_{{n>=1}} binomial(2n,n)*x^n/({}*2*n))",
    "G.f.: exp(Sum_{{k>=1}} A000984(k)*x^k/({}*2*k))",
    "log(A(x)) = {}*Sum_{{n>=1}} C(2*n-1,n)*x^n/n",
    "A(x) = Sum_{{n>=0}} x^n*A(x)^({}*n)",
    "A(x) = Sum_{{k>=0}} A001006(k)*x^(k+1)/(1-x)^(k+1) + {}",
    "A(x) = Sum_{{n>=0}} x^n*Sum_{{k=0..n}} (C(n,k)^2 - {}*C(n,k)*C(n,k+1))",
    "A(x) = Sum_{{n>=0}} (1-x)^(n+1)*x^n*A(x)^n*Sum_{{k>=0}} C(n+k,k)*({}*x)^k",
    "A(x)*Sum_{{n>=0}} x^(n*(n+1)/2)/Product_{{j=1..n}} (1-x^j) = "
    "A(x)*Sum_{{n>=0}} x^({}*n)*Product_{{j=1..n-1}} (1+x^j)",
]


@pytest.mark.parametrize("text", COMPARED)
def test_what_is_not_algebraic_is_compared_and_never_proved(text):
    true, false = (claim(sequence="catalan", formula=text.format(value)) for value in (1, 2))
    assert (decided(true).verdict, decided(false).verdict) == ("checked", "refuted")
    again = claim(sequence="catalan", formula=true.reading.canonical[0])
    assert again.reading.canonical == true.reading.canonical


@pytest.mark.parametrize(
    "text",
    [
        "G.f.: (2/sqrt(3*x))*sin((1/3)*arcsin(sqrt({}*27*x/4)))",
        "G.f.: sqrt(2 - 2*cos(arccos(1 - {}*27*x/2)/3))/sqrt(3*x)",
        "G.f.: 2*cos(Pi/3 + arccos({}*3*sqrt(3*x)/2)/3)/sqrt(3*x)",
    ],
)
def test_the_trigonometric_form_of_a_root_is_proved(text):
    true, false = (claim(sequence="A001764", formula=text.format(value)) for value in (1, 2))
    assert (decided(true).verdict, checked(false).verdict) == ("proved", "refuted")


@pytest.mark.parametrize(
    "text",
    [
        "G.f.: Sum_{n>=0} 1/(1-x)^n",
        "G.f.: Sum_{n>=0} (1 + x^n)",
        "G.f.: exp(1 + x)",
        "G.f.: sin(x)",
    ],
)
def test_what_is_no_power_series_is_refused(text):
    with pytest.raises(InputError):
        checked(claim(sequence="catalan", formula=text))
