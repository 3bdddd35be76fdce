"""An automaton whose states outnumber the table, which is made tiny here."""

from itertools import islice

import pytest

import fsspnet
from fsspnet.engines.simulator import Simulator
from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.squad import Squad
from fsspnet.runs.verification import verification_report
from fsspnet.solutions.minimal import best_known
from tests.shapes import ONE_WAY_RING
from tests.stepping import Stepper

TORUS = {"topology": "one-way-torus", "time": "fastest"}


@pytest.fixture(autouse=True)
def tiny_table(monkeypatch):
    monkeypatch.setattr(limits, "TABULATED_STATES", 400)


@pytest.mark.parametrize(("time", "bits", "constant"), [("fastest", 2, -1), ("3n + 7", 5, 7)])
def test_a_sweep_outlasts_its_table(time, bits, constant):
    check = fsspnet.verify(
        topology="one-way-torus", time=time, bits=bits, sizes=range(6, 10), jobs=2
    )
    assert [trial.fired_at for trial in check.results] == [3 * n + constant for n in range(6, 10)]
    assert check.ok
    assert any(line.startswith("used: at least") for line in verification_report(check))


def test_replays_show_the_states_of_the_plain_loop():
    automaton = best_known(ONE_WAY_RING, 1).automaton
    squad, times = Squad(automaton, ONE_WAY_RING.network(30), 1), range(1, 63)
    rows = islice(Stepper(automaton, ONE_WAY_RING).configurations(30), len(times))
    labels = [[automaton.label(state) for state, _ in row] for row in rows]
    assert len({label for row in labels for label in row}) > limits.TABULATED_STATES
    for cells in (None, range(30)):
        ticks = Simulator(squad).ticks(times, cells)
        assert [[entries[at].state for at in which] for _, entries, which in ticks] == labels


def test_estimates_count_the_work_on_new_steps():
    """By their cell-ticks alone, both would be well within the limits."""
    with pytest.raises(InputError, match="half an hour"):
        fsspnet.verify(**TORUS, sizes=range(2, 301))
    with pytest.raises(InputError, match="ten minutes"):
        fsspnet.run(**TORUS, n=395)


def test_the_memo_engine_declines():
    with pytest.raises(InputError, match="too many states for the memo engine"):
        fsspnet.verify(topology="one-way-ring", time="fastest", sizes=[8], engine="memo")
