"""A built-in automaton sends, for a saved scenario, the words that it sent when that was released.

A run without a history is shown by running its scenario again, so other words would falsify it.
Each line of words-sent-*.jsonl has a scenario's keys, and the digest of what a release sent for it.
The runs in first-release/ were made by an automaton that has since been replaced.
"""

import gzip
import json
from hashlib import sha256
from pathlib import Path

import pytest

import fsspnet

HERE = Path(__file__).parent
PINNED = [
    json.loads(line)
    for path in sorted(HERE.glob("words-sent-*.jsonl"))
    for line in path.read_text().splitlines()
]


def ticks_sent(run_dir):
    """Return the words that each node sent at each tick, from a run's history."""
    with gzip.open(Path(run_dir, "history.jsonl.gz"), "rt") as file:
        return [[tick["entries"][at][3] for at in tick["nodes"]] for tick in map(json.loads, file)]


def digest(keys):
    words = ticks_sent(fsspnet.run(out="runs", history=True, **keys).run_dir)
    return sha256(json.dumps(words).encode()).hexdigest()[:16]


@pytest.mark.parametrize("pin", PINNED, ids=lambda pin: " ".join(map(str, pin["keys"].values())))
def test_a_built_in_automaton_sends_what_it_sent(pin):
    assert digest(pin["keys"]) == pin["words"]


@pytest.mark.parametrize("engine", ["tasks", "array"])
def test_a_run_of_a_replaced_automaton_shows_its_own_words_or_none(cli, engine):
    sent = ticks_sent(HERE / "first-release" / "kept")
    for cell, node in [(1, "0,1"), (12, "2,2")]:
        outcome = cli(f"logs --json --node {node}", HERE / "first-release" / engine)
        [shown] = outcome.json
        assert shown["fired_at"] == 15
        if shown["history"] is None:
            assert "cannot be shown" in outcome.err
        else:
            assert [tick["sent"] for tick in shown["history"]] == [tick[cell] for tick in sent]
