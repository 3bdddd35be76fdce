"""Which times `--time` reaches, however they are spelt, and what it says of the others."""

import random
import re
from functools import partial
from typing import NamedTuple

import pytest

import fsspnet
from fsspnet.model.expression import parse_time
from tests.shapes import ALL, LINE, NAMES, SQUARE
from tests.solutions.test_given import LOWER_BOUNDS, log, root
from tests.stepping import assert_fires_at, verified

every_topology = pytest.mark.parametrize("topology", ALL, ids=NAMES)
TWO_WAY_ONLY = {
    "(2n-1)log(2n-1)": lambda n: (2 * n - 1) * log(2 * n - 1),
    "(2n-1)(log n + 1)": lambda n: (2 * n - 1) * (log(n) + 1),
    "(2n-1)sqrt(2n-1) - 3": lambda n: (2 * n - 1) * root(2 * n - 1) - 3,
}
EVERYWHERE = {
    "n^2 - n": lambda n: n * n - n,
    "2^n - 1": lambda n: 2**n - 1,
    "3^n": lambda n: 3**n,
    "(2n-1)^2": lambda n: (2 * n - 1) ** 2,
    "4^n/2": lambda n: 2 ** (2 * n - 1),
    "n(2n-1)": lambda n: n * (2 * n - 1),
    "2n^2 - 1": lambda n: 2 * n * n - 1,
    "n^3 - 4n^2 + n - 7": lambda n: n**3 - 4 * n * n + n - 7,
    "2^(n-3) - 2n + 40": lambda n: 2 ** (n - 3) - 2 * n + 40,
    "n log n - 1": lambda n: n * log(n) - 1,
    "n sqrt n - n": lambda n: n * root(n) - n,
    "n 2^n - 1": lambda n: n * 2**n - 1,
}
CASES = [(shape, *case) for shape in ALL for case in EVERYWHERE.items()]
CASES += [(shape, *case) for shape in ALL if not shape.one_way for case in TWO_WAY_ONLY.items()]


def check(topology, text, time, sizes, cell_ticks):
    """On wide links every size fires that the lower bound allows; on narrow ones, those claimed."""
    bound = LOWER_BOUNDS[str(topology)]
    whole = [n for n in sizes if time(n) % 1 == 0]
    possible = [n for n in whole if bound(n) <= time(n) <= cell_ticks / n**topology.dimensions]
    narrow, wide = (fsspnet.solve(str(topology), text, bits=bits) for bits in (None, 4096))
    assert all(map(wide.works_at, possible)), text
    for solution in (narrow, wide) if wide.bits > narrow.bits else (narrow,):
        if claimed := [n for n in possible if solution.works_at(n)]:
            trials = [trial[:3] for trial in verified(automaton=solution, sizes=claimed)]
            assert trials == [(n, "synchronized", time(n)) for n in claimed], text


@pytest.mark.parametrize("topology", ["line", "one-way-ring"])
@pytest.mark.parametrize(("text", "largest"), [("n^2 - n", 9), ("2^n - 1", 8), ("3^n", 5)])
def test_timers_brought_forward(topology, text, largest):
    solution, time = fsspnet.solve(topology, text), EVERYWHERE[text]
    assert solution.bits == 1 or topology != "line"
    assert_fires_at(solution, time, range(3, largest + 1))


@pytest.mark.parametrize("topology", ["line", "square"])
def test_corollary_2(topology):
    for text, time, sizes in [
        ("(2n-1)^2", EVERYWHERE["(2n-1)^2"], range(2, 6)),
        ("2^(2n-1)", EVERYWHERE["4^n/2"], range(2, 5)),
        ("(2n-1)log(2n-1)", TWO_WAY_ONLY["(2n-1)log(2n-1)"], [3, 4, 9]),
    ]:
        solution = fsspnet.solve(topology, text)
        assert solution.bits == (2 if topology == "line" and "log" in text else 1)
        assert_fires_at(solution, time, sizes)


@pytest.mark.parametrize("topology", ["line", "one-way-ring"])
@pytest.mark.parametrize(("text", "n"), [("n log n - 1", 33), ("n sqrt n - n", 26)])
def test_logarithms_and_roots_brought_forward(topology, text, n):
    """One size is left to the countdown, and the other is large enough for the timer."""
    assert_fires_at(fsspnet.solve(topology, text), EVERYWHERE[text], [6, n])


def test_three_n_less_two():
    assert_fires_at(fsspnet.solve("line", "3n - 2", bits=1), lambda n: 3 * n - 2, range(2, 12))


@pytest.mark.sweep
@pytest.mark.parametrize(("topology", "text", "time"), CASES, ids=[f"{t}-{x}" for t, x, _ in CASES])
def test_past_the_countdown(topology, text, time):
    sizes = [*range(2, 12), *([17, 26, 37] if "log" in text or "sqrt" in text else [])]
    check(topology, text, time, sizes, 15_000 if topology.dimensions == 1 else 5_000)


class Composed(NamedTuple):
    text: str
    time: object


