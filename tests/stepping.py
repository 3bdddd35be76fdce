"""A plain stepping loop, to check the engines and the automata.

It shares no code with the engines, and remembers nothing: every cell calls `step` at every tick.
"""

from itertools import islice
from typing import NamedTuple
from unittest.mock import patch

import fsspnet
from fsspnet.engines.transitions import Transitions
from fsspnet.model.automaton import FIRING, LATENT
from fsspnet.model.network import Start

MOST_CELL_TICKS = 1_000


class Times(NamedTuple):
    woke_at: list
    fired_at: list


class Stepper:
    """Runs one automaton at any size."""

    def __init__(self, automaton, topology, start=Start.ONE):
        self.automaton, self.topology, self.start = automaton, topology, start

    def step(self, state, inbox):
        if state is FIRING:
            return FIRING, (self.automaton.word_after_firing,) * len(inbox)
        state, words = self.automaton.step(state, inbox)
        assert len(words) == len(inbox)
        assert all(0 <= word < 2**self.automaton.bits for word in words), (state, words)
        return state, words

    def configurations(self, n):
        """Yield each cell's state and the words it sends, at times 1, 2, 3 and so on."""
        network = self.topology.network(n, self.start)
        cells = range(network.cells)
        quiet = [network.ports(cell).quiet for cell in cells]
        sources = [network.sources(cell) for cell in cells]
        row = [(LATENT, (0,) * len(ports)) for ports in quiet]
        for cell in network.generals:
            state, words = self.automaton.start()
            row[cell] = state, words[: len(quiet[cell])]
        while True:
            yield row
            inboxes = [
                tuple(
                    quiet[cell][port] if end is None else row[end[0]][1][end[1]]
                    for port, end in enumerate(sources[cell])
                )
                for cell in cells
            ]
            row = [self.step(state, inbox) for (state, _), inbox in zip(row, inboxes, strict=True)]

    def times(self, n, budget):
        cells = self.topology.network(n).cells
        woke_at, fired_at = [None] * cells, [None] * cells
        for time, row in enumerate(islice(self.configurations(n), budget), 1):
            for cell, (state, _) in enumerate(row):
                if state is not LATENT and woke_at[cell] is None:
                    woke_at[cell] = time
                if state is FIRING and fired_at[cell] is None:
                    fired_at[cell] = time
            if None not in fired_at:
                break
        return Times(woke_at, fired_at)

    def volley(self, n, budget):
        """Return the time at which all cells fire together, or None if none fires in the budget."""
        declared = self.automaton.all_states
        for time, row in enumerate(islice(self.configurations(n), budget), 1):
            sample = row[time % len(row)][0]
            assert declared.unpack(declared.pack(sample)) == sample
            if fired := sum(state is FIRING for state, _ in row):
                assert fired == len(row), f"n = {n}: only {fired} cells fire at time {time}"
                return time
        return None


def verified(**settings):
    """Return the trials of `verify`. Counting states and rules, a quarter of its time, is off."""
    with patch.object(Transitions, "usage", lambda _: (set(), set())):
        return fsspnet.verify(jobs=1, force=True, **settings).results


def assert_fires_at(solution, time, sizes):
    """Check that a solution fires at `time(n)`, and claims to, at each of these sizes.

    `time` is the test's own function. The array engine runs every size, and the plain loop those
    that are small enough for it.
    """
    sizes = sorted(sizes)
    assert sizes
    assert_standard(solution)
    trials = verified(automaton=solution, sizes=sizes)
    assert [trial[:3] for trial in trials] == [(n, "synchronized", time(n)) for n in sizes]
    stepper = Stepper(solution.automaton, solution.topology, solution.start)
    for n in sizes:
        assert solution.time(n) == time(n)
        if solution.topology.network(n).cells * time(n) <= MOST_CELL_TICKS:
            assert stepper.volley(n, time(n) + 2) == time(n), f"n = {n}"


def assert_standard(solution):
    """The general speaks to every neighbour, and a latent cell that hears nothing stays so."""
    automaton, topology, start = solution.automaton, solution.topology, solution.start
    state, words = automaton.start()
    assert state is not LATENT
    middle = ",".join("1" * topology.dimensions)
    network = topology.network(3, middle if start is Start.NODE else start)
    for general in network.generals:
        targets = network.targets(general)
        assert all(word or to is None for word, to in zip(words, targets, strict=True))
    for inbox in topology.quiet_inboxes():
        assert automaton.step(LATENT, inbox) == (LATENT, (0,) * topology.ports)
