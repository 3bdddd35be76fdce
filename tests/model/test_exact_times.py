"""A time has its exact value at a size, or is refused there. It is never rounded silently."""

from fractions import Fraction
from math import ceil, sqrt

import pytest

import fsspnet
from fsspnet.model.errors import InputError
from fsspnet.model.expression import parse_time

TWO, THREE = Fraction(2), Fraction(3)
EXACT = {
    "8*2^(n-3)": lambda n: 8 * TWO ** (n - 3),
    "2^(n-3) + 100": lambda n: TWO ** (n - 3) + 100,
    "n*3^(2n-7)": lambda n: n * THREE ** (2 * n - 7),
    "2^(n-4) * 2^(n-1)": lambda n: TWO ** (2 * n - 5),
    "(6*2^(n-4) + 2n)/2": lambda n: 3 * TWO ** (n - 4) + n,
    "(ceil(n/200) + 1)/2": lambda n: Fraction(ceil(n / 200) + 1, 2),
    "n(n+1)/2": lambda n: Fraction(n * (n + 1), 2),
    "sqrt(n - 3)": lambda n: Fraction(ceil(sqrt(n - 3))) if n >= 3 else None,
    "log(n - 3)": lambda n: Fraction(next(k for k in range(9) if 2**k >= n - 3)) if n > 3 else None,
}


@pytest.mark.parametrize("text", EXACT)
def test_against_fractions(text):
    time = parse_time(text)
    for n in [*range(2, 12), 200, 201]:
        value = EXACT[text](n)
        if value is not None and value.denominator == 1:
            assert time(n) == value
        else:
            with pytest.raises(InputError, match=rf"at n = {n}, .* is not a whole number"):
                time(n)


def test_a_built_solution_keeps_the_exact_time_and_skips_a_size_that_has_none():
    assert fsspnet.run(time="8*2^(n-3)", n=2).fired_at == 4
    check = fsspnet.verify(time="2^(n-3) + 100", sizes="2..4")
    assert [(trial.n, trial.fired_at) for trial in check.results] == [(3, 101), (4, 102)]


@pytest.mark.parametrize("topology", ["square", "ring", "one-way-ring"])
def test_on_other_networks_too(topology):
    assert not fsspnet.solve(topology, "2^(n-5) + 100").works_at(4)
