"""Texts of rows: which format each is taken for, what is said about it, and what flags change."""

from pathlib import Path

import networkx
import pytest

from fsspnet import InputError
from fsspnet.files.graphs.rows import RowText
from fsspnet.files.topologies import read_topology, topology_files, topology_from
from fsspnet.model import limits
from fsspnet.model.graph import GraphReading
from tests.files.graphs.reading import ids, links, read, refusal

EDGES, COUNTED = "edge-list", "counted-edge-list"
LISTS, MATRIX = "adjacency-list", "adjacency-matrix"


@pytest.mark.parametrize(
    ("content", "found", "expected"),
    [
        ("0 1 5\n1 2 3\n2 0 4", EDGES, "0-1 1-2 2-0"),
        ("1 2 1\n1 3 2\n2 3 3\n3 4 1", EDGES, "1-2 1-3 2-3 3-4"),
        ("a,b,\na,c,old\nb,c,", EDGES, "a-b a-c b-c"),
        ("# Undirected, not directed\na b\nb c", EDGES, "a-b b-c"),
        ("# bipartite\na x\na y", EDGES, "a-x a-y"),
        ("1 2\n2 3\n3 1\n#\n1 3", EDGES, "1-2 2-3 3-1 1-3"),
        ("0,1\na,b\na,c", EDGES, "a-b a-c"),
        (",0,1\n0,5,6\n1,5,7", EDGES, "5-6 5-7"),
        ('"from"\t"to"\n"1"\t1\t2\n"2"\t1\t3', EDGES, "1-2 1-3"),
        ("0,1\n1,2\n2,3", EDGES, "0-1 1-2 2-3"),
        ('"","V1","V2"\n"1",5,6\n"2",5,7', EDGES, "5-6 5-7"),
        ("| from | to |\n|---|:---:|\n| a | b |", EDGES, "a-b"),
        ("9 1 2\n9 2 3\n9 3 4\n9 4 1", EDGES, "9-1 9-2 9-3 9-4"),
        ("from to\n1 a b\n2 a c", EDGES, "a-b a-c"),
        ("source,target\nhall,Gate #A\nhall,Gate #B # new", EDGES, "hall-Gate #A hall-Gate #B"),
        ("a,+1 b,+2 3\nb,+2 c,+3 2", EDGES, "a,+1-b,+2 b,+2-c,+3"),
        ("3\n3\n0 1\n1 2\n2 0", COUNTED, "0-1 1-2 2-0"),
        ("3 2\na b 7\nb c 9", COUNTED, "a-b b-c"),
        ("a b c\nb a\nc a", LISTS, "a-b a-c"),
        ("0 1 2\n1 2\n2", LISTS, "0-1 0-2 1-2"),
        ("1 2 3\n2 1 3\n3 1 2", LISTS, "1-2 1-3 2-3"),
        ("a: b c\nb: c", LISTS, "a-b a-c b-c"),
        ("0: [1, 2]\n1: [0]\n2: [0]", LISTS, "0-1 0-2"),
        ("Rome: New York, Oslo\nOslo:", LISTS, "Rome-New York Rome-Oslo"),
        ("0 1 1\n1 0 0\n1 0 0", MATRIX, "0-1 0-2"),
        ("0,2.5,0\n2.5,0,7\n0,7,0", MATRIX, "0-1 1-2"),
        ("3\n011\n100\n100", MATRIX, "0-1 0-2"),
        (",a,b\na,0,1\nb,1,0", MATRIX, "a-b"),
        (",b,a,c\na,1,,\nb,,,1\nc,,1,", MATRIX, "a>b b>c c>a"),
        ('"","V1","V2","V3"\n"1",0,1,1\n"2",1,0,0\n"3",1,0,0', MATRIX, "1-2 1-3"),
    ],
)
def test_what_is_read_without_a_warning(caplog, content, found, expected):
    graph = read(content)
    assert (graph.reading.format, links(graph), caplog.text) == (found, expected, "")


