import shutil
from pathlib import Path

import pytest
import trio

import fsspnet
from fsspnet.engines.simulator import Simulator
from fsspnet.model import limits
from fsspnet.model.errors import RunError
from fsspnet.runs.replay import Replay, replayed
from tests import automata
from tests.support import ROOT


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


def test_a_run_that_may_be_of_a_replaced_automaton_says_how_to_see_its_scenario(cli):
    shutil.copytree(ROOT / "tests/released/first-release/array", "old")
    assert "`fsspnet run old`" in cli("logs --at 2 old").err
    assert [cli(line).status for line in ("run old", "logs --at 2")] == [0, 0]


CHANGING = """
from pathlib import Path
from fsspnet import FIRING, LATENT, Automaton

class Mine(Automaton):
    states = range(400)
    change = Path("change").read_text()
    def start(self):
        return 0, (1, 1)
    def step(self, state, inbox):
        if state is LATENT:
            return (1, (0, 0)) if any(inbox) else (LATENT, (0, 0))
        if state == (290 if self.change == "fires" else 300):
            return FIRING, (0, 0)
        return state + 1, (int(state == 280 and self.change == "words"),) * 2
"""


@pytest.mark.parametrize(
    ("change", "settings"),
    [("words", {}), ("words", {"faults": "drop 1 left at 5"}), ("fires", {"engine": "array"})],
)
def test_nothing_is_shown_of_a_replay_that_differs_late(cli, write, change, settings):
    write("mine.py", CHANGING)
    write("change", "")
    for _ in range(2):
        fsspnet.run(automaton="mine.py", n=2, max_ticks=400, history=False, out="runs", **settings)
    assert len(fsspnet.open_run().history(1)) == 302
    write("change", change)
    assert cli("logs --node 1 --json").json[0]["history"] is None
    for line in ["logs --at 300" if change == "fires" else "logs --at 2", "plot -o a.html"]:
        status, out, err = cli(line)
        assert (status, out, "differs from the run: node 0" in err) == (2, "", True)
    assert "differs from the run" in " ".join("".join(cli("diff 1 2")[1:]).split())


@pytest.mark.parametrize(
    "settings",
    [
        {"n": 5},
        {"n": 2, "topology": "one-way-torus"},
        {"n": 5, "topology": "star"},
        {"n": 4, "automaton": automata.Forgetful()},
        {"n": 4, "automaton": automata.Shouting()},
    ],
)
def test_the_arrays_count_the_traffic_that_the_emulator_did(settings):
    result = fsspnet.run(**settings)
    assert Simulator(result.squad).traffic(result.ticks) == [node.traffic for node in result.nodes]


@pytest.mark.parametrize("cells", [None, [1, 5]])
def test_the_emulator_finishes_a_replay_that_outgrows_the_arrays(monkeypatch, cells):
    def states(result):
        if cells:
            return list(Replay(result).rows(cells, range(1, 18)))
        shown = replayed(result, range(1, 18), words_read=False)
        return [[one.entries[at].state for at in one.indices] for one in shown]

    kept, unkept = fsspnet.run(n=9, out="runs", history=True), fsspnet.run(n=9)
    monkeypatch.setattr(limits, "TABULATED_STATES", 15)
    with pytest.raises(RunError, match="too many"):
        fsspnet.run(n=9, engine="array")
    assert states(unkept) == states(kept)
