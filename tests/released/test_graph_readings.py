"""A graph file that was read once gives the same nodes, links and ports for good."""

import json
from pathlib import Path

import pytest

from tests.readings import CORRECTED, graph_reading

LINES = Path(__file__).with_name("graphs.jsonl").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("pin", [*map(json.loads, LINES)], ids=lambda pin: pin["name"])
def test_a_graph_reads_as_it_did(pin):
    """A file that is not in UTF-8 is kept as Latin-1, which has a character for every byte."""
    print(f"{pin['name']}, with the flags {pin['flags']}:\n{pin['text']}")  # Shown on failure.
    content = pin["text"].encode(pin.get("encoding", "utf-8"))
    right = CORRECTED[pin["name"]][1] if pin["name"] in CORRECTED else pin["reading"]
    assert graph_reading(pin["file"], content, **pin["flags"]) == right