@pytest.mark.parametrize(
    ("content", "expected", "said"),
    [
        ("# Directed graph\n0 1\n1 2", "0-1 1-2", "--directed"),
        ("% asym unweighted\n1 2\n2 3", "1-2 2-3", "--directed"),
        ("a: b c\nb: a\nc: b", "a-b a-c c-b", "--directed"),
        ("0 1 1\n0 0 1\n0 0 0", "0-1 0-2 1-2", "--directed"),
        ("0 1 0\n0 0 1\n1 0 0", "0>1 1>2 2>0", "not a symmetric"),
        ("0 1 -1\n1 0 1\n-1 1 0", "0-1 0-2 1-2", "negative"),
        ("# bipartite\n1 1\n2 1", "1-1 2-1", "bipartite"),
        ("4 3\n1 2\n2 3\n3 4", "1-2 2-3 3-4", "--graph-format edge-list"),
        ("4 4 2\n2 1\n4 3", "2-1 4-3", "counts what follows"),
        ("5 2\n1 2\n2 3", "5-2 1-2 2-3", COUNTED),
        ("hub,p,q\np,s", "hub-p p-s", LISTS),
        ("a b 7\nb c", "a-b b-c", "ragged"),
        ("0 1 2\n1 2 3\n2 3 0\n3 0 1", "0-1 1-2 2-3 3-0", LISTS),
        ("a,b,c\nb,c,a\na,c,b", "a-b b-c a-c", "column 3"),
        ("0,5,6\n1,5,7", "0-5 1-5", "number the rows"),
        ("0,1\n5,6\n5,7", "0-1 5-6 5-7", "pandas"),
        ("0,1,2\n1,2,0.5\n1,3,0.5", "0-1 1-2 1-3", "pandas"),
        ("20 1 2\n20 2 3\n100 3 4", "20-1 20-2 100-3", "times"),
        ("e 1 2\ne 2 3", "e-1 e-2", "tags"),
        ("a,b\nb,a;c\nc,b", "a-b b-a;c c-b", "'a;c' is taken for one node"),
        ("1\n4 3\n1 2\n1 3\n1 4", "4-3 1-2 1-3 1-4", "contest"),
        ("4 3\n1 2\n1 3\n1 4\n2 4", "4-3 1-2 1-3 1-4 2-4", "contest"),
        ("a,likes,b\na,likes,c", "a-likes a-likes", "SIF"),
        ("1 0.5 0.7\n2 0.5 0.9", "1-0.5 2-0.5", "coordinates"),
        ("1 a\n2 b\n# links\n1 2", "1-a 2-b 1-2", "TGF"),
        ("from to\n1 1 2\n2 2 3", "1-2 2-3", "first is ignored"),
        ("from,to\n1,2,5\n2,3,7", "1-2 2-3", "last is ignored"),
        ("a,b #note\nb,c", "a-b b-c", "begins a comment"),
        ("a,#b\n#b,c", "a-#b", "line 2 is taken for a comment"),
    ],
)
def test_what_is_read_with_a_warning(caplog, content, expected, said):
    assert links(read(content)) == expected
    assert said in caplog.text


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("oak\tpp\telm\nelm\tpp\tash", "SIF"),
        ("oak,near,elm\nelm,far,ash", "column 3 holds names"),
        ("1 north\n2 east\n#\n1 2", "TGF"),
        ("% bip unweighted\n1 1\n2 1", "bipartite"),
        ("%MatrixMarket matrix\n2 2 1\n1 2", "Matrix Market"),
        ("2 3 2\n1 3\n2 1", "size of a matrix"),
        ("3 2 0\n2 3\n1\n1", "METIS"),
        ("4 4\n2 4\n1 3\n2 4\n1 3", "METIS"),
        ("3 2 1\n2 5 3 7\n1 5\n1 7", "METIS"),
        ("LEDA.GRAPH\nstring\nint", "LEDA"),
        ("DL n=2\nformat = edgelist1\ndata:\n1 2", "UCINET"),
        ("D|c", "graph6"),
        ("hub;p;q;r\np;s", LISTS),
        ("a: b(3), c(2)\nb: c(1)", LISTS),
        (",a,b\nx,0,1\ny,1,0", "the same labels"),
        ("1 0 1 1\n1 1 0 1", MATRIX),
    ],
)
def test_what_is_refused(content, said):
    assert said in refusal(content)


