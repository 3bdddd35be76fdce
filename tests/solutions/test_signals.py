import pytest

import fsspnet
from fsspnet.signals import Exp, Mark, Max, Quad, concatenate, followed_by, then, trace
from tests.stepping import assert_fires_at
from tests.support import mostly_in_the_sweep


def last_states(found):
    return [entry.state for entry in found.history[-1]]


@pytest.mark.parametrize("m", range(2, 9))
def test_max(m):
    out, back = (trace(Max(back=back), 8, marked=m) for back in (False, True))
    assert out.length == back.length == m
    assert out.front == out.rear == {cell: cell for cell in range(1, m + 1)}
    assert back.front == back.rear == {cell: m + 1 - cell for cell in range(1, m + 1)}


@pytest.mark.parametrize(("n", "k"), [(n, k) for n in range(2, 10) for k in range(n)])
def test_mark(n, k):
    found = trace(Mark(k), n)
    assert found.length == n + k
    assert last_states(found) == ["before"] * (n - k - 1) + ["marked"] + ["beyond"] * k
    assert found.rear == {cell: cell for cell in range(1, n + 1)}
    assert found.front == {cell: min(cell + 2 * k, 2 * n - cell) for cell in range(1, n + 1)}


@pytest.mark.parametrize("m", range(3, 13))
def test_quad(m):
    found = trace(Quad(), 12, marked=m)
    assert found.length == m * m - 1
    assert found.front == {cell: m * m - cell for cell in range(1, m + 1)}
    assert found.rear == {1: 1, 2: 2} | {cell: cell * cell - cell - 1 for cell in range(3, m + 1)}
    assert last_states(found) == ["before"] * (m - 1) + ["marked"] + ["beyond"] * (12 - m)


def test_quad_of_two_cells_is_one_longer_than_the_formula():
    assert trace(Quad(), 2).length == 4


@pytest.mark.parametrize(("m", "d"), [(m, d) for m in (2, 3, 4, 5, 9) for d in range(1, m)])
def test_exp(m, d):
    found = trace(Exp(d), 9, marked=m)
    assert found.length == found.front[1] == 2 ** (m + 1) - 2 * m - 2 ** (d + 1) + 2 * (d + 1)
    assert found.rear == {cell: 2**cell - cell for cell in range(1, m + 1)}
    assert found.front[m] == 2**m - m + 2
    assert last_states(found) == ["before"] * (m - 1) + ["marked"] + ["beyond"] * (9 - m)


@pytest.mark.parametrize("n", mostly_in_the_sweep(range(6, 12), 6, 7))
def test_concatenation(n):
    for k in (1, 2):
        assert trace(concatenate(Mark(k), Quad()), n).length == (n - k) ** 2
    assert trace(concatenate(Mark(1), Quad(), delay=5), n).length == (n - 1) ** 2 + 4
    assert trace(then(Max(), Max(back=True), delay=3), n).length == 2 * n + 2
    assert trace(then(Exp(), Quad(), delay=0), n).length == 2 ** (n + 1) - 2 * n + n * n - 2


def test_the_papers_quadratic_line():
    solution = followed_by(concatenate(Mark(1), Quad()), fsspnet.solve(), time="n^2", least_n=4)
    assert (solution.bits, solution.sizes()) == (1, "n >= 4")
    assert_fires_at(solution, lambda n: n * n, range(4, 25))


def test_the_papers_exponential_line():
    timer = concatenate(Mark(1), Exp(2))
    solution = followed_by(timer, fsspnet.solve(), delay=1, time="2^n", least_n=4)
    assert_fires_at(solution, lambda n: 2**n, range(4, 11))


def test_signals_that_collide_are_reported():
    with pytest.raises(fsspnet.InputError, match="both signals sent on one link"):
        trace(concatenate(Quad(), Max(), delay=2), 5)
