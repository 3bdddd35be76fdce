"""A line's automaton on a square: each antidiagonal acts as one cell of a line of 2n - 1.

All cells at one distance from the general hold the same state, so a cell may read the line's left
neighbour from the left or from above, whichever is no border. Time T(n) becomes T(2n - 1).
"""

from fsspnet.model.automaton import Automaton, Inbox, Move, Sending, State


class Antidiagonals(Automaton):
    def __init__(self, line: Automaton) -> None:
        self._line = line
        self.bits, self.states = line.bits, line.states
        self.word_after_firing = line.word_after_firing

    def start(self) -> Move:
        state, words = self._line.start()
        return state, (*words, *words)

    def label(self, state: State) -> str:
        return self._line.label(state)

    def role(self, state: State) -> str:
        return self._line.role(state)

    def name_word(self, sending: Sending) -> str | None:
        left, right, up, down = sending.inbox
        along = (left or up, right or down)
        return self._line.name_word(sending._replace(inbox=along, port=sending.port % 2))

    def step(self, state: State, inbox: Inbox) -> Move:
        left, right, up, down = inbox
        along = (up if left is None else left, down if right is None else right)
        state, words = self._line.step(state, along)
        return state, (*words, *words)
