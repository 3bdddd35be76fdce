"""Synchronizations one after another: each firing is the starting signal of the next.

A part fires in all cells at once, so all can begin the next part together: the general with its
first move, and the others latent.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Sending, State, silent
from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.compose.parts import (
    Countdown,
    count_down,
    countdowns,
    first_move,
    inner_role,
)


@dataclass(frozen=True, slots=True)
class Turn:
    """The cell is running the part whose turn it is, and remembers whether it is a general."""

    number: int
    general: bool
    inner: State


@dataclass(frozen=True, slots=True)
class Pause:
    """`left` more steps pass before turn `number` begins."""

    number: int
    general: bool
    left: int


class Chain(Automaton):
    """Runs `parts` in order, `rounds` times over.

    Each starts `gap` steps after the last one fired, and the whole fires `tail` steps after the
    end. All three are counters, so a large constant costs only its bits.
    """

    def __init__(
        self, parts: Sequence[Automaton], *, rounds: int = 1, gap: int = 0, tail: int = 0
    ) -> None:
        self._parts, self._turns, self._gap, self._tail = parts, len(parts) * rounds, gap, tail
        self.bits = max(part.bits for part in parts)
        self.new_steps = next((part.new_steps for part in parts if part.new_steps), None)
        numbers = range(self._turns)
        self.states = one_of(
            domain(Turn, number=numbers, inner=one_of(*(part.all_states for part in parts))),
            domain(Pause, number=numbers, left=range(gap)),
            countdowns(tail),
        )

    def start(self) -> Move:
        inner, words = self._parts[0].start()
        return Turn(0, True, inner), words

    def role(self, state: State) -> str:
        if isinstance(state, Turn):
            return inner_role(self._part(state.number), state.inner)
        return super().role(state)

    def name_word(self, sending: Sending) -> str | None:
        if not isinstance(sending.after, Turn):
            return None
        return self._part(sending.after.number).name_word(sending.inside())

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Countdown(left):
                return count_down(left, inbox)
            case Pause(number, general, left):
                return self._begin(number, general, left, inbox)
        turn = state if isinstance(state, Turn) else _ASLEEP
        inner, words = self._part(turn.number).step(turn.inner, inbox)
        if inner is not FIRING:
            after = Turn(turn.number, turn.general, inner)
            return LATENT if after == _ASLEEP else after, words
        if turn.number + 1 == self._turns:
            return count_down(self._tail, inbox)
        return self._begin(turn.number + 1, turn.general, self._gap, inbox)

    def _begin(self, number: int, general: bool, wait: int, inbox: Inbox) -> Move:
        if wait:
            return Pause(number, general, wait - 1), silent(inbox)
        inner, words = first_move(self._part(number), general, len(inbox))
        return Turn(number, general, inner), words

    def _part(self, number: int) -> Automaton:
        return self._parts[number % len(self._parts)]


_ASLEEP = Turn(0, False, LATENT)
