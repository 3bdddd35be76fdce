"""A plain stepping loop that shares no code with the engines, to check them and the automata."""

from typing import NamedTuple

from fsspnet.model.automaton import FIRING, LATENT
from fsspnet.model.topology import Start


class Times(NamedTuple):
    woke_at: list
    fired_at: list


class Stepper:
    """Runs one automaton at any size, and checks each new move against its declarations."""

    def __init__(self, automaton, topology, start=Start.ONE):
        self.automaton, self.topology, self.start = automaton, topology, start
        self.states = [LATENT, FIRING]
        self.numbers = {LATENT: 0, FIRING: 1}
        self.moves = {}

    def number(self, move):
        state, words = move
        assert len(words) == self.topology.ports
        assert all(0 <= word < 2**self.automaton.bits for word in words), move
        if state not in self.numbers:
            domain = self.automaton.all_states
            assert domain.unpack(domain.pack(state)) == state
            self.numbers[state] = len(self.states)
            self.states.append(state)
        return self.numbers[state], words

    def learn(self, key):
        state, inbox = self.states[key[0]], key[1:]
        if state is FIRING:
            move = FIRING, (self.automaton.word_after_firing,) * len(inbox)
        else:
            move = self.automaton.step(state, inbox)
        self.moves[key] = self.number(move)
        return self.moves[key]

    def configurations(self, n):
        """Each cell's (state number, words sent) at times 1, 2, 3 and so on."""
        topology, moves = self.topology, self.moves
        cells = range(topology.cells(n))
        generals = topology.generals(n, self.start)
        general, latent = self.number(self.automaton.start()), (0, (0,) * topology.ports)
        row = [general if cell in generals else latent for cell in cells]
        sources = list(zip(*(topology.sources(n, cell) for cell in cells), strict=True))
        facing = [topology.facing(port) for port in range(topology.ports)]
        while True:
            yield row
            read = [
                [None if source is None else row[source][1][port] for source in senders]
                for senders, port in zip(sources, facing, strict=True)
            ]
            keys = zip([state for state, _ in row], *read, strict=True)
            row = [moves.get(key) or self.learn(key) for key in keys]

    def times(self, n, budget):
        cells = self.topology.cells(n)
        woke_at, fired_at = [None] * cells, [None] * cells
        for time, row in zip(range(1, budget + 1), self.configurations(n), strict=False):
            for cell, (state, _) in enumerate(row):
                if state and woke_at[cell] is None:
                    woke_at[cell] = time
                if state == 1 and fired_at[cell] is None:
                    fired_at[cell] = time
            if None not in fired_at:
                break
        return Times(woke_at, fired_at)

    def volley(self, n, budget):
        """The time at which all cells fire together; None if none fires within the budget."""
        for time, row in zip(range(1, budget + 1), self.configurations(n), strict=False):
            fired = [state for state, _ in row].count(1)
            if fired:
                assert fired == len(row), f"n = {n}: only {fired} cells fire at time {time}"
                return time
        return None


def assert_fires_at(solution, time, sizes):
    """`time` is the test's own function of n, which the solution's claim must match too."""
    stepper = Stepper(solution.automaton, solution.topology, solution.start)
    assert sizes
    assert_standard(solution)
    for n in sizes:
        assert stepper.volley(n, time(n) + 2) == time(n), f"n = {n}"
        assert solution.time(n) == time(n)


def assert_standard(solution):
    """The general speaks to every neighbour, and a latent cell that hears nothing stays so."""
    automaton, topology = solution.automaton, solution.topology
    state, words = automaton.start()
    assert state is not LATENT
    assert all(word or to is None for word, to in zip(words, topology.targets(3, 0), strict=True))
    for cell in range(topology.cells(3)):
        inbox = tuple(None if source is None else 0 for source in topology.sources(3, cell))
        assert automaton.step(LATENT, inbox) == (LATENT, (0,) * topology.ports)
