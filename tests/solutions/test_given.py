import math

import pytest

import fsspnet
from tests.shapes import ALL, NAMES
from tests.stepping import assert_fires_at
from tests.support import mostly_in_the_sweep


def log(n):
    return math.ceil(math.log2(n))


def root(n):
    return math.ceil(math.sqrt(n))


LOWER_BOUNDS = dict.fromkeys(["line", "square"], lambda n: 2 * n - 1)
LOWER_BOUNDS |= dict.fromkeys(["ring", "torus"], lambda n: n + 1)
LOWER_BOUNDS |= {"one-way-ring": lambda n: 2 * n, "one-way-torus": lambda n: 3 * n - 1}
BEFORE_THE_SURVEY = {"log": (2, 3, 4), "sqrt": (3, 4)}
"""The sizes that docs/solutions.md says a 1-bit square or torus reaches only in special ways."""
every_topology = pytest.mark.parametrize("topology", ALL, ids=NAMES)
SIZES = {
    "few": ([2, 3, 4, 5, 8, 9, 10], range(2, 7)),
    "many": ([*range(2, 20), 25, 26, 32, 33, 36, 37, 64, 65], [*range(2, 11), 17]),
}
"""Sizes in one dimension and in two, on both sides of steps in the logarithm and the root."""
few_sizes_or_many = pytest.mark.parametrize("sizes", mostly_in_the_sweep(SIZES, "few"))


def check(topology, text, time, sizes_1d, sizes_2d):
    """Every size at or above the lower bound must fire, but for those few. No other is claimed."""
    solution = fsspnet.solve(str(topology), text)
    assert solution.bits == 1 or topology.one_way
    sizes = sizes_1d if topology.dimensions == 1 else sizes_2d
    possible = [n for n in sizes if time(n) >= LOWER_BOUNDS[str(topology)](n)]
    if str(topology) in ("square", "torus"):
        too_small = {
            n for word, listed in BEFORE_THE_SURVEY.items() if word in text for n in listed
        }
        surveyed = [n for n in sizes if time(n) >= 3 * n - 2 and text != "n^2 log n + n"]
        matched = [n for n in (3, 4) if time(n) - 2 * n in (0, 1)]
        possible = [n for n in possible if n not in too_small or n in surveyed + matched]
    assert [n for n in sizes if solution.works_at(n)] == possible
    assert_fires_at(solution, time, possible)


