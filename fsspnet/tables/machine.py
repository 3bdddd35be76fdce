"""An automaton with numbered states, whose steps are worked out as they are needed."""

from collections.abc import Callable, Hashable
from typing import Final, TypeAlias

from fsspnet.model.automaton import FIRING, LATENT, Inbox, Move, Outbox, State
from fsspnet.model.domain import state_key
from fsspnet.model.errors import NoRuleError
from fsspnet.model.squad import Squad

QUIESCENT: Final = 0
FIRE: Final = 1

Situation: TypeAlias = tuple[int, Inbox]
"""A state, and the words that it reads."""
Response: TypeAlias = tuple[int, Outbox]
"""The next state, and the words that it sends."""
Rules: TypeAlias = dict[Situation, Response]


class Machine:
    def __init__(self, start: Move, step: Callable[[State, Inbox], Move], bits: int) -> None:
        """`step` raises NoRuleError where it has no rule."""
        self.bits, self._step = bits, step
        self.states: list[State] = [LATENT, FIRING]
        """The automaton's own states, by number."""
        self._numbers: dict[Hashable, int] = {state_key(LATENT): QUIESCENT, state_key(FIRING): FIRE}
        self._responses: dict[Situation, Response | None] = {}
        self.start: Response = self.number(start[0]), start[1]

    @classmethod
    def of(cls, squad: Squad) -> "Machine":
        start = squad.first_move(general=True, ports=squad.network.topology.ports)
        return cls(start, squad.next_move, squad.bits)

    def number(self, state: State) -> int:
        number = self._numbers.setdefault(state_key(state), len(self.states))
        if number == len(self.states):
            self.states.append(state)
        return number

    def step(self, state: int, inbox: Inbox) -> Response | None:
        """None if the cell is stuck. A word that nobody reads is given as 0."""
        if (state, inbox) not in self._responses:
            self._responses[state, inbox] = self._work_out(state, inbox)
        return self._responses[state, inbox]

    def _work_out(self, state: int, inbox: Inbox) -> Response | None:
        try:
            after, words = self._step(self.states[state], inbox)
        except NoRuleError:
            return None
        number = self.number(after)
        sent = tuple(
            word if is_read(number, heard) else 0 for word, heard in zip(words, inbox, strict=True)
        )
        return None if max(sent) >> self.bits else (number, sent)


def is_read(after: int, heard: int | None) -> bool:
    """Whether the word sent on a port matters, given the next state and what that port read.

    Nobody reads it beyond the border, nor after the firing. That holds on two-way and on wrapped
    grids, where a port that reads from a cell also sends to one.
    """
    return after != FIRE and heard is not None
