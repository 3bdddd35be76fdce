"""A fault on one of two links between the same nodes is shown on that link."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest

import fsspnet
from fsspnet.model.records import WordChange
from fsspnet.views.sampled_run import LOST, sample_run

TWINS = nx.MultiGraph([("a", "b"), ("a", "b")])


def forget_ports(run_dir):
    """Make nodes.jsonl what it is in a run that recorded only each fault's sentence."""
    path = run_dir / "nodes.jsonl"
    nodes = list(map(json.loads, path.read_text().splitlines()))
    for fault in nodes[0]["faults"]:
        del fault["port"], fault["before"], fault["after"]
    path.write_text("".join(json.dumps(node) + "\n" for node in nodes))


def lost_wires():
    sampled, _ = sample_run(fsspnet.open_run(), snapshots=99)
    return (sampled.wires[0] == LOST).nonzero()[0].tolist()


@pytest.mark.parametrize("recorded", [True, False])
@pytest.mark.parametrize("port", [0, 1])
def test_pictures_the_page_and_the_logs_mark_the_link_that_was_struck(cli, port, recorded):
    """The general sends the same word on both links, so the word cannot tell them apart."""
    result = fsspnet.run(topology=TWINS, faults=f"drop a port {port} at 1", out="runs")
    if not recorded:
        forget_ports(result.run_dir)
    sentence = f"1 became 0 on the link to b #{port + 1}"
    assert lost_wires() == [port]

    cli("plot -o run.html")
    data = re.search(r'id="run"[^>]*>(.*?)</script>', Path("run.html").read_text("utf-8"))[1]
    sender = json.loads(data)["nodes"][0]
    assert (sender["altered"], sender["faults"]) == ({f"1 {port}": "0"}, [[1, "drop", sentence]])

    logs = cli("logs --node a --node b").out
    assert f"! drop: {sentence}\n" in logs
    assert f"! a fault changed what it heard from a #{port + 1}\n" in logs


def test_a_fault_on_both_links_is_found_on_both_from_its_sentences():
    forget_ports(fsspnet.run(topology=TWINS, faults="drop a -> b at 1", out="runs").run_dir)
    assert lost_wires() == [0, 1]


def test_no_link_is_guessed_where_nothing_tells_which_was_struck():
    result = fsspnet.run(topology=TWINS, faults="drop a port 1 at 1", history=False, out="runs")
    assert lost_wires() == [1]
    forget_ports(result.run_dir)
    assert lost_wires() == []


def test_the_port_and_a_wide_word_cross_workers_and_reach_the_file():
    fault = "flip a port 1 at 1 bit 70"
    fsspnet.run(topology=TWINS, bits=80, faults=fault, workers=2, out="runs")
    [strike] = fsspnet.open_run().nodes[0].faults
    assert strike.change == WordChange(port=1, before=1, after=1 + 2**70)


def test_a_port_that_the_node_lacks_is_damage(cli):
    path = fsspnet.run(n=2, faults="drop 0 right at 1", out="runs").run_dir / "nodes.jsonl"
    path.write_text(path.read_text().replace('"port": 1', '"port": 0'))
    assert "is damaged" in cli("logs").err
