"""The kernel for short lines serves any automaton with few states, and checks its steps."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet.engines.short_lines import UnsuitedError
from tests import automata
from tests.engines.kernels import on_kernel
from tests.engines.test_agreement import Haphazard


class OneWord(Haphazard):
    """Its words follow from its next state, so that its moves are few enough for the kernel."""

    def step(self, state, inbox):
        move = super().step(state, inbox)
        if move is None or max(move[1]) >> self.bits:
            return move
        return move[0], (int(move[0] == 0),) * 2


@settings(max_examples=40)
@given(
    kind=st.sampled_from([OneWord, OneWord, Haphazard]),
    seed=st.integers(0, 10**6),
    risk=st.sampled_from([0, 0.05, 0.3]),
    start=st.sampled_from(["one", "last", "ends"]),
)
def test_it_finds_and_uses_what_numpy_does(kind, seed, risk, start):
    def findings():
        automaton = kind(seed, 2, 1, risk)
        check = fsspnet.verify(automaton=automaton, sizes="2..6", start=start, max_ticks=40)
        trials = [one[:3] if one.fired_at is None else one for one in check.results]
        return trials, check.states_used, check.rules_used

    with on_kernel("numpy"):
        expected = findings()
    assert findings() == expected


def test_it_takes_a_users_automaton_only_on_a_short_line():
    with on_kernel("short lines"):
        [trial] = fsspnet.verify(automaton=automata.Wave(), sizes=[128]).results
        assert "by time 130 the network was in a fixed point" in trial.detail
        with pytest.raises(UnsuitedError):
            fsspnet.verify(automaton=automata.Wave(), sizes=[129])
