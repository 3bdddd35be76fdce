"""GEXF and node-link JSON as people have them, and each declaring format as networkx writes it."""

import json
import re
from collections import Counter
from contextlib import suppress
from random import Random

import networkx
import pytest

from fsspnet import InputError
from fsspnet.files.graphs.gexf import parse_gexf
from fsspnet.files.graphs.gml import parse_gml
from fsspnet.files.graphs.graphml import parse_graphml
from fsspnet.files.graphs.node_link import parse_node_link
from tests.files.graphs.reading import links, read
from tests.support import mostly_in_the_sweep


def as_json(graph):
    """networkx calls the list `links` or `edges`, according to its version."""
    return [json.dumps(networkx.node_link_data(graph))]


FORMATS = [
    (networkx.generate_gexf, parse_gexf),
    (networkx.generate_gml, parse_gml),
    (networkx.generate_graphml, parse_graphml),
    (as_json, parse_node_link),
]
ODD_VALUES = ["null", "[]", "{}", "[[1]]", "1e999", "NaN", "true", '""', "9" * 5000]
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


@pytest.mark.parametrize("seed", mostly_in_the_sweep(range(20), 0))
@pytest.mark.parametrize(
    "kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph]
)
def test_what_networkx_writes_reads_back_the_same(kind, seed):
    chance, written = Random(seed), kind()
    names = chance.sample([*range(5), 'a "b"', "é & <c>", "[d] #"], 8)
    for name in names:
        written.add_node(name, label=str(name), x=chance.random() / 1e7, y=-chance.random())
    pairs = [chance.choices(names, k=2) for _ in range(chance.randint(3, 12))]
    written.add_edges_from([*pairs, pairs[0], pairs[1][::-1], pairs[2][:1] * 2], w=float("inf"))
    ends = tuple if written.is_directed() else frozenset
    for write, parse in FORMATS:
        graph = parse("\n".join(write(written)), "g")
        assert graph.directed == written.is_directed()
        assert [(node.label or node.id, node.position) for node in graph.nodes] == [
            (data["label"], (data["x"], data["y"])) for data in written.nodes.values()
        ]
        found = Counter(ends((names[one], names[other])) for one, _, other, _ in graph.links)
        assert found == Counter(map(ends, written.edges()))


@pytest.mark.parametrize("tries", mostly_in_the_sweep([30, 1000], 30))
@pytest.mark.parametrize(("write", "parse"), FORMATS)
def test_a_word_out_of_place_gives_a_graph_or_a_clean_error(write, parse, tries):
    chance, refused = Random(tries), tries
    words = re.findall(r'"[^"]*"|\w+|\s+|.', "\n".join(write(networkx.path_graph(3))))
    for _ in range(tries):
        damaged = words.copy()
        damaged[chance.randrange(len(words))] = chance.choice([*words, *ODD_VALUES])
        with suppress(InputError):
            parse("".join(damaged), "g")
            refused -= 1
    assert refused


def gexf(edges, graph="", nodes='<node id="a"/><node id="b"/>'):
    text = f"<gexf><graph {graph}><nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>"
    return parse_gexf(text, "g")


@pytest.mark.parametrize(
    ("graph", "edge", "expected"),
    [
        ("", "", "a-b"),
        ('defaultedgetype="directed"', "", "a>b"),
        ('defaultedgetype="directed"', 'type="mutual"', "a-b"),
        ('defaultedgetype="undirected" mode="dynamic"', 'type="directed"', "a>b"),
    ],
)
def test_the_direction_of_a_gexf_edge(graph, edge, expected, caplog):
    assert links(gexf(f'<edge source="a" target="b" {edge}/>', graph)) == expected
    assert not caplog.text


def test_gexf_has_positions_and_groups_and_warns_of_times(caplog):
    inner = '<node id="a" label="Hall"><viz:position x="1" y="2"/></node>'
    nodes = f'<node id="g"><nodes>{inner}</nodes></node><node id="h"/><node id="b" pid="h"/>'
    graph = gexf('<edge source="a" target="b" end="2009"/>', nodes=nodes)
    assert graph.nodes == [("a", "Hall", (1, 2)), ("b", None, None)]
    assert "changes in time" in caplog.text


@pytest.mark.parametrize(
    ("edges", "said"),
    [
        ('<edge source="a" target="c"/>', "'c', which is no node"),
        ('<edge source="a"/>', "line 1: this <edge> has no target"),
        ('<edge source="a" target="b" type="up"/>', "neither directed"),
        ("<graph/>", "more than one graph"),
    ],
)
def test_gexf_that_is_refused(edges, said):
    with pytest.raises(InputError, match=said):
        gexf(edges)


def node_link(key, names, source, target, lists="links", **more):
    nodes = [{key: name} for name in names]
    return json.dumps({"nodes": nodes, lists: [{"source": source, "target": target}], **more})


@pytest.mark.parametrize(
    ("content", "expected", "warning"),
    [
        (node_link("id", "ab", "b", "a", directed=True), "b>a", ""),
        (node_link("id", "ab", 1, 0), "b-a", ""),
        (node_link("id", "ab", {"id": "b", "index": 1}, {"id": "a"}), "b-a", ""),
        (node_link("name", "ab", 1, 0), "b-a", ""),
        (node_link("name", "ab", "b", "a"), "b-a", ""),
        (node_link("name", "aa", 1, 0), "1-0", ""),
        (node_link("id", [0, 1], 0, 1), "0-1", ""),
        (node_link("id", [1, 2], 1, 2), "1-2", ""),
        (node_link("id", [[0, 0], [0, 1]], [0, 0], [0, 1]), "(0, 0)-(0, 1)", ""),
        (node_link("id", [2, 0, 1], "0", "1"), "0-1", ""),
        (node_link("id", [2, 0, 1], 0, 1, "edges", multigraph=False), "0-1", ""),
        (node_link("id", [2, 0, 1], 0, 1), "0-1", "read as ids"),
        (node_link("id", [1, 2], 0, 1), "1-2", "read as indices"),
        ('{"nodes": ["a", "b"], "edges": [["a", "b"], {"from": "b", "to": "a"}]}', "a-b b-a", ""),
    ],
)
def test_ids_and_indices_are_never_guessed_in_silence(content, expected, warning, caplog):
    assert links(parse_node_link(content, "g")) == expected
    assert warning in caplog.text if warning else not caplog.text


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (node_link("id", "ab", "a", "c"), "'c', which is no node"),
        (node_link("id", "aa", "a", "a"), "two nodes"),
        (node_link("id", "ab", "a", None), 'no "id"'),
        (node_link("group", "ab", 1, 2), "from 0 to 1"),
        (node_link("id", "ab", "a", "b", directed="false"), "true or false"),
        (node_link("id", "ab", "a", "b", edges=[]), "both"),
        ('{"nodes": [1], "links": [{"source": 1}]}', "link 1 needs"),
        (json.dumps(networkx.cytoscape_data(networkx.path_graph(2))), "Cytoscape"),
        (json.dumps(networkx.adjacency_data(networkx.path_graph(2))), "adjacency"),
        ('{"graph": {"nodes": {}}}', "JSON Graph Format"),
        ("[[1, 2]]", "not of a shape"),
        ('{\n"nodes": [', "line 2"),
    ],
)
def test_json_that_is_refused(content, said):
    with pytest.raises(InputError, match=said):
        parse_node_link(content, "g")


def test_an_index_may_be_written_with_a_point():
    content = '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1.0, "target": 0.0}]}'
    assert links(read(content)) == "b-a"
