"""A run that repeats a whole configuration never fires, and no other is said to."""

import pytest

import fsspnet
from fsspnet import FIRING, LATENT
from tests import automata
from tests.support import FAILING


class Counting(fsspnet.Automaton):
    """The general counts to `last` in silence, and then fires or starts again."""

    def __init__(self, last, fires):
        self.states, self.fires = range(last + 1), fires

    def start(self):
        return 0, 1

    def step(self, state, inbox):
        if state is LATENT:
            return LATENT, 0
        if state + 1 in self.states:
            return state + 1, 0
        return FIRING if self.fires else 0, 0


class Rally(fsspnet.Automaton):
    """Two cells keep one state, and pass a number to and fro that grows until it fires them."""

    bits, states = 10, ("on",)

    def start(self):
        return "on", 1

    def step(self, state, inbox):
        heard = max(word or 0 for word in inbox)
        if state is LATENT and not heard:
            return LATENT, 0
        return (FIRING, 0) if heard == 1000 else ("on", heard and heard + 1)


@pytest.mark.xdist_group("compiled")
@pytest.mark.parametrize(
    "settings",
    [{}, {"engine": "memo"}, {"topology": "ring"}, {"sizes": [200]}, {"topology": "star"}],
    ids=str,
)
def test_verify_proves_a_cycle(settings):
    check = fsspnet.verify(automaton=Counting(6, fires=False), **{"sizes": [3, 4]} | settings)
    assert {(one.verdict, one.ending) for one in check.results} == {("never-fired", "cycle")}
    assert "at time 15 the network repeats time 8, so none ever will" in check.results[0].detail


@pytest.mark.parametrize("flags", ["", "--engine array", "--workers 2"])
def test_so_does_run(cli, flags):
    done = cli(f"run -n 5 --automaton {FAILING}:Restless {flags}")
    assert (done.status, "at time 10 the network repeats time 8" in done.out) == (1, True)


def test_a_run_with_faults_is_not_searched():
    result = fsspnet.run(automaton=automata.Restless(), n=3, faults=["flip 1%"])
    assert result.verdict == "undecided"


def test_on_short_lines_too():
    check = fsspnet.verify(automaton=automata.Restless(), sizes="2..30")
    assert {(one.verdict, one.ending) for one in check.results} == {("never-fired", "cycle")}


def test_a_cycle_longer_than_the_budget():
    check = fsspnet.verify(automaton=Counting(500, fires=False), sizes=[2])
    assert "at time 1,013 the network repeats time 512" in check.results[0].detail


@pytest.mark.parametrize("automaton", [Counting(900, fires=True), Rally()], ids=["states", "words"])
def test_a_run_that_fires_after_its_budget_stays_undecided(automaton, monkeypatch):
    monkeypatch.setattr("fsspnet.plans.forecast.Forecast.time", lambda *_: 0)
    assert fsspnet.verify(automaton=automaton, sizes=[2]).undecided == [2]
