from itertools import islice, product

import pytest

import fsspnet
from fsspnet.engines import ragged
from fsspnet.model.errors import InputError
from fsspnet.model.families import Family, Kind
from fsspnet.model.graph import Graph, Node
from fsspnet.model.grid import Grid
from tests.random_graphs import directed_time, random_graph, undirected_time
from tests.stepping import Stepper
from tests.support import mostly_in_the_sweep

PAPERS_LINE = Family(Kind.OFFSETS, offsets=(-3, -2, -1, 2))
ENGINES = ("tasks", "array")


def graph_of(cells, pairs, *, directed=False):
    return Graph.of("test", [Node(cell) for cell in range(cells)], pairs, directed=directed)


def right_time(graph, general):
    return (directed_time if graph.directed else undirected_time)(graph, general)


def volley(topology, **settings):
    result = fsspnet.run(topology=topology, **settings)
    assert result.verdict == "synchronized"
    return result.fired_at


def sweep(topology, **settings):
    trials = fsspnet.verify(topology=topology, jobs=1, **settings).results
    assert {trial[1] for trial in trials} == {"synchronized"}
    return [trial[2] for trial in trials]


def plain_volley(graph, general, budget):
    """Without an engine, and with every word held to the automaton's bits."""
    return Stepper(fsspnet.solve(graph).automaton, graph, str(general)).volley(
        len(graph.nodes), budget
    )


@pytest.mark.parametrize("seed", mostly_in_the_sweep(range(30), *range(8)))
def test_an_undirected_graph_fires_at_3r_plus_2(seed):
    graph = random_graph(seed, 30, directed=False)
    time = undirected_time(graph, graph.general)
    assert plain_volley(graph, graph.general, time) == time
    assert volley(graph, engine=ENGINES[seed % 2]) == time


@pytest.mark.parametrize("seed", mostly_in_the_sweep(range(20), *range(8)))
def test_a_directed_graph_fires_after_its_cycles_and_its_longest_route(seed):
    graph = random_graph(seed, 9, directed=True)
    time = directed_time(graph, graph.general)
    assert time < 4 * len(graph.nodes) * (len(graph.links) + 1)
    assert volley(graph, engine=ENGINES[seed % 2]) == time


@pytest.mark.parametrize(("directed", "seed"), list(product([False, True], range(100, 104))))
def test_any_node_may_be_the_general(directed, seed):
    graph = random_graph(seed, 7 if directed else 25, directed=directed)
    times = [right_time(graph, general) for general in range(len(graph.nodes))]
    assert sweep(graph, start="all") == times


@pytest.mark.parametrize("directed", [False, True])
def test_the_array_engine_outlasts_a_crowded_cache(monkeypatch, directed):
    monkeypatch.setattr(ragged, "_SLOT_BITS", 2)
    monkeypatch.setattr(ragged, "_MOST_KEY_ITEMS", 40)
    graph = random_graph(5, 7 if directed else 20, directed=directed)
    emulated, tabulated = (fsspnet.run(topology=graph, engine=engine) for engine in ENGINES)
    assert tabulated.fired_at == right_time(graph, graph.general)
    assert [node.woke_at for node in tabulated.nodes] == [node.woke_at for node in emulated.nodes]


def test_every_directed_graph_of_three_cells():
    every_pair = [(a, b) for a, b in product(range(3), repeat=2) if a != b]
    tried = 0
    for chosen in product([False, True], repeat=6):
        pairs = [pair for pair, taken in zip(every_pair, chosen, strict=True) if taken]
        if {a for a, _ in pairs} == {b for _, b in pairs} == {0, 1, 2}:
            graph, tried = graph_of(3, pairs, directed=True), tried + 1
            assert plain_volley(graph, 0, 100) == directed_time(graph, 0)
    assert tried == 18


def test_a_directed_ring_takes_a_cycle_for_each_link():
    ring = graph_of(7, [(cell, (cell + 1) % 7) for cell in range(7)], directed=True)
    assert volley(ring) == 1 + 2 * 7 * 7 + 2 * 7


