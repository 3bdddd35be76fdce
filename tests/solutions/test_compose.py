from dataclasses import replace
from functools import partial

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet import compose
from tests.automata import Correct, Wave
from tests.shapes import NAMES, TWO_WAY
from tests.stepping import assert_fires_at
from tests.support import mostly_in_the_sweep

FASTEST = {
    "line": lambda n: 2 * n - 1,
    "ring": lambda n: n + 1,
    "square": lambda n: 2 * n - 1,
    "torus": lambda n: n + 1,
    "one-way-ring": lambda n: 2 * n,
    "one-way-torus": lambda n: 3 * n - 1,
}
every_topology = pytest.mark.parametrize("topology", NAMES)


def check(solution, time, largest=7, smallest=2):
    """It must claim the sizes from `smallest` on, and no others, and fire at them."""
    sizes = list(range(smallest, largest + 1))
    assert [n for n in range(largest + 1) if solution.works_at(n)] == sizes
    assert_fires_at(solution, time, sizes)


def pair(topology):
    """Two solutions whose order changes with n, and their times."""
    fast, time = fsspnet.solve(topology), FASTEST[topology]
    late, double = compose.delayed(fast, time(4)), compose.sum_of(fast, fast)
    return late, double, lambda n: time(n) + time(4), lambda n: 2 * time(n)


@every_topology
@pytest.mark.parametrize("largest", mostly_in_the_sweep([5, 7], 5))
def test_cross_product_minimum_and_maximum(topology, largest):
    a, b, time_a, time_b = pair(topology)
    check(compose.cross_product(a, b), lambda n: max(time_a(n), time_b(n)), largest)
    check(compose.maximum(a, b), lambda n: max(time_a(n), time_b(n)), largest)
    check(compose.minimum(a, b), lambda n: min(time_a(n), time_b(n)), largest)
    assert compose.cross_product(a, b).bits == a.bits + b.bits


@every_topology
@pytest.mark.parametrize("largest", mostly_in_the_sweep([6, 9], 6))
def test_selection_is_ready_by_the_minimal_time(topology, largest):
    fast, time = fsspnet.solve(topology), FASTEST[topology]
    slow = compose.delayed(fast, 3)
    check(compose.by_size(4, fast, slow), lambda n: time(n) + 3 * (n > 4), largest)
    check(compose.by_size(5, slow, fast), lambda n: time(n) + 3 * (n <= 5), largest)
    check(compose.by_parity(fast, slow), lambda n: time(n) + 3 * (n % 2), largest)
    check(compose.by_parity(slow, fast), lambda n: time(n) + 3 * (1 - n % 2), largest)


@every_topology
@pytest.mark.parametrize("delay", mostly_in_the_sweep([-1, 0, 4], -1, 4))
def test_sum(topology, delay):
    fast, time = fsspnet.solve(topology), FASTEST[topology]
    check(compose.sum_of(fast, fast, delay=delay), lambda n: 2 * time(n) + delay, largest=5)
    check(compose.repeated(fast, 3, delay), lambda n: 3 * time(n) + 2 * delay, largest=5)


@every_topology
def test_product(topology):
    fast, time = fsspnet.solve(topology), FASTEST[topology]
    both = compose.product(fast, compose.delayed(fast, 1))
    assert both.bits == fast.bits
    check(both, lambda n: time(n) * (time(n) + 1), largest=5)


@every_topology
@pytest.mark.parametrize("largest", mostly_in_the_sweep([4, 9], 4))
def test_plus_n_and_times_n(topology, largest):
    fast, time = fsspnet.solve(topology), FASTEST[topology]
    check(compose.plus_n(fast), lambda n: time(n) + n, largest)
    smallest = 3 if topology == "one-way-torus" else 2
    check(compose.times_n(fast), lambda n: n * time(n), min(largest, 8), smallest)
    check(
        compose.times_n(compose.delayed(fast, 1)),
        lambda n: n * (time(n) + 1),
        min(largest, 6),
        smallest,
    )


@pytest.mark.parametrize("topology", TWO_WAY, ids=str)
@pytest.mark.parametrize("largest", mostly_in_the_sweep([5, 10], 5))
def test_plus_n_and_times_n_need_only_one_bit(topology, largest):
    fast = fsspnet.solve(str(topology), bits=1)

    def fast_time(n):
        return n + 1 + n % 2 if topology.wrapped else 2 * n - 1

    for solution, time in [
        (compose.plus_n(fast), lambda n: fast_time(n) + n),
        (compose.times_n(fast), lambda n: fast_time(n) * n),
    ]:
        assert solution.bits == 1
        check(solution, time, largest if topology.dimensions == 1 else min(largest, 7))


