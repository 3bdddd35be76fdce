from dataclasses import replace

import pytest

from fsspnet.model.expression import parse_time
from fsspnet.model.formula import UNKNOWN, Formula, N, ceil_log2
from fsspnet.model.normal_form import normal_form


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("2 n n", "2n^2"),
        ("2 3^(n-1) 3^(n-1)", "2*(3^(n - 1))^2"),
        ("2ceil((n+1)/2)", "2*ceil((n + 1)/2)"),
        ("(n(n+1)/2)^2", "((n^2 + n)/2)^2"),
    ],
)
def test_a_factor_is_printed_with_the_parentheses_that_it_needs(text, printed):
    assert str(parse_time(text)) == printed


@pytest.mark.parametrize(
    ("text", "same"), [("3^(2n)", "9^n"), ("log(2n)", "log n + 1"), ("2(n(n+1)/2)", "n^2 + n")]
)
def test_a_normal_form_does_not_depend_on_how_a_factor_prints(text, same):
    [((factor,), coefficient)] = parse_time(text).terms
    respelt = Formula.of(replace(factor, template="f[{}]")) * coefficient
    assert normal_form(respelt) == normal_form(parse_time(same))


def test_an_unknown_time_is_found_inside_a_function():
    assert ceil_log2(N + 1).known
    assert not ceil_log2(UNKNOWN + 1).known