@pytest.mark.parametrize("n", mostly_in_the_sweep([24, 70], 24))
def test_a_long_path_from_every_node(n):
    """A path of 70 nodes uses every rule of the line."""
    path = graph_of(n, [(cell, cell + 1) for cell in range(n - 1)])
    assert sweep(path, start="all") == [3 * max(at, n - 1 - at) + 2 for at in range(n)]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("directed", "loops", "time"), [(False, 0, 2), (False, 2, 2), (True, 0, 3), (True, 2, 7)]
)
def test_a_lone_node_fires(engine, directed, loops, time):
    graph = graph_of(1, [(0, 0)] * loops, directed=directed)
    assert volley(graph, engine=engine) == time
    assert volley(graph, engine=engine, bits=1) == (31 if directed else 8) * (time - 1) + 1


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("directed", "bits", "pieces", "seed"),
    [(False, 1, 8, 1), (False, 1, 8, 5), (False, 3, 3, 7), (True, 1, 31, 7), (True, 16, 2, 9)],
)
def test_narrow_links_slow_every_step_alike(engine, directed, bits, pieces, seed):
    graph = random_graph(seed, 4 if directed else 14, directed=directed)
    assert len(graph.nodes) > 2
    time = right_time(graph, graph.general)
    assert volley(graph, bits=bits, engine=engine) == pieces * (time - 1) + 1


def test_the_name_says_the_time():
    tree, ring = Family(Kind.TREE), graph_of(2, [(0, 1), (1, 0)], directed=True)
    assert (fsspnet.solve(tree).bits, fsspnet.solve(ring).bits) == (7, 30)
    assert fsspnet.solve(tree).name.endswith("time 3r + 2")
    assert fsspnet.solve(tree, bits=1).name.endswith("time 24r + 9")
    assert fsspnet.solve(ring, bits=1).name.endswith("31 times as many steps")


def test_a_graph_may_be_delayed():
    assert volley(Family(Kind.TREE), n=12, time="3r + 7") == 16


def test_the_automaton_serves_any_graph_within_its_ports():
    solution = fsspnet.solve(graph_of(4, [(0, 1), (0, 2), (0, 3)]), bits=1)
    assert volley(Family(Kind.TREE), n=20, automaton=solution) == 24 * 4 + 9


@pytest.mark.parametrize(("start", "time"), [("0", 5), ("700", 8)])
def test_a_hub_of_degree_1000(start, time):
    for engine in ENGINES:
        assert volley(Family(Kind.STAR), n=1001, start=start, engine=engine) == time


@pytest.mark.parametrize(("directed", "bits"), list(product([False, True], [1, 30])))
def test_a_hub_has_short_labels_and_plain_roles(directed, bits):
    spokes = [(0, cell) for cell in range(1, 201)]
    back = [(cell, 0) for cell in range(1, 201)] if directed else []
    star = graph_of(201, spokes + back, directed=directed)
    automaton = fsspnet.solve(star, bits=bits).automaton
    rows = islice(Stepper(automaton, star, "1").configurations(201), 40 if bits == 1 else 8)
    states = {state for row in rows for state, _ in row}
    assert max(len(automaton.label(state)) for state in states) < 160
    assert all(automaton.role(state).isalpha() for state in states)


@pytest.mark.parametrize("sides", [(2, 3), (3, 2), (2, 2, 2)])
def test_a_one_way_grid_beyond_the_paper_runs_as_a_directed_graph(sides):
    grid = Grid((True,) * len(sides), one_way=True)
    network = grid.network(sides)
    pairs = [(cell, end[0]) for cell in range(network.cells) for end in network.targets(cell)]
    time = directed_time(graph_of(network.cells, pairs, directed=True), 0)
    for engine in ENGINES:
        assert volley(grid, n=sides, engine=engine) == time
    assert volley(grid, n=sides, start="last", bits=16) == 2 * time - 1


@pytest.mark.parametrize("wraps", [(False,), (True, False), (False, False)])
def test_an_open_one_way_grid_is_refused(wraps):
    with pytest.raises(InputError, match="no word can come back"):
        fsspnet.run(topology=Grid(wraps, one_way=True), n=4)


def test_the_papers_neighbourhood_takes_one_bit_and_time_n():
    assert fsspnet.solve(PAPERS_LINE).bits == 1
    assert sweep(PAPERS_LINE, sizes="2..70") == [n + n % 2 for n in range(3, 71)]
    assert volley(PAPERS_LINE, n=9) == 10
    with pytest.raises(InputError, match="cannot synchronize"):
        fsspnet.run(topology=PAPERS_LINE, n=2)


@pytest.mark.parametrize(
    ("family", "start"), [(PAPERS_LINE, 3), (Family(Kind.OFFSETS, offsets=(-1, 2)), 0)]
)
def test_any_other_line_with_offsets_runs_as_a_directed_graph(family, start):
    times = [directed_time(family.at(n), start) for n in (5, 6)]
    assert sweep(family, start=start, sizes=[5, 6]) == times
