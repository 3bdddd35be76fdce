from pathlib import Path

import pytest
import trio

import fsspnet
from fsspnet.model import limits
from fsspnet.model.errors import RunError
from fsspnet.runs.replay import Replay, replayed
from tests import automata


@pytest.mark.parametrize(
    "settings",
    [
        {"n": 6},
        {"n": 4, "time": "n^2"},
        {"n": 4, "rules": "halving"},
        {"n": 4, "rules": "halving", "topology": "ring"},
        {"n": 2, "topology": "one-way-torus"},
        {"n": "2x2x2", "topology": "box"},
        {"n": 6, "topology": "tree"},
        {"n": 5, "faults": ["flip 2 right at 4", "crash 0 at 6", "delay 0.01ms"]},
        {"n": 4, "automaton": automata.Forgetful()},
        {"n": 4, "automaton": automata.Shouting()},
    ],
)
def test_a_replay_gives_what_the_emulator_logged(settings):
    kept, unkept = fsspnet.run(out="runs", history=True, **settings), fsspnet.run(**settings)
    for node in kept.nodes:
        ticks = kept.history(node.node)
        assert [tick.time for tick in ticks] == list(range(1, kept.ticks + 1))
        assert unkept.history(node.node) == ticks


def test_a_replay_works_inside_trio():
    async def main():
        result = await fsspnet.run_async(n=4, faults="drop 0 right at 1")
        return result.history(1)[1]

    tick = trio.run(main)
    assert (tick.role, tick.received, tick.disturbed) == ("latent", (0, 0), (0,))


def test_a_replay_of_a_changed_automaton_is_refused(write):
    source = Path(automata.__file__).read_text()
    write("mine.py", source + "\nwith open('choice') as f: Mine = globals()[f.read()]")
    write("choice", "Lonely")
    fsspnet.run(automaton="mine.py:Mine", n=4, history=False, out="runs")
    write("choice", "Restless")
    with pytest.raises(fsspnet.InputError, match="differs from the run"):
        fsspnet.open_run().history(3)


@pytest.mark.parametrize("cells", [None, [1, 5]])
def test_the_emulator_finishes_a_replay_that_outgrows_the_arrays(monkeypatch, cells):
    def states(result):
        if cells:
            return list(Replay(result).rows(cells, range(1, 18), {}))
        shown = replayed(result, range(1, 18), words_read=False)
        return [[one.entries[at].state for at in one.indices] for one in shown]

    kept, unkept = fsspnet.run(n=9, out="runs", history=True), fsspnet.run(n=9)
    monkeypatch.setattr(limits, "TABULATED_STATES", 15)
    with pytest.raises(RunError, match="too many"):
        fsspnet.run(n=9, engine="array")
    assert states(unkept) == states(kept)
