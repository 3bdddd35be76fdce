"""The advice for a graph that cannot synchronize is tested by following it."""

import re
import shlex
from pathlib import Path

import pytest


def offers(message):
    """The flags of each sentence that begins with 'With'."""
    found = re.findall(r"With (--.*?), (?:the run|links)", " ".join(message.split()))
    return [shlex.split(flags.replace(" and ", " ").replace(",", "")) for flags in found]


@pytest.mark.parametrize(
    ("content", "nodes_by_advice"),
    [
        ("shed\nhall lab\nlab store\nstore hall", {"--start hall --component": 3}),
        ("graph { a -- b -- c; d -- e }", {"--component": 3}),
        (
            'graph { a -- b; c -- d -- e; c [label="New York"] }',
            {"--component": 2, "--start 'New York' --component": 3},
        ),
        ("digraph { top -> left; top -> right; left -> leaf }", {"--undirected": 4}),
        ("digraph { a -> b -> c -> b }", {"--undirected": 3, "--start b --component": 2}),
        ("digraph { a; b -> c -> d }", {"--undirected --start b --component": 3}),
        ("graph { a -- a; b }", {}),
        ("graph { a; b }", {}),
    ],
)
def test_each_piece_of_advice_gives_a_run_of_several_nodes(cli, content, nodes_by_advice):
    Path("net.txt").write_text(content)
    refused = cli("run --topology net.txt")
    assert refused.status == 2
    runs = {
        shlex.join(flags): cli("run --json --topology net.txt", *flags).json
        for flags in offers(refused.err)
    }
    assert {flags: run["nodes"] for flags, run in runs.items()} == nodes_by_advice
    assert all(run["verdict"] == "synchronized" for run in runs.values())


def test_a_general_that_is_alone_in_its_component_is_told_of_a_better_one(cli, caplog):
    Path("net.txt").write_text("graph { shed; hall -- lab }")
    done = cli("run --topology net.txt --component")
    assert (done.status, offers(caplog.text)) == (0, [["--start", "hall", "--component"]])