@pytest.mark.parametrize("largest", mostly_in_the_sweep([5, 10], 5))
def test_a_line_on_a_square(largest):
    check(
        compose.line_on_square(fsspnet.solve("line", "n^2")),
        lambda n: (2 * n - 1) ** 2,
        min(largest, 7),
    )
    log = compose.line_on_square(fsspnet.solve("line", "n log n"))
    check(log, lambda n: (2 * n - 1) * (2 * n - 2).bit_length(), largest)


def test_a_square_needs_the_line_of_its_antidiagonals():
    line = replace(fsspnet.solve("line"), excluded=frozenset({2, 3, 4, 7, 10}))
    square = compose.line_on_square(line)
    assert [n for n in range(2, 9) if not square.works_at(n)] == [2, 4]
    with pytest.raises(fsspnet.InputError, match="n = 3 and n >= 5"):
        fsspnet.run(automaton=square, n=4)


def test_cutting_open():
    for topology in ("line", "square"):
        cut = compose.cut_open(fsspnet.solve(topology))
        assert (cut.bits, cut.topology.wrapped) == (1, True)
        check(cut, FASTEST[topology], largest=10)


def test_cutting_open_a_square_whose_front_is_slow():
    slow = compose.narrow(compose.maximum(*[fsspnet.solve("square")] * 2), 1)
    assert compose.cut_open(slow).bits == 2
    check(compose.cut_open(slow), lambda n: 6 * n - 5)


def test_cutting_open_a_selection_with_one_slow_front():
    fast = fsspnet.solve("square")
    slow = compose.narrow(compose.maximum(fast, fast), 1)
    assert (
        compose.cut_open(compose.by_parity(fast, fast)).bits == compose.by_parity(fast, fast).bits
    )
    for selection, time in [
        (compose.by_parity(fast, slow), lambda n: 6 * n - 5 if n % 2 else 2 * n - 1),
        (compose.by_parity(slow, fast), lambda n: 2 * n - 1 if n % 2 else 6 * n - 5),
    ]:
        check(compose.cut_open(selection), time)
        assert compose.cut_open(selection).bits == selection.bits + 1


class StuckAtOnce(Wave):
    """Its general lacks a rule before any census can have ended."""

    def rest(self, state):
        if state == "awake":
            raise fsspnet.NoRuleError("no rule for the general")
        return state


@pytest.mark.parametrize("select", [compose.by_parity, partial(compose.by_size, 4)])
def test_only_the_selected_part_needs_its_rules(select):
    whole, lacking = fsspnet.solve(), fsspnet.solve(automaton=StuckAtOnce())
    assert fsspnet.run(automaton=select(whole, lacking), n=4).fired_at == 7
    assert fsspnet.run(automaton=select(lacking, whole), n=5).fired_at == 9
    assert fsspnet.run(automaton=select(whole, lacking), n=5).verdict == "stuck"
    assert fsspnet.run(automaton=select(lacking, whole), n=4).verdict == "stuck"


@pytest.mark.parametrize("topology", TWO_WAY, ids=str)
def test_two_way_solutions_on_one_way_links(topology):
    time, ticks = FASTEST[str(topology)], topology.dimensions + 1
    check(compose.one_way(fsspnet.solve(str(topology))), lambda n: ticks * (time(n) - 1) + 1)


@pytest.mark.parametrize(("bits", "pieces"), [(1, 14), (4, 4), (12, 2)])
def test_narrow_links(bits, pieces):
    narrow = compose.narrow(fsspnet.solve("one-way-ring"), bits)
    assert narrow.bits == bits
    check(narrow, lambda n: pieces * (2 * n - 1) + 1)


def test_a_users_own_solution():
    own = fsspnet.solve("line", "2n - 1", automaton=Correct())
    result = fsspnet.run(automaton=compose.one_way(compose.times_n(own)), n=4)
    assert (result.verdict, result.fired_at) == ("synchronized", 55)
    unstated = fsspnet.run(automaton=compose.plus_n(fsspnet.solve(automaton=Correct())), n=4)
    assert (unstated.verdict, unstated.fired_at, unstated.expected) == ("synchronized", 11, None)


