"""The line from any position, and rectangles, cylinders, tori, boxes and the cube."""

from itertools import islice, product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet import compose
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start
from fsspnet.solutions.networks import for_two_way_grid
from tests.shapes import LINE, SQUARE, TORUS
from tests.stepping import Stepper, assert_fires_at, assert_standard, verified
from tests.support import mostly_in_the_sweep

BOX = Grid((False, False, False))
CYLINDER = Grid((True, False))
PLANES = [Grid(wraps) for wraps in product([False, True], repeat=2)]
SPACES = [Grid(wraps) for wraps in product([False, True], repeat=3)]


# The literature counts steps, and cells from 1. A time is one more than the steps.
def moore_and_langdon(n, k):
    return 1 + (n - 2 + max(k, n - k + 1))


def beyer_and_shinahr(m, n):
    return 1 + (m + n + max(m, n) - 3)


def szwerinski(sides, general):
    nearest_ends = sum(min(k, n - k + 1) for n, k in zip(sides, general, strict=True))
    return 1 + (sum(sides) + max(sides) - nearest_ends - 1)


def time_on(grid, sides, node):
    """With a ring in it: to wake the farthest cell, and then for the slowest line to finish."""
    if grid.bordered:
        return szwerinski(sides, [place + 1 for place in node])
    waking, finishing = 0, 0
    for n, place, wrapped in zip(sides, node, grid.wraps[::-1], strict=True):
        waking += max(min(k, n - k) if wrapped else abs(k - place) for k in range(n))
        finishing = max(finishing, n - n // 2 if wrapped else n - 1)
    return 1 + waking + finishing


def sizes_up_to(grid, longest):
    sides = (range(2 if wrapped else 1, longest + 1) for wrapped in grid.wraps[::-1])
    return [size for size in product(*sides) if max(size) > 1]


def text(numbers, between):
    return between.join(map(str, numbers))


def firing_times(topology, sizes, **settings):
    trials = verified(topology=topology, sizes=sizes, **settings)
    assert {trial.verdict for trial in trials} == {"synchronized"}
    if settings.get("start") == "all":
        return {(trial.n, trial.start): trial.fired_at for trial in trials}
    return {trial.n: trial.fired_at for trial in trials}


def check_every_general(grid, sizes, bits=None):
    slowdown = 4 if bits == 1 else 1
    assert firing_times(grid, sizes, start="all", bits=bits) == {
        (text(sides, "x"), node): 1 + slowdown * (time_on(grid, sides, node) - 1)
        for sides in sizes
        for node in product(*map(range, sides))
    }


def check_every_position(sizes):
    expected = {(n, k - 1): moore_and_langdon(n, k) for n in sizes for k in range(1, n + 1)}
    assert firing_times(LINE, sizes, start="all") == expected


def test_the_line_from_every_position():
    check_every_position(range(2, 20))


def test_the_line_on_one_bit():
    assert firing_times(LINE, "2..9", start="all", bits=1) == {
        (n, k - 1): 3 * moore_and_langdon(n, k) - 2 for n in range(2, 10) for k in range(1, n + 1)
    }


@pytest.mark.parametrize("grid", PLANES, ids=lambda grid: str(grid.wraps))
@pytest.mark.parametrize("longest", mostly_in_the_sweep([4, 5], 4))
def test_two_dimensions_from_every_cell(grid, longest):
    check_every_general(grid, sizes_up_to(grid, longest))


@pytest.mark.parametrize("grid", SPACES, ids=lambda grid: str(grid.wraps))
def test_three_dimensions_from_every_cell(grid):
    check_every_general(grid, [*sizes_up_to(grid, 3 if grid.bordered else 2), (2, 3, 4)])


@pytest.mark.parametrize(("grid", "size"), [(SQUARE, (3, 4)), (CYLINDER, (2, 5)), (BOX, (2, 1, 3))])
def test_every_cell_on_one_bit(grid, size):
    check_every_general(grid, [size], bits=1)


def test_rectangles_from_a_corner():
    expected = {f"{m}x{n}": beyer_and_shinahr(m, n) for m, n in sizes_up_to(SQUARE, 6)}
    assert firing_times(SQUARE, "1..6x1..6") == expected
    assert firing_times(SQUARE, "1..6x1..6", start="last") == expected


def test_tori_and_cylinders():
    sizes = sizes_up_to(TORUS, 6)
    assert firing_times(TORUS, sizes) == {
        f"{m}x{n}": max(m, n) + min(m, n) // 2 + 1 for m, n in sizes
    }
    assert firing_times(CYLINDER, sizes) == {
        f"{m}x{n}": m + n // 2 + max(m - 1, (n + 1) // 2) for m, n in sizes
    }


@st.composite
def networks(draw, longest):
    grid = draw(st.sampled_from(PLANES) | st.sampled_from(SPACES))
    most = longest[grid.dimensions]
    sides = [draw(st.integers(2 if wrapped else 1, most)) for wrapped in grid.wraps[::-1]]
    assume(max(sides) > 1)
    return grid, sides, [draw(st.integers(0, side - 1)) for side in sides]


def check_one(grid, sides, node):
    [time] = firing_times(grid, [sides], start=node).values()
    assert time == time_on(grid, sides, node)


@settings(max_examples=5)
@given(networks(longest={2: 12, 3: 4}))
def test_random_networks(network):
    check_one(*network)


@settings(max_examples=15)
@given(networks(longest={2: 6, 3: 3}))
def test_in_the_plain_loop(network):
    grid, sides, node = network
    solution = for_two_way_grid(grid, Start.NODE, equal_sides=False)
    time = time_on(grid, sides, node)
    stepper = Stepper(solution.automaton, grid, text(node, ","))
    assert stepper.volley(tuple(sides), time + 2) == time


@pytest.mark.parametrize("start", ["one", "last"])
@pytest.mark.parametrize("largest", mostly_in_the_sweep([4, 6], 4))
def test_the_cube_from_a_corner(start, largest):
    assert_fires_at(fsspnet.solve(BOX, start=start), lambda n: 3 * n - 2, range(2, largest + 1))


def test_the_cube_on_one_bit():
    assert firing_times(BOX, "2..4", bits=1) == {n: 8 * (3 * n - 3) + 1 for n in (2, 3, 4)}


def test_a_cube_is_a_box_unless_it_is_promised_and_started_in_a_corner():
    assert firing_times(BOX, "4x4x4") == {"4x4x4": 13}
    assert firing_times(BOX, "4", start="1,0,2") == {4: szwerinski((4, 4, 4), (2, 1, 3))}


@pytest.mark.parametrize(
    ("topology", "start", "bits", "kind", "equal_sides"),
    [
        (LINE, "3", 2, Start.NODE, False),
        (SQUARE, "1,2", 3, Start.NODE, False),
        (CYLINDER, "one", 3, Start.NODE, False),
        (BOX, "1,1,1", 3, Start.NODE, False),
        (BOX, "one", 7, Start.ONE, True),
    ],
)
def test_what_each_solution_claims(topology, start, bits, kind, equal_sides):
    solution = fsspnet.solve(topology, start=start)
    assert (solution.bits, solution.start, solution.equal_sides) == (bits, kind, equal_sides)
    assert_standard(solution)


@pytest.mark.parametrize(
    ("topology", "n", "start", "roles"),
    [
        (LINE, 20, "4", "awake,front,soldier,marker,echo,waiting,last"),
        (CYLINDER, (7, 4), "2,1", "front,paused,running,partly done"),
    ],
)
def test_the_roles_that_pictures_show(topology, n, start, roles):
    automaton = fsspnet.solve(topology, start=start).automaton
    rows = islice(Stepper(automaton, topology, start).configurations(n), 40)
    seen = {automaton.role(state) for row in rows for state, _ in row}
    assert seen == {"latent", "firing", *roles.split(",")}


def test_a_log_names_each_line_of_a_cell():
    for topology, start, label in [
        (CYLINDER, "one", "row: woken(inner=[] follows=diagonal); column: awake"),
        (BOX, "one", " ".join(f"{at}[row: awake; column: awake]" for at in ("xy", "yz", "zx"))),
    ]:
        automaton = fsspnet.solve(topology, start=start).automaton
        assert automaton.label(automaton.start()[0]) == label


def test_one_automaton_serves_every_size_and_general():
    later = compose.delayed(fsspnet.solve("square", start="1,1"), 2)
    assert fsspnet.run(automaton=later, n="3x7", start="2,4").fired_at == 2 + szwerinski(
        (3, 7), (3, 5)
    )
    with pytest.raises(fsspnet.InputError, match="equal sides"):
        fsspnet.run(automaton=fsspnet.solve(BOX), n="2x3x4")


@pytest.mark.parametrize(("topology", "n"), [(SQUARE, "4x6"), (BOX, 3), (BOX, "2x3x4")])
def test_several_generals_are_refused(topology, n):
    with pytest.raises(fsspnet.InputError, match="'corners' needs a line or a square"):
        fsspnet.run(topology=topology, n=n, start="corners")


@pytest.mark.sweep
def test_many_lines():
    check_every_position([*range(2, 101), 127, 128, 129, 255, 256, 257])


@pytest.mark.sweep
@pytest.mark.parametrize("grid", PLANES + SPACES, ids=lambda grid: str(grid.wraps))
def test_many_grids(grid):
    check_every_general(grid, sizes_up_to(grid, 8 if grid.dimensions == 2 else 4))


@pytest.mark.sweep
@settings(max_examples=20)
@given(networks(longest={2: 45, 3: 10}))
def test_large_random_networks(network):
    check_one(*network)


@pytest.mark.sweep
def test_many_cubes():
    assert firing_times(BOX, "2..14") == {n: 3 * n - 2 for n in range(2, 15)}
