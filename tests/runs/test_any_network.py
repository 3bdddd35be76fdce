"""Starts, sizes, faults, workers and users' automata on networks beyond the paper's six."""

import shlex

import pytest

import fsspnet
from fsspnet import FIRING, LATENT, compose
from fsspnet.model.graph import Graph, Node
from fsspnet.model.grid import Grid
from tests import automata
from tests.support import mostly_in_the_sweep, records

TOWNS = ["New York", "Chicago", "Winston-Salem", "Salem", "Salem"]


def towns(pairs=((0, 1), (1, 2), (1, 2), (2, 3), (3, 4)), directed=False):
    nodes = [Node(10 + at, label) for at, label in enumerate(TOWNS)]
    return Graph.of("towns", nodes, pairs, directed=directed)


class Flood(fsspnet.Automaton):
    """Each cell fires a tick after it wakes, and so shows its distance from the general."""

    states = ("awake",)

    def start(self):
        return "awake", 1

    def step(self, state, inbox):
        if state is LATENT:
            return ("awake", 1) if any(inbox) else (LATENT, 0)
        return FIRING, 0


@pytest.mark.parametrize("engine", ["tasks", "array"])
@pytest.mark.parametrize(
    ("settings", "distances"),
    [
        ({"topology": towns()}, [0, 1, 2, 3, 4]),
        ({"topology": towns(), "start": "chicago"}, [1, 0, 1, 2, 3]),
        ({"topology": towns(), "start": 13}, [3, 2, 1, 0, 1]),
        ({"topology": towns(), "start": "last"}, [4, 3, 2, 1, 0]),
        ({"topology": towns([(0, 2), (2, 1), (1, 4), (4, 3), (3, 0)], True)}, [0, 2, 1, 4, 3]),
        ({"n": 4, "start": 1}, [1, 0, 1, 2]),
        ({"topology": "square", "n": "2x3", "start": "1,1"}, [2, 1, 2, 1, 0, 1]),
        ({"topology": Grid((False,) * 3), "n": (2, 1, 2), "start": (1, 0, 0)}, [1, 2, 0, 1]),
    ],
)
def test_one_automaton_on_every_network(settings, distances, engine):
    result = fsspnet.run(automaton=Flood(), engine=engine, **settings)
    assert [node.fired_at - 2 for node in result.nodes] == distances


@pytest.mark.parametrize("words", [(1,), (1, 1), [1] * 9])
def test_a_general_need_not_know_its_degree(words):
    automaton = type("Listing", (Flood,), {"start": lambda self: ("awake", words)})()
    result = fsspnet.run(automaton=automaton, topology=towns(), start="Chicago")
    assert [node.woke_at for node in result.nodes] == [2, 1, 2, 3, 4]


@pytest.mark.parametrize(
    ("settings", "time"),
    [
        ({"start": "last"}, 9),
        ({"start": "last", "time": "n^2"}, 25),
        ({"topology": "square", "start": "last", "time": "2^n"}, 32),
        ({"topology": "ring", "start": 3}, 6),
        ({"topology": "one-way-torus", "start": "2,4", "time": "n^2"}, 25),
        ({"start": "last", "automaton": compose.plus_n(fsspnet.solve())}, 14),
    ],
)
def test_the_papers_solutions_from_a_cell_that_is_like_the_first(settings, time):
    result = fsspnet.run(n=5, **settings)
    assert (result.verdict, result.fired_at) == ("synchronized", time)


@pytest.mark.parametrize(
    ("topology", "start"), [("square", "one"), ("square", "last"), ("torus", "2,1")]
)
def test_a_lines_table_on_unequal_sides(cli, topology, start):
    cli("export -o line.txt")
    result = fsspnet.run(rules="line.txt", topology=topology, n="3x5", start=start)
    assert (result.verdict, result.fired_at) == ("synchronized", 2 * (3 + 5 - 1) - 1)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start": 8}, "no node '8'.*0 to 7"),
        ({"start": "middle"}, "neither a node of the line"),
        ({"start": "all"}, "verify --start all"),
        ({"n": "4x6"}, "a size of the line is like 6, not 4x6"),
        ({"topology": "torus", "n": "1x5"}, "each ring in it"),
        ({"topology": "square", "n": "4x6", "time": "n^2"}, "no solution in time n.2 is built"),
        ({"start": 3, "time": "n^2"}, "no solution in time n.2 is built"),
        ({"topology": "square", "n": "4x6", "rules": "halving", "time": "3n"}, "there is no n"),
        ({"topology": "square", "start": "1,1", "rules": "halving"}, "first or the last cell"),
        ({"n": "4x6", "automaton": fsspnet.solve("square")}, "equal sides"),
        ({"topology": towns(), "rules": "halving"}, "a table is for one or two dimensions"),
        ({"topology": towns(), "n": 4}, "has 5 nodes"),
        ({"topology": towns(), "time": "n^2"}, "the time is 3r . 2"),
        ({"topology": towns(), "start": "Salem"}, "2 nodes are called 'Salem'.*13, 14"),
        ({"topology": towns(), "start": "Chicgo"}, "Did you mean 'Chicago'"),
        ({"topology": towns([(0, 1), (2, 3)])}, "nodes Winston-Salem, 13, 14 cannot be reached"),
        ({"topology": towns([(0, 1), (1, 2), (2, 3), (3, 4), (3, 0)], True)}, "14 cannot reach"),
    ],
)
def test_what_cannot_be_run(settings, message):
    with pytest.raises(fsspnet.InputError, match=message):
        fsspnet.run(**settings)


