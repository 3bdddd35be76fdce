import pytest

from fsspnet.model.errors import InputError
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start
from fsspnet.solutions.minimal import minimal
from tests.shapes import LINE, ONE_WAY_RING, ONE_WAY_TORUS, RING, SQUARE, TORUS
from tests.stepping import assert_fires_at, assert_standard
from tests.support import mostly_in_the_sweep

ROWS = {
    "line": (LINE, 1, Start.ONE, lambda n: 2 * n - 1),
    "square": (SQUARE, 1, Start.ONE, lambda n: 2 * n - 1),
    "ring-2": (RING, 2, Start.ONE, lambda n: n + 1),
    "ring-1": (RING, 1, Start.ONE, lambda n: n + 1 + n % 2),
    "torus-2": (TORUS, 2, Start.ONE, lambda n: n + 1),
    "torus-1": (TORUS, 1, Start.ONE, lambda n: n + 1 + n % 2),
    "ends-2": (LINE, 2, Start.ENDS, lambda n: n),
    "ends-1": (LINE, 1, Start.ENDS, lambda n: n + 1 - n % 2),
    "corners-2": (SQUARE, 2, Start.CORNERS, lambda n: n),
    "corners-1": (SQUARE, 1, Start.CORNERS, lambda n: n + 1 - n % 2),
    "one-way-ring": (ONE_WAY_RING, None, Start.ONE, lambda n: 2 * n),
    "one-way-torus": (ONE_WAY_TORUS, None, Start.ONE, lambda n: 3 * n - 1),
}
every_row = pytest.mark.parametrize(("topology", "bits", "start", "time"), ROWS.values(), ids=ROWS)


@every_row
@pytest.mark.parametrize("largest", mostly_in_the_sweep([(64, 10), (200, 18)], (64, 10)))
def test_fires_at_the_minimal_time(topology, bits, start, time, largest):
    """`largest` holds the largest side in one dimension, and in two."""
    solution = minimal(topology, bits, start)
    assert bits in (None, solution.bits)
    assert_fires_at(solution, time, range(2, largest[topology.dimensions - 1] + 1))


@pytest.mark.sweep
@pytest.mark.parametrize("row", [row for row in ROWS if ROWS[row][0].dimensions == 2])
def test_larger_squares_and_tori(row):
    topology, bits, start, time = ROWS[row]
    assert_fires_at(minimal(topology, bits, start), time, range(19, 41))


@every_row
def test_starts_from_the_standard_configuration(topology, bits, start, time):
    assert_standard(minimal(topology, bits, start))


def test_default_width_is_the_least_that_gives_the_best_time():
    assert [minimal(shape).bits for shape in (LINE, SQUARE, RING, TORUS)] == [1, 1, 2, 2]
    assert minimal(LINE, start=Start.ENDS).bits == 2


@pytest.mark.parametrize("shape", [Grid((True, False)), Grid((False,), one_way=True)])
def test_other_shapes_are_not_the_papers(shape):
    with pytest.raises(InputError, match="needs a line, ring, square or torus"):
        minimal(shape)


def test_a_start_must_suit_the_topology():
    with pytest.raises(InputError, match="'corners' is for the square, not the ring"):
        minimal(RING, start=Start.CORNERS)
