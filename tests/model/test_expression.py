import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsspnet.model.errors import InputError
from fsspnet.model.expression import parse_time
from tests.strategies import ANY_TEXT

SPELLINGS = {
    100: ["n^2", "n**2", "n²", "N^2", "n*n", "n n", "(n)(n)", "n^{2}", "\u00a0n ^ 2 "],
    301: ["3*n^2 + 1", "3n²+1", "1+3·n^2", "3 n n + 1"],
    40: ["n log n", "nlogn", "n*ceil(log2(n))", "n⌈log₂ n⌉", "N LOG N", "n lg(n)", "n√n", "4n"],
    1024: ["2^n", "2**n", "2ⁿ", "2^10"],
    2048: ["2^(n+1)", "2*2^n"],
    2**20: ["4^n", "2^(2n)", "(2^n)^2"],
    2**19: ["4^n/2", "2^(2n-1)", "2^n/2 2^n", "(6 4^n)/12"],
    55: ["n(n+1)/2", "(2n^2 + 2n)/4"],
    924: ["2^n - n^2"],
    11: ["2*ceil(n/2)+1", "2⌊(n+1)/2⌋ + 1", "2n - 9"],
    160: ["n (log n)^2", "n ceil(sqrt n) log n", "n log(16) sqrt(n)"],
}


@pytest.mark.parametrize(
    ("text", "value"), [(t, v) for v, texts in SPELLINGS.items() for t in texts]
)
def test_as_people_type_it(text, value):
    time = parse_time(text)
    assert time(10) == value
    assert parse_time(str(time)) == time


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("n^2 + x", "is written with n", 7),
        ("n ln n", "log .base 2.", 3),
        ("2.5n", "whole numbers", 2),
        ("n +", "expected a number", 4),
        ("(n + 1", "closing parenthesis", 7),
        ("n2", "expected an operator", 2),
        ("n/2", "divide inside", 2),
        ("3^n/2", "not always whole", 4),
        ("n^2/n", "only by a positive number", 4),
        ("n/0", "only by a positive number", 2),
        ("2^2n", "in parentheses", 4),
        ("n log n^2", "to say which", 8),
        ("n^n", "only a number", 3),
        ("2^2^n", "only something like n", 3),
        ("n^13", "degree may be at most 12", 3),
        ("9^9^9", "exponent must be", 3),
        ("n + 10^19", "at most 10.18", 8),
        ("(" * 30 + "n", "nested at most", 21),
        ("__import__('os')", "is written with n", 1),
    ],
)
def test_an_error_points_at_the_place(text, message, column):
    with pytest.raises(InputError, match=message) as caught:
        parse_time(text)
    assert str(caught.value).splitlines()[-1] == " " * (column + 1) + "^"


def test_the_length_is_limited():
    with pytest.raises(InputError, match="at most 300 characters"):
        parse_time("n+" * 200)


PIECES = [*"n0123+-*^()/²√ ", "log", "sqrt", "ceil(", "floor(", "99"]


@given(ANY_TEXT | st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_text_gives_a_formula_or_a_clean_error(text):
    try:
        time = parse_time(text)
    except InputError:
        return
    assert isinstance(time(7), int)
