"""States that Python calls equal stay distinct in every engine and composition."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet import FIRING, LATENT, compose
from tests.lookalikes import LOOKALIKES, Pair, Twins
from tests.shapes import LINE, RING
from tests.stepping import Stepper

pytestmark = pytest.mark.xdist_group("compiled")
ENGINES = ["tasks", "array", "memo"]
every_pair = pytest.mark.parametrize("pair", LOOKALIKES.values(), ids=LOOKALIKES)


def firing_times(automaton, **settings):
    return [node.fired_at for node in fsspnet.run(automaton=automaton, **settings).nodes]


@pytest.mark.parametrize("engine", ENGINES)
def test_two_named_tuples_on_a_ring(engine):
    assert firing_times(Pair(), topology="ring", n=2, engine=engine) == [4, 5]


@every_pair
@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine(pair, engine):
    assert firing_times(Twins(*pair), n=2, engine=engine) == [6, 6]
    assert firing_times(Twins(*pair, lag=True), n=2, engine=engine) == [6, 7]


@every_pair
@pytest.mark.parametrize(
    ("composition", "time"),
    [
        (lambda a: compose.delayed(a, 2), 8),
        (lambda a: compose.sum_of(a, a), 12),
        (lambda a: compose.product(a, a), 36),
        (lambda a: compose.maximum(a, a), 6),
        (lambda a: compose.by_parity(a, a), 6),
        (compose.cut_open, 6),
        (compose.one_way, 11),
    ],
)
def test_every_composition(pair, composition, time):
    assert firing_times(composition(Twins(*pair)), n=2) == [time, time]
    assert fsspnet.run(automaton=composition(Twins(*pair, lag=True)), n=2).verdict != "synchronized"


@every_pair
def test_counting_and_exporting_states(pair, cli, monkeypatch):
    assert fsspnet.verify(automaton=Twins(*pair), sizes=2).states_used == 10
    monkeypatch.setattr("tests.lookalikes.chosen", Twins(*pair, lag=True), raising=False)
    cli("export --automaton tests.lookalikes:chosen --sizes 2 -o twins.txt")
    assert fsspnet.verify(rules="twins.txt", sizes=2).results[0][1:3] == ("misfired", 6)


def test_a_lookalike_that_was_not_declared():
    class Mixed(Twins):
        def __init__(self):
            super().__init__(1, True, states=["a", "b", "c", "x", "y", "z", 1, False])

    assert firing_times(Mixed(), n=2) == [6, 6]
    with pytest.raises(fsspnet.InputError, match=r"True.* is declared only as"):
        fsspnet.run(automaton=compose.one_way(Mixed()), n=2)


def test_a_bool_that_only_serves_as_a_number_can_go_one_way():
    class Counting(fsspnet.Automaton):
        states = range(3)

        def start(self):
            return False, (1, 1)

        def step(self, state, inbox):
            if state is LATENT:
                return any(inbox) or LATENT, (0, 0)
            return [True, 2, FIRING][state], (0, 0)

    assert firing_times(compose.one_way(Counting()), n=2) == [7, 7]


class Confusable(fsspnet.Automaton):
    """A random automaton whose states all have lookalikes."""

    def __init__(self, seed, states):
        self.seed, self.states = seed, states

    def start(self):
        return self.states[0], (1, 1)

    def step(self, state, inbox):
        if state is LATENT and not any(inbox):
            return LATENT, (0, 0)
        chance = random.Random(repr((self.seed, state, inbox)))
        return chance.choice([*self.states, FIRING]), (chance.randrange(2), chance.randrange(2))


@settings(max_examples=25)
@given(
    seed=st.integers(0, 10**6),
    pairs=st.lists(st.sampled_from(list(LOOKALIKES.values())), min_size=1, max_size=3),
    topology=st.sampled_from([LINE, RING]),
    n=st.integers(2, 9),
)
def test_random_automata_against_the_plain_loop(seed, pairs, topology, n):
    automaton = Confusable(seed, [state for pair in pairs for state in pair])
    expected = Stepper(automaton, topology).times(n, 30).fired_at
    for engine in ENGINES:
        found = firing_times(automaton, topology=topology, n=n, max_ticks=30, engine=engine)
        assert found == expected, engine