def test_a_component_is_kept_and_run_again(cli):
    apart = towns([(0, 1), (2, 3), (3, 4)])
    result = fsspnet.run(topology=apart, start="Winston-Salem", component=True, out="runs")
    assert ([node.node for node in result.nodes], result.fired_at) == ([12, 13, 14], 8)
    assert fsspnet.open_run().nodes == fsspnet.run(result.run_dir).nodes == result.nodes
    assert "Winston-Salem" in cli("logs --node 12").out
    assert cli("logs --json").json[0]["label"] == "Winston-Salem"


@pytest.mark.parametrize(
    ("link", "struck"),
    [
        ("New York -> Chicago", {10: 1}),
        ("chicago to new york", {11: 1}),
        ("New York Chicago", {10: 1}),
        ("10-11", {10: 1}),
        ("Chicago-Winston-Salem", {11: 2}),
        ("Chicago port 2", {11: 1}),
        ("between 10 and 11", {10: 1, 11: 1}),
        ("10 <-> 11", {10: 1, 11: 1}),
    ],
)
def test_a_link_is_named_by_its_two_nodes(link, struck):
    result = fsspnet.run(topology=towns(), automaton=Flood(), faults=f"cut {link} from 1 to 1")
    assert {node.node: len(node.faults) for node in result.nodes if node.faults} == struck


def test_faults_take_effect_on_a_graph():
    for fault in ("cut Chicago -> Winston-Salem from 1", "crash Winston-Salem at 2"):
        result = fsspnet.run(topology=towns(), automaton=Flood(), faults=fault)
        assert [node.woke_at for node in result.nodes] == [1, 2, None, None, None]
    with pytest.raises(fsspnet.InputError, match="New York sends on no link '12'"):
        fsspnet.run(topology=towns(), faults="drop 10 -> 12 at 1")


def test_a_grids_link_can_be_named_so_too():
    by_port, by_nodes = (
        fsspnet.run("square", n=3, faults=f"drop {link} at 2").nodes
        for link in ("0,1 down", "0,1 -> 1,1")
    )
    assert by_port == by_nodes
    assert by_nodes[1].faults


@pytest.mark.parametrize(
    "settings",
    [
        {"topology": towns(), "start": "Chicago", "faults": "flip 5%"},
        {"topology": towns([(0, 2), (2, 1), (1, 4), (4, 3), (3, 0), (1, 0)], True)},
        {"topology": "box", "n": "2x3x4", "start": "1,1,2"},
        pytest.param(
            {"topology": "random", "n": 12, "seed": 3, "bits": 1}, marks=pytest.mark.sweep
        ),
    ],
)
@pytest.mark.parametrize("workers", mostly_in_the_sweep([2, 3], 2))
def test_workers_give_the_same_logs(settings, workers):
    alone, split = (fsspnet.run(out="runs", workers=k, **settings) for k in (None, workers))
    assert records(split.run_dir) == records(alone.run_dir)


@pytest.mark.sweep
def test_so_do_mpi_ranks(mpiexec):
    alone = fsspnet.run(topology="tree", n=11, start=4, out="alone")
    assert mpiexec(2, "run --topology tree -n 11 --start 4").wait(60) == 0
    assert records("runs/latest") == records(alone.run_dir)


def test_every_start_is_tried_and_a_failure_can_be_replayed(cli):
    done = cli("verify --rules halving --start all --sizes 2..4 --json")
    cases = [(trial["n"], trial["start"]) for trial in done.json["results"]]
    assert cases == [(n, start) for n in (2, 3, 4) for start in range(n)]
    text = cli("verify --automaton tests.automata:Correct --start all --sizes 2..6 --time 2n-1")
    assert "first failure, n = 3 from node 1" in text.out
    replay = shlex.split(text.out.split("replay it: fsspnet ")[1])
    assert (replay[replay.index("--start") + 1], cli("", *replay).status) == ("1", 1)


def test_one_good_start_does_not_pass_a_size(cli):
    """The automaton synchronizes from an end, and a line of 3 is the first with another node."""
    asked = "verify --automaton tests.automata:Correct --start all --sizes 2..4 --time 2n-1"
    found = cli(f"{asked} --json").json
    good = {(t["n"], t["start"]) for t in found["results"] if t["verdict"] == "synchronized"}
    assert {(3, 0), (4, 0)} <= good
    assert (found["passes_up_to"], found["first_failure"]) == (2, 3)
    assert "\nsynchronized: n = 2\n" in cli(asked).out


def test_a_sweep_skips_sizes_that_lack_the_general():
    check = fsspnet.verify(start=4, sizes="2..7")
    assert (check.skipped, [trial.fired_at for trial in check.results]) == ([2, 3, 4], [9, 10, 11])


def test_sweeping_sides():
    check = fsspnet.verify(topology="square", sizes=[(2, 3), "4x2..3"])
    assert [trial[:3] for trial in check.results] == [
        (size, "synchronized", time) for size, time in [("2x3", 6), ("4x2", 8), ("4x3", 9)]
    ]
    with pytest.raises(fsspnet.InputError, match="promises equal sides"):
        fsspnet.verify(topology="square", sizes="4,4x6")


def test_a_solution_for_one_graph_serves_those_of_no_larger_degree():
    solution = compose.delayed(fsspnet.solve("tree"), 1)
    assert fsspnet.run(automaton=solution, topology=towns()).fired_at == 3 * 4 + 2 + 1
    with pytest.raises(fsspnet.InputError, match="this solution is for"):
        fsspnet.run(automaton=solution, topology="star", n=9)


def test_an_automaton_that_cycles_on_a_graph_never_fires():
    class Blinking(automata.Restless):
        def step(self, state, inbox):
            after, words = super().step(state, inbox)
            return after, words[0]

    assert fsspnet.run(automaton=Blinking(), topology=towns()).verdict == "never-fired"