@pytest.mark.parametrize(
    ("content", "named", "expected"),
    [
        ("hub;p;q;r\np;s", LISTS, "hub-p hub-q hub-r p-s"),
        ("0 1\n1 0", MATRIX, "0-1"),
        ("0 1 1\n1 0 0\n1 0 0", EDGES, "0-1 1-0 1-0"),
        ("4 3\n1 2\n2 3\n3 4", EDGES, "4-3 1-2 2-3 3-4"),
        ("4 3\n1 2\n2 3\n3 4", COUNTED, "1-2 2-3 3-4"),
        ("dimensions x\nx y", "Edge_List", "dimensions-x x-y"),
    ],
)
def test_a_named_format_is_not_doubted(caplog, content, named, expected):
    graph = read(content, graph_format=named)
    assert (links(graph), "format" in graph.reading.guessed, caplog.text) == (expected, False, "")


@pytest.mark.parametrize(
    ("content", "named", "said"),
    [
        ("a b\nb c", MATRIX, "square of numbers"),
        ("", MATRIX, "square of numbers"),
        ("", LISTS, "no nodes"),
        ("a b", COUNTED, "does not begin"),
        ("3 5\n1 2", COUNTED, "not its count"),
        ("2 2\n1 2\n2 3", COUNTED, "counts 2 nodes"),
        ("a b", "pajek", "not known"),
    ],
)
def test_a_text_that_is_not_in_the_named_format_is_refused(content, named, said):
    assert said in refusal(content, graph_format=named)


def test_a_counted_node_without_links_is_kept():
    assert ids(read("4\n2\n1 2\n2 4")) == [1, 2, 4, 3]


def test_the_reading_says_what_was_ignored_and_guessed():
    assert read("a b 1\nb c 2").reading == GraphReading(
        EDGES, 3, 2, False, ("column 3",), ("format", "directed")
    )
    graph = read("km,source,target\n1,a,b", directed=True)
    assert graph.reading == GraphReading(EDGES, 2, 1, True, ("km",))
    assert graph.part([0], 0).reading == graph.reading
    for name, content in topology_files(graph).items():
        Path(name).write_text(content, encoding="utf-8")
    assert read_topology(Path("topology.toml")).topology.reading == graph.reading


@pytest.mark.parametrize(
    "content",
    [
        "# directed\na b\nb a\nb c",
        "a -> b -> a\nb -- c",
        "a: b\nb: a c",
        ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,0,0",
        "digraph { a -> b -> a; b -> c }",
        'links = [["a", "b"], ["b", "a"], ["b", "c"]]\ndirection = "one-way"',
    ],
)
def test_undirected_makes_one_link_of_opposite_arrows(caplog, content):
    assert (links(read(content, undirected=True)), caplog.text) == ("a-b b-c", "")


def test_undirected_keeps_the_parallel_links_of_a_networkx_graph():
    arrows = networkx.MultiDiGraph([(0, 1), (0, 1), (1, 0), (1, 1)])
    assert links(topology_from(arrows, Path(), undirected=True)) == "0-1 0-1 1-1"


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("one-way-ring", {"undirected": True}, "one-way shape"),
        ("ring", {"graph_format": "gml"}, "is for graph files"),
        ("ring", {"directed": True, "undirected": True}, "not both"),
    ],
)
def test_a_flag_that_cannot_apply_is_refused(name, flags, said):
    with pytest.raises(InputError, match=said):
        topology_from(name, Path(), **flags)


@pytest.mark.parametrize("limit", ["GRAPH_NODES", "LINKS"])
@pytest.mark.parametrize("separator", [" ", " -> "])
def test_a_list_past_a_limit_is_refused_before_its_rows_are_kept(monkeypatch, limit, separator):
    monkeypatch.setattr(limits, limit, 20)
    lines = [f"n{at}{separator}n{at + 1}\n" for at in range(40)]
    assert len(read("".join(lines[:19])).nodes) == 20
    monkeypatch.delattr(RowText, "rows")
    assert "more than the limit of 20" in refusal("".join(lines))
