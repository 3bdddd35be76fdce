"""Topology files, the shipped ones, and a run directory's copy."""

import gzip
import json
from pathlib import Path

import pytest

import fsspnet
from fsspnet.files.topologies import find_topology, read_topology, topology_files
from tests.files.graphs.reading import ids, links, read, refusal
from tests.support import ROOT, posix_only

GRID = 'dimensions = 2\nwrap = false\ndirection = "two-way"\n'


@pytest.mark.parametrize("name", [path.stem for path in (ROOT / "topologies").iterdir()])
def test_a_shipped_topology_is_saved_whole(name, write):
    topology = find_topology(name)
    write("topology.toml", topology_files(topology)["topology.toml"])
    saved = read_topology(Path("topology.toml")).topology
    assert (saved, str(saved), saved.default_size) == (topology, name, topology.default_size)


@pytest.mark.parametrize(
    ("name", "nodes", "time"),
    [
        ("rectangle", 24, 14),
        ("cylinder", 24, 10),
        ("box", 60, 14),
        ("cube", 64, 10),
        ("Binary Tree", 15, 11),
        ("hypercube", 16, 14),
        ("star", 8, 5),
    ],
)
def test_a_shipped_topology_runs_at_its_own_size(cli, name, nodes, time):
    summary = cli("run --json --topology", name).json
    assert (summary["nodes"], summary["fired_at"]) == (nodes, time)


def test_list_begins_with_the_papers_networks_and_has_the_new_times(cli):
    rows = [line.split() for line in cli("list").out.splitlines()]
    names = "line ring one-way-ring square torus one-way-torus rectangle cylinder box cube tree"
    assert [row[0] for row in rows[1:12]] == names.split()
    assert ["tree", "any", "3r", "+", "2", "7"] in rows
    assert ["cube", "one", "3n", "-", "2", "7", "n", ">=", "2"] in rows


def test_links_nodes_and_direction():
    graph = read('nodes = ["b", 1]\nlinks = [[1, "b"], ["b", "1"]]\ndirection = "one-way"')
    assert (ids(graph), links(graph)) == (["b", 1], "1>b b>1")


def test_offsets_and_random_families():
    assert read("offsets = [2, 0, -3, -1]").offsets == (-3, -1, 2)
    family = read('family = "random"\ndegree = 6\nseed = 3\nn = 10')
    assert (family.seed, len(family.at(family.default_size).links)) == (3, 30)


def test_a_graph_file_is_found_from_the_topology_file(write):
    write("topologies/data/links.csv", "a,b\nb,a")
    write("topologies/office.toml", 'graph = "data/links.csv"\ndirection = "one-way"')
    graph = find_topology("office")
    assert (graph.name, links(graph)) == ("office", "a>b b>a")


def test_a_packed_file_is_named_without_its_endings(write):
    write("roads.csv.gz", gzip.compress(b"a,b\nb,c"))
    write("town.toml.gz", gzip.compress(b'graph = "roads.csv.gz"'))
    graphs = map(find_topology, ["roads.csv.gz", "town.toml.gz"])
    assert {graph.name: links(graph) for graph in graphs} == {"roads": "a-b b-c", "town": "a-b b-c"}


def test_a_users_older_name_is_not_hidden_by_a_shipped_one(write):
    write("topologies/mine.toml", GRID + 'aliases = ["box"]')
    write("star", GRID)
    assert [find_topology(name).dimensions for name in ("box", "star")] == [2, 2]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (GRID + 'n = "2x3x4"', "key 'n'"),
        (GRID.replace("2", "4"), "at most 3"),
        (GRID + "links = []", "does not go with"),
        ("degree = 4", "needs the key 'family'"),
        ('family = "trees"', "Did you mean 'tree'"),
        ('family = "star"\nseed = 1', "only for"),
        ('family = "random"\ndegree = 3', "even"),
        ('family = "tree"\nn = "2x3"', "one number"),
        ("offsets = [0]", "other than 0"),
        ("links = [[1, 2, 3]]", "two nodes"),
        ("nodes = [1]\nlinks = [[1, 2]]", "not among the nodes"),
        ("map = 3", "drawing"),
        ('graph = "net.txt"', "looks like TOML"),
        ('graph = "absent.gml"', "cannot be read"),
        ('network = "../network.json"', "own copy"),
    ],
)
def test_what_is_refused(content, said):
    assert said in refusal(content)


@pytest.mark.parametrize("name", ["line", "one-way-ring", "tree"])
def test_directed_is_refused_for_shapes(cli, name):
    done = cli("run --directed --topology", name)
    assert (done.status, "--directed is for edge lists" in done.err) == (2, True)


@pytest.fixture
def run_dir(write):
    return fsspnet.run(topology=write("net.csv", "a,b\nb,c"), out="runs").run_dir


def test_a_run_outlives_its_graph_file(cli, run_dir):
    Path("net.csv").unlink()
    assert cli("run --json", run_dir).json["fired_at"] == 8


def test_a_run_directory_cannot_name_a_file_outside_it(run_dir, write):
    write(run_dir / "topology.toml", 'graph = "../../net.csv"')
    with pytest.raises(fsspnet.InputError, match="cannot name another file"):
        fsspnet.open_run(run_dir)


@posix_only
def test_a_run_directory_cannot_link_to_a_network_outside_it(run_dir):
    (run_dir / "network.json").symlink_to((run_dir / "network.json").rename("moved").absolute())
    with pytest.raises(fsspnet.InputError, match="leads out of the run directory"):
        fsspnet.open_run(run_dir)


@pytest.mark.parametrize(
    "damage",
    [
        {"links": [0, 0, 1]},
        {"links": [0, 0, 3, 0]},
        {"links": [0, 0, -1, 0]},
        {"links": [0, 0, 1, 0, 0, 0, 2, 0]},
        {"links": [0, 10**12, 1, 0]},
        {"nodes": ["a", "a", "c"]},
        {"nodes": ["a", None, "c"]},
        {"labels": ["a"]},
        {"positions": [[0, "x"], None, None]},
        {"general": 3},
        {"directed": True},
        {"port_names": ["only"]},
        {"format": 2},
    ],
    ids=str,
)
def test_a_damaged_copy_gives_a_clean_error(run_dir, damage):
    path = run_dir / "network.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | damage))
    with pytest.raises(fsspnet.InputError, match=r"network\.json: "):
        fsspnet.open_run(run_dir)
