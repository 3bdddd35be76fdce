"""Random graphs in every format, public files, networkx's graphs, and input that is none."""

import subprocess
import sys
from collections import Counter
from contextlib import suppress
from pathlib import Path
from random import Random

import networkx
import pytest

import fsspnet
from fsspnet.files.topologies import read_topology, topology_files, topology_from
from tests.files.graphs.reading import ids, read
from tests.support import ROOT, mostly_in_the_sweep, require

CLASSES = [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph]


def as_edge_list(graph):
    return "\n".join([*map(str, graph), *networkx.generate_edgelist(graph)])


def as_csv(graph):
    rows = [*((node, "") for node in graph), *graph.edges()]
    return "source,target\n" + "".join(f"{one},{other}\n" for one, other in rows)


def as_toml(graph):
    return f"nodes = {list(graph)}\nlinks = {list(map(list, graph.edges()))}"


def as_dot(graph):
    kind, arrow = ("digraph", "->") if graph.is_directed() else ("graph", "--")
    lines = [*map(str, graph), *(f"{one} {arrow} {other}" for one, other in graph.edges())]
    return f"{kind} {{\n" + ";\n".join(lines) + "\n}"


WRITERS = [
    as_edge_list,
    as_csv,
    as_toml,
    lambda graph: "\n".join(networkx.generate_gml(graph)),
    lambda graph: "\n".join(networkx.generate_graphml(graph)),
    as_dot,
]


def reopened(topology):
    for name, content in topology_files(topology).items():
        Path(name).write_text(content, encoding="utf-8")
    return read_topology(Path("topology.toml")).topology


@pytest.mark.parametrize("seed", mostly_in_the_sweep(range(10), 0))
@pytest.mark.parametrize("kind", CLASSES)
def test_a_random_graph_reads_back_the_same_in_each_format(kind, seed):
    chance = Random(seed)
    pairs = [chance.choices(range(8), k=2) for _ in range(chance.randint(3, 11))]
    pairs += [pairs[0], pairs[1][::-1], pairs[2][:1] * 2]  # A repeat, a reverse and a loop.
    written = kind()
    written.add_nodes_from(range(8))
    written.add_edges_from(pairs)
    directed = written.is_directed()
    ends = tuple if directed else frozenset
    graphs = [read(write(written), directed=directed) for write in WRITERS]
    for graph in [*graphs, topology_from(written, Path())]:
        assert (list(map(int, ids(graph))), graph.directed) == (list(range(8)), directed)
        assert Counter(ends(link[::2]) for link in graph.links) == Counter(
            map(ends, written.edges())
        )
        assert reopened(graph) == graph


def test_networkx_nodes_may_be_anything_hashable():
    nodes = [(0, 1), "0,1", 1, "1", 2.5, frozenset("a"), ("a", 1), "", "\ud800"]
    written = networkx.path_graph(nodes)
    written.nodes[1].update(label="one", pos=(2, 3))
    graph = topology_from(written, Path())
    assert ids(graph)[:5] == [(0, 1), "0,1#1", 1, "1#3", "2.5"]
    assert graph.nodes[2] == (1, "one", (2, 3))
    assert reopened(graph) == graph
    assert fsspnet.run(topology=written).fired_at == 3 * 8 + 2


SAMPLES = [
    *(write(networkx.MultiDiGraph([(0, 1), (1, 2), (2, 0)])) for write in WRITERS),
    'graph { node [label="a"] a:p -- {b, c} subgraph s { d [pos="1,2"] } }',
    "a -> b 3\nb -> c",
    ",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0",
    "4 3\n1 2 7\n2 3 7\n3 4 7",
    "a: b, c\nb: c",
    "0 1 2\n1 2\n2",
    "###\n#G.\n#..",
    topology_files(topology_from(networkx.grid_2d_graph(2, 2), Path()))["network.json"],
]
PIECES = [*"\"'[]{}<>,;:=-#\\\n\t 09.e", "--", "->", "node", "edge ", "graph", "null", "9" * 5000]
PIECES += ["", *"\0\x1c\x85\u00b2\u00e9\u0663\u2028\U0001f600"]


@pytest.mark.parametrize("tries", mostly_in_the_sweep([20, 500], 20))
@pytest.mark.parametrize("sample", SAMPLES, ids=range(len(SAMPLES)))
def test_any_damage_gives_a_graph_or_a_clean_error(sample, tries):
    chance = Random(tries)
    for _ in range(tries):
        damaged, graph = sample, None
        for patch in chance.choices(PIECES, k=chance.randint(1, 3)):
            start = chance.randint(0, len(damaged))
            damaged = damaged[:start] + patch + damaged[start + chance.randint(0, 6) :]
        with suppress(fsspnet.InputError):
            graph = read(damaged)
        assert graph is None or reopened(graph) == graph, damaged


def public(name):
    path = ROOT.parent / "shared" / "networks" / name
    require(path.exists(), "../shared/networks is absent")
    return path


@pytest.mark.parametrize(
    ("name", "flags", "nodes", "time"),
    [
        ("Abilene.gml", [], 11, 17),
        ("Abilene.gml", ["--start", "Chicago"], 11, 14),
        ("Abilene.gml", ["--start", "Kansas City"], 11, 11),
        ("Arpanet19728.gml", [], 29, 26),
        ("Geant2012.graphml", [], 40, 20),
        ("Cogentco.gml", [], 197, 74),
        ("Kdl.gml", [], 754, 128),
        ("DialtelecomCz.gml", ["--start", "1", "--component"], 138, 74),
        ("karate.gml", [], 34, 11),
        ("lanl_routes.edgelist", ["--component"], 1281, 68),
        ("Petersen.gv", [], 10, 8),
        ("process.gv", [], 10, 11),
        ("miserables.gexf", [], 77, 14),
        ("polska.json", [], 12, 11),
    ],
)
@pytest.mark.sweep
def test_a_public_network_fires_on_time(cli, name, flags, nodes, time):
    summary = cli("run --json --topology", public(name), *flags).json
    assert (summary["verdict"], summary["nodes"]) == ("synchronized", nodes)
    assert summary["fired_at"] == time


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("DialtelecomCz.gml", "1 of the 193 nodes"),
        ("lanl_routes.edgelist", "1,281 of the 1,358 nodes"),
        ("karate.graph", "METIS"),
        ("galFiltered.sif", "SIF"),
        ("fsm.gv", "cannot reach the general, LR_0"),
    ],
)
def test_a_public_network_that_cannot_synchronize_is_refused(cli, name, said):
    done = cli("run --topology", public(name))
    assert (done.status, said in done.err) == (2, True)


def test_grids_and_saved_graphs_do_not_need_networkx():
    fsspnet.run(topology=networkx.path_graph(3), out="runs")
    program = """import sys, fsspnet.cli
for line in ("--help", "run runs/latest", "logs", "run --topology square -n 2", "list"):
    assert fsspnet.cli.invoke(line.split()) == 0
assert "networkx" not in sys.modules"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
