import pytest

from fsspnet.model.errors import InputError
from tests.shapes import ALL, LINE, ONE_WAY_RING, ONE_WAY_TORUS, RING, SQUARE, TORUS


@pytest.mark.parametrize("topology", ALL, ids=str)
@pytest.mark.parametrize("n", [2, 3, 5])
def test_every_link_has_two_matching_ends(topology, n):
    for cell in range(topology.cells(n)):
        for port, target in enumerate(topology.targets(n, cell)):
            if target is not None:
                assert topology.sources(n, target)[topology.facing(port)] == cell


@pytest.mark.parametrize(
    ("topology", "sources"),
    [
        (LINE, (None, 1)),
        (RING, (3, 1)),
        (ONE_WAY_RING, (3,)),
        (SQUARE, (None, 1, None, 4)),
        (TORUS, (3, 1, 12, 4)),
        (ONE_WAY_TORUS, (3, 12)),
    ],
)
def test_the_generals_neighbours(topology, sources):
    assert topology.sources(4, 0) == sources


def test_nodes_are_named_by_row_and_column():
    assert SQUARE.cell_of(8, "2,5") == 21
    assert SQUARE.node_id(8, 21) == (2, 5)


@pytest.mark.parametrize("node", ["8,0", "3", "-1,2", "a,b", ""])
def test_a_node_that_is_not_there(node):
    with pytest.raises(InputError, match="0,0 to 7,7"):
        SQUARE.cell_of(8, node)