@every_topology
@pytest.mark.parametrize("largest", mostly_in_the_sweep([8, 16], 8))
def test_n_squared(topology, largest):
    check(topology, "n^2", lambda n: n * n, range(2, largest + 1), range(2, largest // 2 + 2))


@every_topology
@pytest.mark.parametrize("largest", mostly_in_the_sweep([7, 10], 7))
def test_exponential(topology, largest):
    check(topology, "2^n", lambda n: 2**n, range(2, largest + 1), range(2, largest - 1))


@every_topology
@few_sizes_or_many
def test_n_log_n(topology, sizes):
    check(topology, "n log n", lambda n: n * log(n), *SIZES[sizes])


@every_topology
@few_sizes_or_many
def test_n_sqrt_n(topology, sizes):
    check(topology, "n sqrt n", lambda n: n * root(n), *SIZES[sizes])


COMPOSED = {
    "n^3": lambda n: n**3,
    "n^2 + 1": lambda n: n**2 + 1,
    "n^2 + n": lambda n: n**2 + n,
    "3n^2 + 2n + 5": lambda n: 3 * n**2 + 2 * n + 5,
    "2n^3 + n + 5": lambda n: 2 * n**3 + n + 5,
    "n^4 + 7n": lambda n: n**4 + 7 * n,
    "3n": lambda n: 3 * n,
    "5n + 2": lambda n: 5 * n + 2,
    "n 2^n": lambda n: n * 2**n,
    "n log n + 1": lambda n: n * log(n) + 1,
    "n log n + n": lambda n: n * log(n) + n,
    "n^2 log n + n": lambda n: n * n * log(n) + n,
    "n^2 log n sqrt n + 2^n": lambda n: n * n * log(n) * root(n) + 2**n,
}


@every_topology
@pytest.mark.parametrize("text", mostly_in_the_sweep(COMPOSED, "3n^2 + 2n + 5"))
def test_polynomials_sums_and_products(topology, text):
    """Only the short runs. A counter meets a new state at every tick, which is slow to tabulate."""
    time = COMPOSED[text]
    short = [n for n in range(2, 9) if time(n) <= 300]
    check(topology, text, time, short, [n for n in short if n <= 5])


@pytest.mark.sweep
@every_topology
@pytest.mark.parametrize("text", COMPOSED)
def test_longer_polynomials_sums_and_products(topology, text):
    check(topology, text, COMPOSED[text], range(2, 9), range(2, 6))


@pytest.mark.sweep
@every_topology
@pytest.mark.parametrize(
    ("text", "time", "largest_1d", "largest_2d"),
    [
        ("n log n", lambda n: n * log(n), 260, 50),
        ("n sqrt n", lambda n: n * root(n), 260, 50),
        ("n^2", lambda n: n * n, 100, 40),
        ("2^n", lambda n: 2**n, 17, 13),
        ("n^3 + n", lambda n: n**3 + n, 34, 13),
    ],
)
def test_every_size(topology, text, time, largest_1d, largest_2d):
    check(topology, text, time, range(2, largest_1d + 1), range(2, largest_2d + 1))


@pytest.mark.parametrize(("topology", "bits"), [("square", 6), ("torus", 7)])
def test_wider_links_reach_the_smallest_squares(topology, bits):
    with pytest.raises(fsspnet.InputError, match=f"needs --bits {bits} there"):
        fsspnet.run(topology=topology, time="n^2 log n", n=4)
    for text, time in [("n log n", lambda n: n * log(n)), ("n^2 log n", lambda n: n * n * log(n))]:
        wide = fsspnet.solve(topology, text, bits=bits)
        assert wide.bits == bits
        assert_fires_at(wide, time, range(3, 6))


def test_linear_times_near_the_bound():
    assert_fires_at(fsspnet.solve("line", "2n + 5"), lambda n: 2 * n + 5, range(2, 12))
    assert_fires_at(fsspnet.solve("line", "4n - 3"), lambda n: 4 * n - 3, range(2, 12))
    assert_fires_at(fsspnet.solve("ring", "n + 5"), lambda n: n + 5, range(2, 12))
    assert_fires_at(fsspnet.solve("line", "n + 1", start="ends"), lambda n: n + 1, range(2, 12))


def test_a_large_constant_costs_only_its_bits():
    small, large = (fsspnet.solve("line", f"{c}n^2 + {c}n + {c}") for c in (4, 2**50))
    assert large.explain().count("\n") == small.explain().count("\n")
    assert large.state_bound < small.state_bound * 2**50


@pytest.mark.parametrize(("topology", "time"), [("one-way-ring", 127), ("one-way-torus", 430)])
def test_one_way_networks_on_one_bit(topology, time):
    result = fsspnet.run(topology=topology, bits=1, n=5)
    assert (result.verdict, result.fired_at, result.bits) == ("synchronized", time, 1)
    assert "not the minimal" in result.solution


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"time": "n log n", "n": 2}, "is 2, below the line's lower bound of 2n - 1 = 3.*n >= 3"),
        ({"topology": "one-way-torus", "time": "n sqrt n + 1", "n": 4}, "n = 2 and n >= 5"),
        ({"time": "n + 5"}, "time n . 5 is below the line's lower bound of 2n - 1"),
        ({"topology": "ring", "time": "n", "bits": 1}, "lower bound"),
        ({"topology": "one-way-ring", "time": "n^2", "bits": 1}, "of 16 bits.*33 serve n >= 2"),
        ({"time": "2^n", "n": 40}, "cell-ticks"),
        ({"time": "2^n", "n": 100_000}, "past the limit"),
    ],
)
def test_impossible_requests_are_refused_before_they_run(settings, message):
    with pytest.raises(fsspnet.InputError, match=message):
        fsspnet.run(**settings)
