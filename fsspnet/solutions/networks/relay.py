"""One cell of a one-way chain, along which the 2-bit line drifts at two ticks to a step.

Two kinds of word take turns. A *cell* word brings a state of the line and the word that it sends
to its right. A *carry* word brings just the word, from the cell to the left of that one.
"""

from dataclasses import dataclass
from itertools import product
from typing import Final, TypeAlias

from fsspnet.model.automaton import FIRING, LATENT, Move, State, describe
from fsspnet.model.domain import domain, one_of
from fsspnet.model.grid import LEFT, RIGHT
from fsspnet.solutions.minimal.two_bit import TwoBit

LINE_WORDS: Final = range(3)

PAUSE: Final = 1
_FIRST_CARRY: Final = 2
_FIRST_CELL: Final = _FIRST_CARRY + len(LINE_WORDS)
"""Word 0 is silence. After it come the pause, the carry words, and then the cell words."""


@dataclass(frozen=True, slots=True)
class Relay:
    held: State | None = LATENT
    """The state that waits for a carry word; None once it has stepped and been sent on."""
    kept: int = 0
    """What the state that stepped last sent to its left, which is where the next one stands."""

    def __str__(self) -> str:
        return f"{'sent' if self.held is None else describe(self.held)}/{self.kept}"


Relayed: TypeAlias = tuple[Relay, int]
"""A relay, and the word that it sends."""

FIRED: Final = Relay(FIRING)


class RelayRule:
    """The steps of a relay, which each return its next state and the word that it sends."""

    def __init__(self) -> None:
        self._line = TwoBit(1)
        self._cells = self._states_with_words()
        self._cell_words = {cell: word for word, cell in enumerate(self._cells, _FIRST_CELL)}
        self.bits = max(self._cell_words.values()).bit_length()
        held = one_of(None, list(dict.fromkeys(state for state, _ in self._cells)))
        self.states = domain(Relay, held=held, kept=LINE_WORDS)

    def launch(self, end: int) -> Relayed:
        """Put the general of the line's LEFT or RIGHT end on the chain."""
        return self._send_on(self._line.general(inner=(end,)))

    def read(self, relay: Relay, word: int) -> Relayed:
        """Hold the state that a cell word brings, or step the held state on a carry word."""
        if _FIRST_CELL <= word < _FIRST_CELL + len(self._cells):
            state, carried = self._cells[word - _FIRST_CELL]
            return Relay(state, relay.kept), _FIRST_CARRY + carried
        if _FIRST_CARRY <= word < _FIRST_CELL:
            inbox = word - _FIRST_CARRY, relay.kept
            return self._send_on(self._line.step(relay.held or LATENT, inbox))
        return relay, PAUSE

    def idle(self, relay: Relay) -> Relayed:
        """Act as if the chain went on upstream, and held only latent cells there."""
        word = self._cell_words[LATENT, 0] if relay.held is None else _FIRST_CARRY
        return self.read(relay, word)

    def _send_on(self, move: Move) -> Relayed:
        state, words = move
        if state is FIRING:
            return FIRED, 0
        return Relay(None, words[LEFT]), self._cell_words[state, words[RIGHT]]

    def _states_with_words(self) -> list[tuple[State, int]]:
        """List each state with each word that it can send right. Numbering so few saves a bit."""
        generals = [self._line.general(inner=(end,)) for end in (LEFT, RIGHT)]
        found = [(LATENT, 0), *((state, words[RIGHT]) for state, words in generals)]
        for state, _ in found:  # which grows
            for inbox in product(LINE_WORDS, repeat=2):
                after, words = self._line.step(state, inbox)
                if after is not FIRING and (after, words[RIGHT]) not in found:
                    found.append((after, words[RIGHT]))
        return found