def composition(rng, topology, depth, size="n", value=lambda n: n):
    """A time that the compositions build, spelt as they were applied."""
    if depth == 0:
        linear = ("3", "-1") if str(topology) == "one-way-torus" else ("2", "+0")
        slope, offset = linear if topology.one_way else ("2", "-1")
        text, time = rng.choice(
            [
                (f"{slope}#{offset}", lambda m: int(slope) * m + int(offset)),
                (f"{slope}#{offset}", lambda m: int(slope) * m + int(offset)),
                ("#^2", lambda m: m * m),
                ("2^#", lambda m: 2**m),
                ("# log #", lambda m: m * log(m)),
                ("# sqrt #", lambda m: m * root(m)),
            ]
        )
        return Composed(f"({text.replace('#', size)})", lambda n: time(value(n)))
    if topology == SQUARE and rng.random() < 0.3:
        return composition(rng, LINE, depth - 1, "(2n-1)", lambda n: 2 * n - 1)
    part = partial(composition, rng, topology, size=size, value=value)
    (a, first), (b, second), k = part(depth - 1), part(rng.randrange(depth)), rng.randint(-1, 3)
    return rng.choice(
        [
            Composed(f"({a} + {b} {k:+})", lambda n: first(n) + second(n) + k),
            Composed(f"({a} {b})", lambda n: first(n) * second(n)),
            Composed(f"({a} + {size})", lambda n: first(n) + value(n)),
            Composed(f"({a} {size})", lambda n: first(n) * value(n)),
        ]
    )


def spellings(text):
    """As composed, expanded, and with its exponentials in other bases."""
    halves = text.replace("2^(2n-1)", "(4^n/2)").replace("2^n", "(2^(n+1)/2)")
    return dict.fromkeys([text, str(parse_time(text)), halves])


def check_random(topology, seeds, cell_ticks):
    for seed in seeds:
        rng = random.Random(seed)
        text, time = composition(rng, topology, rng.randint(1, 3))
        for spelt in spellings(text):
            claimed = fsspnet.solve(str(topology), spelt).time
            assert [claimed(n) for n in range(2, 20)] == [time(n) for n in range(2, 20)], spelt
        check(topology, spelt, time, range(2, 10), cell_ticks)


@every_topology
def test_random_compositions(topology):
    check_random(topology, range(2), 300)


@pytest.mark.sweep
@every_topology
def test_many_random_compositions(topology):
    check_random(topology, range(2, 24), 1_500)


@pytest.mark.parametrize(
    "text",
    [
        "((2n-1)^2 + 2n - 1)(n sqrt n + n log n - 1)n + (2^n + n sqrt n + 2)n",
        "(2^(2n-1) + (2n-1)^2 - 1)(2^n + 2^n - 1)(2n-1)",
    ],
)
def test_deep_products_of_sums(text):
    assert fsspnet.solve("line", text).works_at(20)


@every_topology
def test_every_polynomial_of_degree_two_or_more(topology):
    rng = random.Random(0)
    for degree in (2, 3, 4, 5):
        lower = "".join(f"{rng.randint(-9, 3):+}n^{power}" for power in range(degree))
        assert fsspnet.solve(str(topology), f"n^{degree}{lower}").works_at(100)


@pytest.mark.parametrize("topology", ["square", "torus"])
def test_the_survey_serves_small_squares(topology):
    for text, time in [
        ("2n log n", lambda n: 2 * n * log(n)),
        ("n log n + 2", lambda n: n * log(n) + 2),
        ("n log n + n", lambda n: n * log(n) + n),
    ]:
        assert_fires_at(fsspnet.solve(topology, text, bits=1), time, range(2, 6))


def test_one_way_links_may_be_narrow_without_the_smallest_sizes():
    solution = fsspnet.solve("one-way-ring", "n^2", bits=16)
    assert_fires_at(solution, lambda n: n * n, range(3, 9))
    assert fsspnet.solve("one-way-ring", "n^2").works_at(2)
    with pytest.raises(fsspnet.InputError, match="needs --bits 33 there"):
        fsspnet.run(topology="one-way-ring", time="n^2", bits=16, n=2)


@pytest.mark.parametrize(
    ("topology", "text", "reason", "nearest"),
    [
        ("line", "n + 5", "lower bound of 2n - 1, so no automaton", "2n - 1"),
        ("ring", "sqrt n", "so no automaton", "n + 1"),
        ("line", "n^2 - n^3", "so no automaton", "2n - 1"),
        ("line", "3n - 3", "may exist: a linear time", "2n and 3n - 2"),
        ("ring", "3 ceil(n/2)", "may exist", "n + 1 and 2n - 1"),
        ("line", "n(n+1)/2", "may exist: .* do not divide", None),
        ("square", "n (log n)^2", "may exist: .* only with a factor n", None),
        ("line", "2^n - n^2", "may exist: it subtracts only", None),
        ("one-way-ring", "n^2 - 5000n", "may exist: .* at most 1,024 sizes", None),
    ],
)
def test_a_refusal_gives_its_reason_and_times_that_work(topology, text, reason, nearest):
    with pytest.raises(fsspnet.InputError, match=reason) as caught:
        fsspnet.solve(topology, text)
    offered = re.search(r"that works? (?:is|are) (.*)\.$", str(caught.value))[1]
    assert nearest in (None, offered)
    for other in offered.split(" and "):
        assert fsspnet.solve(topology, other).works_at(100)
