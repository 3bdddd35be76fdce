"""Theorem 7 at n = 3 and 4 on the 1-bit square and torus."""

import math
from itertools import islice

import pytest

import fsspnet
from fsspnet import compose
from fsspnet.solutions.compose.history import HistoryCountdown, Matching
from tests.stepping import Stepper, assert_fires_at

TIMES = {
    "n log n": lambda n: n * math.ceil(math.log2(n)),
    "n sqrt n": lambda n: n * math.ceil(math.sqrt(n)),
    "n log n + 1": lambda n: n * math.ceil(math.log2(n)) + 1,
}


@pytest.mark.parametrize("topology", ["square", "torus"])
@pytest.mark.parametrize("text", TIMES)
def test_one_bit_serves_three_and_four(topology, text):
    solution = fsspnet.solve(topology, text, bits=1)
    assert solution.bits == 1
    assert_fires_at(solution, TIMES[text], range(3, 7))


def test_the_far_corner_needs_the_diagonal_signal():
    """If it only listens, it hears the same at n = 5 as at n = 3."""
    (plain,) = fsspnet.solve("square", "n log n").parts
    listening = Stepper(HistoryCountdown(plain.automaton, plain.topology, 0), plain.topology)
    assert listening.times(5, budget=10).fired_at[-1] == 10


@pytest.mark.parametrize("topology", ["square", "torus"])
@pytest.mark.parametrize("sizes", [[6], pytest.param(range(7, 18), marks=pytest.mark.sweep)])
def test_no_larger_size_hears_one_of_the_histories(topology, sizes):
    """Every cell must have given up matching, and before the time at which n log n may fire."""
    solution = fsspnet.solve(topology, "n log n")
    for n in sizes:
        configurations = Stepper(solution.automaton, solution.topology).configurations(n)
        cells = next(islice(configurations, min(2 * n + 7, 3 * n - 1) - 1, None))
        assert not any(state is fsspnet.FIRING or isinstance(state, Matching) for state, _ in cells)


def test_the_square_is_still_cut_open_on_one_bit():
    torus = compose.cut_open(fsspnet.solve("square", "n log n"))
    assert (torus.bits, torus.sizes()) == (1, "n >= 5")
    assert_fires_at(torus, TIMES["n log n"], [5, 6])


def test_from_the_last_cell():
    square = fsspnet.solve("square", "n log n")
    assert fsspnet.run(automaton=square, start="last", n=4).fired_at == 8
