"""A line of 2n - 1 folded onto a line of n: cell i acts as cells i and 2n - 2 - i.

Each cell runs one cell of the way out and one of the way back, so time T(n) becomes T(2n - 1).
"""

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, State, silent
from fsspnet.model.domain import tuple_of
from fsspnet.model.grid import LEFT, RIGHT
from fsspnet.solutions.compose.parts import Lanes, inner_role


class Folded(Automaton):
    """Each half has its own bits of the links. The far end is the middle cell, and joins them."""

    def __init__(self, line: Automaton) -> None:
        self._line, self._lanes = line, Lanes([line, line])
        self.bits = self._lanes.bits
        self.states = tuple_of(line.all_states, line.all_states)

    def start(self) -> Move:
        state, words = self._line.start()
        return (state, LATENT), self._lanes.merge(words, (0, 0))

    def role(self, state: State) -> str:
        return inner_role(self._line, state[0]) if isinstance(state, tuple) else super().role(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        out, back = state if isinstance(state, tuple) else (LATENT, LATENT)
        for_out, for_back = self._lanes.read(inbox, 0), self._lanes.read(inbox, 1)
        if inbox[RIGHT] is None:
            out, middle = self._line.step(out, (for_out[LEFT], for_back[LEFT]))
            words = self._lanes.merge((middle[LEFT], 0), (middle[RIGHT], 0))
        else:
            out, out_words = self._line.step(out, for_out)
            back, back_words = self._line.step(back, for_back[::-1])
            words = self._lanes.merge(out_words, back_words[::-1])
        if out is FIRING:
            return FIRING, silent(inbox)
        return LATENT if out is LATENT and back is LATENT else (out, back), words
