"""Edge lists and CSV, one case of each kind. tests/released/graphs.jsonl pins the variants."""

import pytest

from tests.files.graphs.reading import ids, links, read, refusal
from tests.support import ROOT, public_table


@pytest.mark.parametrize(
    "content",
    [
        "  a   b  \n\n\nb\tc",
        "# one\n% two\n// three\n######\na b # four, five\nb c",
        "a b 1,5\nb c 2,5",
        "a b fibre\nb c copper",
        "a b {'weight': 3, 'x': 'p, q'}\nb c {}",
        "a, b\nb , c,\n,,",
        'a,b,"two\nlines"\nb,c,',
        "```csv\na,b\nb,c\n```",
        "a|b\nb|c",
        '"a","b"\n"b" , "c"',
        "a -- b\nb--c;",
        "sep=;\nSource;Target;Weight\na;b;1\nb;c;2",
        "My network,,\n\nfrom,to,km\na,b,1\nb,c,2",
        "id,To,From\n0,b,a\n1,c,b",
        "source_port,source,target_port,target\n1,a,2,b\n3,b,4,c",
        "node1 node2\na b\nb c",
        "source,target\na,b\nsource,target\nb,c",
    ],
)
def test_ways_to_write_a_path(content):
    graph = read(content)
    assert (ids(graph), links(graph)) == (["a", "b", "c"], "a-b b-c")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a -> b -> c -> a", "a>b b>c c>a"),
        ("a <- b\nb → c", "b>a b>c"),
        ("a -> b\nb <-> c", "a>b b>c c>b"),
        ("a -> b: 3\nb -> a [weight=2]", "a>b b>a"),
        ("Room 1 -> Room 2\nRoom 2 -> Room 1", "Room 1>Room 2 Room 2>Room 1"),
        ("Source,Target,Type\na,b,Directed\nb,a,Directed", "a>b b>a"),
        ("New York\tSan Jose\nSan Jose\tRome", "New York-San Jose San Jose-Rome"),
        ('"New York" Rome\nRome "a, b"', "New York-Rome Rome-a, b"),
        ('"Portland, OR",Rome\nRome,"a ""b"""', 'Portland, OR-Rome Rome-a "b"'),
        ("Paris - Nord,Lille\nParis - Nord,Metz", "Paris - Nord-Lille Paris - Nord-Metz"),
        ("O'Hare,St John's\nO'Hare,Room #2", "O'Hare-St John's O'Hare-Room #2"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}", "(0, 0)-(0, 1) (0, 1)-(1, 1)"),
        ("10.0.0.1 10.0.0.2", "10.0.0.1-10.0.0.2"),
        ("source sink\nsource a\na sink", "source-sink source-a a-sink"),
        ("graph node\nnode edge", "graph-node node-edge"),
        ("a b\nb a\na b\na a", "a-b b-a a-b a-a"),
        ("0 1 1\n1 2 1\n2 0 1", "0-1 1-2 2-0"),
        ("-1 -2\n-2 3", "-1--2 -2-3"),
        ("a b\nc d", "a-b c-d"),
        ("S G\nG E", "S-G G-E"),
    ],
)
def test_what_is_read(content, expected):
    assert links(read(content)) == expected


def test_ids_are_integers_where_they_plainly_are():
    assert ids(read("5 -2\n-2 007\n007 x\n9")) == [5, -2, "007", "x", 9]


def test_a_lone_node_keeps_its_place():
    assert ids(read("source,target\nc,\nNew Town\na,b\nb,c")) == ["c", "New Town", "a", "b"]


def test_directed_applies_where_the_file_is_silent():
    assert links(read("a b\nb a", directed=True)) == "a>b b>a"
    assert links(read("a -> b", directed=True)) == "a>b"
    assert "--directed" in refusal("a -- b", directed=True)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "no links"),
        ("source,target\n", "no links"),
        ("Knoten,Nachbar\n1,2\n2,3", "header"),
        ("City A,City B\nRome,Metz\nMetz,Oslo", "header"),
        ("this,that,km\na,b,3\nb,c,4", "header"),
        ("My network\nsource target\na b", "not the first line"),
        ("New York Boston\nBoston Rome", "quotes"),
        ("source target\nNew York Boston", "quotes"),
        ("a,b\nb c\nc,d", "line 2"),
        ("a b\nb,c\nc d", "line 2"),
        ("1 2\t5\n2 3\t6", "one separator"),
        ("1,2.0\n2,3.0", "two nodes"),
        ("a,b\n,c", "line 2"),
        ('a,b\n"b,c', "line 2"),
        ("a -> b, c", "one node on each side"),
        ("a -> b\nb ->", "line 2"),
        ("0110\n0100\n1100", "digits"),
        ("*Vertices 2\n*Edges\n1 2", "Pajek"),
        ("%%MatrixMarket matrix coordinate\n2 2 1\n1 2", "Matrix Market"),
        ("c hello\np edge 2 1\ne 1 2", "DIMACS"),
        ('topology = "ring"\nn = 4', "scenario"),
        ("dimensions: 2\nwrap: true", "TOML"),
        ("Dear reader, this is\nno graph at all.\nIt is a letter", "line"),
    ],
)
def test_what_is_refused(content, said):
    assert said in refusal(content)


def test_an_odd_first_line_is_pointed_out(caplog):
    read("wer,wen\nada,bob\nbob,eve")
    assert "If it is a header" in caplog.text


def test_one_name_in_two_spellings(caplog):
    assert ids(read("Z\u00fcrich,Rome\nROME,Zu\u0308rich")) == ["Z\u00fcrich", "Rome", "ROME"]
    assert "'Rome' and 'ROME' are two nodes" in caplog.text


def test_no_rule_table_is_taken_for_a_graph():
    folder = public_table("README.md").parent
    paths = [*folder.glob("*/*"), *folder.parent.glob("cases/tables/**/*.*")]
    for path in [ROOT / "scenarios/halving.txt", *paths]:
        assert refusal(path.read_bytes()), path
