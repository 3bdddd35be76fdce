"""GML, GraphML, DOT and maps, as programs and people write them."""

import pytest

from fsspnet.model import limits
from tests.files.graphs.reading import ids, links, read, refusal


def graphml(body, default="undirected", keys=""):
    return f'<graphml>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def gml(body):
    return f"graph\n[ node [ id 1 ] node [ id 2 ] {body} ]"


NODES = '<node id="1"/><node id="b"/>'
EDGE = '<edge id="e" source="1" target="b"/>'


def test_gml_keeps_repeats_order_labels_and_coordinates():
    graph = read("""Creator "x" # graph [
        graph [ comment "edge [ # not one"
          node [ id 7 label "Caf&#233;" Longitude 1e-1 Latitude -2 ]
          node [ id 3 label "Caf&#233;" graphics [ x 4.0 y 5.0 ] ]
          node [ id "5" label "two
            lines" _own 1 ]
          edge [ source 3 target "5" ] edge [ source 7 target 3 key 0 ]
          edge [ source 7 target 3 key 0 ] edge [ source 7 target 7 ]
        ]""")
    assert graph.nodes == [(7, "Café", (0.1, -2)), (3, "Café", (4, -5)), (5, "two lines", None)]
    assert links(graph) == "3-5 7-3 7-3 7-7"


def test_graphml_keeps_repeats_strings_and_defaults():
    keys = """<key id="d0" for="node" attr.name="label"/><key id="d1" for="node" attr.name="x"/>
        <key id="d2" for="node" attr.name="y"><default>9</default></key>"""
    node = '<node id="1"><data key="d0">A &amp; B</data><data key="d1">2</data></node>'
    graph = read(graphml(EDGE * 2 + node + '<node id="b"/>', keys=keys))
    assert graph.nodes == [("1", "A & B", (2, 9)), ("b", None, None)]
    assert links(graph) == "1-b 1-b"


def test_yed_gives_labels_and_geometry_and_its_groups_are_no_nodes():
    drawn = """<node id="1"><data key="d6"><y:ShapeNode>
        <y:Geometry x="10" y="20" width="30" height="40"/>
        <y:NodeLabel>Hub<y:LabelModel> </y:LabelModel></y:NodeLabel></y:ShapeNode></data></node>"""
    graph = read(graphml(f'<node id="g"><graph>{drawn}</graph></node><node id="b"/>{EDGE}'))
    assert graph.nodes == [("1", "Hub", (25, -40)), ("b", None, None)]


@pytest.mark.parametrize(
    ("outer", "inner", "expected"),
    [
        ("directed", "", "1>b b>1"),
        ("directed", 'edgedefault="undirected"', "1>b b>1 b>1"),
        ("undirected", 'edgedefault="directed"', "1>b b>1 1>b"),
    ],
)
def test_edgedefault_holds_in_nested_graphs_until_one_has_its_own(outer, inner, expected):
    group = f'<node id="g"><graph {inner}>{NODES}{EDGE}</graph></node>'
    assert links(read(graphml(group + '<edge source="b" target="1"/>', outer))) == expected


@pytest.mark.parametrize(
    ("declared", "encoding", "name"),
    [("koi8-r", "koi8-r", "Омск"), ("UTF-16", "utf-16", "Омск"), ("utf-16", "utf-8", "Омск")],
)
def test_an_xml_declarations_encoding(declared, encoding, name):
    content = f'<?xml version="1.0" encoding="{declared}"?>' + graphml(f'<node id="{name}"/>')
    assert ids(read(content.encode(encoding))) == [name]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 ] ]", "2>1"),
        (gml("edge [ source 1 target 2 a Inf b -Inf c NaN d 1e+30 e true ]"), "1-2"),
        (gml("Creator Gephi directed 0 edge [ id 7 source 1 target 2 directed 0 ]"), "1-2"),
        (gml("edge [ source 1 target 2 directed 1 ]"), "1>2"),
        (gml("directed 1 edge [ source 1 target 2 directed 0 ]"), "1-2"),
        (graphml(NODES + EDGE, "directed"), "1>b"),
        ('<?xml version="1.0"?>\n<!DOCTYPE g SYSTEM "net.txt">' + graphml(NODES + EDGE), "1-b"),
        (graphml(NODES + EDGE + '<edge source="b" target="1" directed="true"/>'), "1>b b>1 b>1"),
        ("graph{a--b--c;a--b;c--c}", "a-b b-c a-b c-c"),
        ("strict graph { a -- b; b -- a }", "a-b"),
        ("STRICT DiGraph { a -> b; b -> a; a -> b }", "a>b b>a"),
        ('// c\n# d\ndigraph "x y" { /* a -> z */ a:p:n -> "b:c":s [name=x; w=1] }', "a>b:c"),
        ("digraph { a -> {b c} -> d }", "a>b a>c b>d c>d"),
        ("graph { {a -- {b -- c} -- d} -- e }", "b-c a-b a-c b-d c-d a-e b-e c-e d-e"),
        ("graph { subgraph s {a b} c -- subgraph s {d} }", "c-a c-b c-d"),
        ("graph { subgraph cluster_0 { label=x; a -- b } {rank=same; b, c} b -- c }", "a-b b-c"),
        ("graph { a, b -- c }", "a-c b-c"),
        ('graph { -1 -- 2.5; "node" -- "a" + "b"; "q\\"" -- <h> }', '-1-2.5 node-ab q"-h'),
        ("digraph { edge [dir=none]; a -> b -> c }", "a-b b-c"),
        ("digraph { {edge [dir=both] a -> b} b -> c; a -> c [dir=back] }", "a>b b>a b>c c>a"),
    ],
)
def test_links(content, expected):
    assert links(read(content)) == expected