def test_valid_sizes_follow_the_parts():
    log, fast = fsspnet.solve("square", "n log n"), fsspnet.solve("square")
    assert compose.sum_of(fast, log).sizes() == "n >= 5"
    assert compose.by_parity(fast, log).sizes() == "n = 2 and n >= 4"
    assert compose.by_size(4, fast, log).sizes() == "n >= 2"


def test_a_false_claim_is_caught():
    fast = fsspnet.solve()
    assert fsspnet.run(automaton=replace(fast, time=fast.time + 1)).verdict == "wrong-time"


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: compose.sum_of(fsspnet.solve("line"), fsspnet.solve("ring")),
        lambda: compose.cut_open(fsspnet.solve("ring")),
        lambda: compose.one_way(fsspnet.solve("one-way-ring")),
        lambda: compose.line_on_square(fsspnet.solve("square")),
        lambda: compose.plus_n(fsspnet.solve(start="ends")),
        lambda: compose.delayed(fsspnet.solve(), -1),
    ],
)
def test_parts_that_do_not_fit(attempt):
    with pytest.raises(fsspnet.InputError):
        attempt()


@st.composite
def compositions(draw, topology, depth):
    """A random solution, and its time worked out independently."""
    if depth == 0:
        squared = (fsspnet.solve(topology, "n^2"), lambda n: n * n)
        return draw(st.sampled_from([(fsspnet.solve(topology), FASTEST[topology]), squared]))
    a, s = draw(compositions(topology, depth - 1))
    b, t = draw(compositions(topology, draw(st.integers(0, depth - 1))))
    k = draw(st.integers(2, 4))
    pieces = -(-(a.bits + 1) // (bits := -(-a.bits // 2))) if a.bits > 1 else 1
    options = [
        (lambda: compose.sum_of(a, b, delay=k), lambda n: s(n) + t(n) + k),
        (lambda: compose.repeated(a, k), lambda n: k * s(n)),
        (lambda: compose.product(a, b), lambda n: s(n) * t(n)),
        (lambda: compose.minimum(a, b), lambda n: min(s(n), t(n))),
        (lambda: compose.maximum(a, b), lambda n: max(s(n), t(n))),
        (lambda: compose.by_size(k, a, b), lambda n: s(n) if n <= k else t(n)),
        (lambda: compose.by_parity(a, b), lambda n: t(n) if n % 2 else s(n)),
        (lambda: compose.plus_n(a), lambda n: s(n) + n),
        (lambda: compose.times_n(a), lambda n: s(n) * n),
        (lambda: compose.narrow(a, bits if a.bits > 1 else 1), lambda n: (s(n) - 1) * pieces + 1),
    ]
    build, time = draw(st.sampled_from(options))
    return build(), time


@pytest.mark.parametrize("topology", mostly_in_the_sweep(NAMES, "line", "one-way-ring"))
@settings(max_examples=3)
@given(data=st.data(), n=st.integers(2, 6))
def test_random_compositions(topology, data, n):
    check_a_random_composition(topology, data, n, most_cell_ticks=1_000)


@pytest.mark.sweep
@every_topology
@settings(max_examples=25)
@given(data=st.data(), n=st.integers(2, 6))
def test_longer_random_compositions(topology, data, n):
    check_a_random_composition(topology, data, n, most_cell_ticks=6_000)


def check_a_random_composition(topology, data, n, most_cell_ticks):
    solution, time = data.draw(compositions(topology, depth=data.draw(st.integers(1, 3))))
    moves = [(lambda same: same, time)]
    if not solution.topology.one_way:
        ticks = solution.topology.dimensions + 1
        moves.append((compose.one_way, lambda n: ticks * (time(n) - 1) + 1))
    if solution.topology.bordered:
        moves.append((compose.cut_open, time))
    if topology == "line":
        moves.append((compose.line_on_square, lambda n: time(2 * n - 1)))
    move, moved_time = data.draw(st.sampled_from(moves))
    moved = move(solution)
    if (topology, n) == ("one-way-torus", 2):  # The only size at which n^2 and times_n may fail.
        assume(moved.works_at(n))
    assert moved.works_at(n)
    assume(moved.topology.network(n).cells * moved_time(n) < most_cell_ticks)
    assert_fires_at(moved, moved_time, [n])
