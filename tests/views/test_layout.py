from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsspnet.model.families import Family, Kind
from fsspnet.model.graph import Graph, Node
from fsspnet.views.layout import layout_of
from fsspnet.views.layout.labels import labels_of


def layout(pairs, positions=(), *, directed=False):
    cells = len(positions) or max(map(max, pairs)) + 1
    nodes = [Node(cell, None, positions[cell] if positions else None) for cell in range(cells)]
    return layout_of(Graph.of("graph", nodes, pairs, directed=directed))


def crossings(places, pairs):
    def side(a, b, c):
        (x, y), (u, v) = places[b] - places[a], places[c] - places[a]
        return x * v - y * u

    return sum(
        side(a, b, c) * side(a, b, d) < -1e-6 and side(c, d, a) * side(c, d, b) < -1e-6
        for (a, b), (c, d) in combinations(pairs, 2)
    )


@pytest.mark.parametrize(
    "graph",
    [
        nx.balanced_tree(2, 3),
        nx.balanced_tree(3, 3),
        nx.cycle_graph(30),
        nx.path_graph(40),
        nx.star_graph(20),
        nx.grid_2d_graph(5, 8),
        nx.hexagonal_lattice_graph(3, 3),
    ],
    ids=str,
)
def test_trees_rings_stars_and_meshes_have_no_crossings_however_they_are_numbered(graph):
    numbers = np.random.default_rng(1).permutation(len(graph)).tolist()
    pairs = list(nx.relabel_nodes(graph, dict(zip(graph, numbers, strict=True))).edges)
    assert crossings(layout(pairs).places, pairs) == 0


@pytest.mark.parametrize("dimensions", [3, 4])
def test_a_hypercubes_axes_are_parallel(dimensions):
    places = layout_of(Family(Kind.HYPERCUBE).at(dimensions)).places
    assert np.allclose(places[1::2] - places[::2], places[1] - places[0])


def test_own_coordinates_are_kept_and_a_node_without_goes_between_its_neighbours():
    places = layout([(0, 1), (1, 2), (2, 3)], [(10, 50), None, (14, 50), (14, 56)]).places
    assert np.allclose(places - places[0], [(0, 0), (1, 0), (2, 0), (2, 3)])


coordinate = st.sampled_from([0, 1, 1 + 1e-15, -3, 1e-320, 1.7e308, -1.7e308])


@settings(max_examples=20)
@given(
    st.lists(st.none() | st.tuples(coordinate, coordinate), min_size=1, max_size=9),
    st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), max_size=14),
    st.booleans(),
)
def test_any_graphs_nodes_are_apart_and_always_in_the_same_places(positions, pairs, directed):
    pairs = [(a % len(positions), b % len(positions)) for a, b in pairs]
    first, again = (layout(pairs, positions, directed=directed) for _ in range(2))
    assert np.isfinite(first.tracks).all()
    assert np.array_equal(first.places, again.places)
    assert all(np.hypot(*(a - b)) > 0.999 for a, b in combinations(first.places, 2))


def test_loops_and_repeated_links_each_have_a_track_of_their_own():
    found = layout([(0, 1), (0, 1), (1, 0), (1, 1), (1, 1)], directed=True)
    middles = found.tracks[:, 5]
    assert all(np.hypot(*(a - b)) > 0.2 for a, b in combinations([*middles, *found.places], 2))


def test_a_link_bends_round_a_node_in_its_way():
    found = layout([(0, 1), (1, 2), (2, 0)], [(0, 0), (1, 0), (2, 0)], directed=True)
    assert (np.abs(found.tracks[:, 5, 1] - found.places[0, 1]) > 0.5).tolist() == [0, 0, 1]


def test_labels_go_inside_or_beside_and_are_left_out_of_a_crowd():
    places = np.array([(x, y) for y in range(3) for x in range(3)], float)
    short = labels_of(list("abcdefghi"), places, 0.4, 0.4, first=0)
    assert [label.inside for label in short] == [True] * 9
    long = labels_of(["Kansas City"] * 9, places, 0.4, 0.4, first=0)
    assert {label.inside for label in long} == {False}
    assert 4 not in {label.cell for label in long}