def test_dot_nodes_come_in_order_with_the_defaults_of_their_time():
    graph = read(r"""graph { rankdir=LR; graph [label=G]; edge [label=e]
        z -- "1"; node [label="is \N"]; y; 1 [pos="3,4!", label=<<b>A</b> &amp; B>]
        x [label="two\nlines"] }""")
    expected = [("z", None, None), (1, "A & B", (3, 4)), ("y", "is y", None)]
    assert graph.nodes == [*expected, ("x", "two lines", None)]


@pytest.mark.parametrize(
    "content",
    [
        "# my map\n\n    .S.\n    . .\n\n",
        ". @ .\n. # .",
        ".*E\n.█.",
        'map = """\n  .G.\n  .#.\n"""',
        'map = [".G.", ".#."]',
    ],
)
def test_ways_to_draw_an_arch(content):
    graph = read(content)
    assert (ids(graph), graph.general) == ([(0, 0), (0, 1), (0, 2), (1, 0), (1, 2)], 1)
    assert graph.nodes[4].position == (2, -1)
    assert graph.port_names == ("left", "right", "up", "down")
    assert graph.ends[0][2] == [(1, 1), None, None, (4, 2)]


@pytest.mark.parametrize(
    ("content", "cells"),
    [
        ("####\n#G #\n## #\n####", [(1, 1), (1, 2), (2, 2)]),
        ("+--+\n|G |\n+--+", [(1, 1), (1, 2)]),
        ("####\nS  E\n####", [(1, 0), (1, 1), (1, 2), (1, 3)]),
        ("####\n#..#\n####", [(1, 1), (1, 2)]),
        ("G#\n#\n##", [(0, 0), (0, 1), (1, 0), (2, 0), (2, 1)]),
        ("G..", [(0, 0), (0, 1), (0, 2)]),
    ],
)
def test_mazes(content, cells):
    assert ids(read(content)) == cells


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "two nodes"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "2, which is no node"),
        ("graph [\nnode [ id 1 ]\n", "not valid GML"),
        ("graph [ node [ id 1 id 2 ] ]", "one id"),
        ("graph [ node [ id 1 ] edge [ source 1 target 1 directed no ] ]", "directed"),
        ("graph [\nnode [ id 1 label ] ]", "line 2"),
        ("graph [ node [ id 1 ] ] ]", "not valid GML"),
        ("graph [ node 1 ]", "brackets"),
        ("graph [ node [ id 1 ] ] graph [ ]", "more than one"),
        ("graph [ ]", "no nodes"),
        ("graph [" + " a [" * 5000, "nested"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa">]>' + graphml('<node id="&a;"/>'), "DOCTYPE"),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "net.txt">]>' + graphml("&a;"), "DOCTYPE"),
        ('<!DOCTYPE g SYSTEM\n"g.dtd">' + graphml('<node id="x&a;"/>'), "line 2: is not valid XML"),
        (graphml("<a>" * 5000), "nested"),
        (graphml(NODES + NODES), "two nodes"),
        (graphml(EDGE), "no node"),
        (graphml(NODES + "<hyperedge/>"), "hyperedge"),
        (graphml(NODES + "</graph><graph>"), "more than one"),
        ("\n" + graphml(NODES)[:-3], "line 2"),
        ("<svg><graph/></svg>", "<svg>"),
        ('<?xml version="1.0" encoding="nothing"?><graphml/>', "encoding"),
        ("graph {\na -> b }", "line 2"),
        ("digraph { a -- b }", "->"),
        ("graph { a -- b } graph { c }", "more than one"),
        ("graph { a -- b } c -- d", "not valid DOT"),
        ("graph { a -- b", "not valid DOT"),
        ("graph { new-york -- b }", "quotes"),
        ("graph { r-1 -- b }", "quotes"),
        ("graph {" + "{" * 5000, "nested"),
        ("graph { a -- b = c }", "'=' stands"),
        ("graph { node -- a }", "not valid DOT"),
        ("graph { a -- b [dir=up] }", "dir="),
        ("G..\n..G", "more than one general"),
        ("G.?\n...", "'?' at 0,2"),
        ("Go.\n.o.", "both"),
        ("#####\n#G. #\n#####", "spaces"),
        ("####\n#  #\n####", "no general"),
        ("#G#\n# #", "spaces"),
        ("#G##\n#  #\n####", "spaces"),
    ],
    ids=lambda value: value[:40],
)
def test_what_is_refused(content, said):
    assert said in refusal(content)


@pytest.mark.parametrize(
    "content", ["graph { a -- b }", graphml(NODES + EDGE), "graph [ node [ id 1 ] ]", "G.."]
)
def test_directed_cannot_contradict_a_file(content):
    assert "--directed" in refusal(content, directed=True)


@pytest.mark.parametrize(
    "content",
    ["a b\nb c\nc a", "graph { {a b} -- {c d} }", graphml(NODES + EDGE * 3), "G.\n.."],
)
def test_the_limit_on_links(content, monkeypatch):
    monkeypatch.setattr(limits, "LINKS", 2)
    assert "limit of 2 links" in refusal(content)
