"""Reading a text as `--topology` does, and saying what was read in plain values."""

from pathlib import Path

import pytest

from fsspnet import InputError
from fsspnet.files.topologies import topology_from


def read(content, **flags):
    """The name gives nothing away."""
    Path("net.txt").write_bytes(content.encode() if isinstance(content, str) else content)
    return topology_from("net.txt", Path(), **flags)


def refusal(content, **flags):
    with pytest.raises(InputError) as caught:
        read(content, **flags)
    return str(caught.value)


def ids(graph):
    return [node.id for node in graph.nodes]


def links(graph):
    """As in "a-b b-c", or "a>b" in a directed graph."""
    names, mark = ids(graph), ">" if graph.directed else "-"
    return " ".join(f"{names[one]}{mark}{names[other]}" for one, _, other, _ in graph.links)
