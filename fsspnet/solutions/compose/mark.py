"""Lemma 17: marking cell ceil(n/m) - 1 of a one-way ring by time 2n - 1, beside a synchronization.

The general sends out a mark, which takes m + 1 steps for each cell, and a bit that goes round
at full speed. On its second lap that bit reaches cell k at time n + k + 1, when the mark would have
been there for n - km steps. So it catches the mark, and stops it, where km < n <= (k + 1)m.

With m = 1 the mark enters the last cell at time 2n - 1, one step before it is caught.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Final

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, State, silent
from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.compose.parts import Lanes, Wrapper

_LAP_BIT: Final = 1
_MARK: Final = 2


class Mark(Enum):
    STOPPED = auto()


@dataclass(frozen=True, slots=True)
class Moving:
    """Has held the mark for `age` steps."""

    age: int


class SlowMark(Automaton):
    """Moves the mark and the lap bit, and never fires. Only the marked cell is not latent."""

    bits = 2

    def __init__(self, divisor: int) -> None:
        self._divisor = divisor
        self.states = one_of(Mark, domain(Moving, age=range(divisor)))

    def start(self) -> Move:
        return Moving(0), (_LAP_BIT,)

    def step(self, state: State, inbox: Inbox) -> Move:
        word = inbox[0] or 0
        match state:
            case Mark.STOPPED:
                return state, (0,)
            case Moving() if word == _LAP_BIT:
                return Mark.STOPPED, (0,)
            case Moving(age) if age + 1 < self._divisor:
                return Moving(age + 1), (0,)
            case Moving():
                return LATENT, (_MARK,)
        if word == _MARK:
            return Moving(0), (0,)
        return LATENT, (word,)


@dataclass(frozen=True, slots=True)
class Marking:
    mark: State
    inner: State


class WithMark(Wrapper):
    """Runs a `SlowMark` beside `inner`, on two further bits, and fires when `inner` does."""

    def __init__(self, inner: Automaton, divisor: int) -> None:
        self._inner, self._mark = inner, SlowMark(divisor)
        self._lanes = Lanes([inner, self._mark])
        self.bits = self._lanes.bits
        self.states = domain(Marking, mark=self._mark.all_states, inner=inner.all_states)

    def start(self) -> Move:
        return self._joined(self._inner.start(), self._mark.start())

    def role(self, state: State) -> str:
        if isinstance(state, Marking) and state.mark is not LATENT:
            return "mark"
        return super().role(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        if state is LATENT and not any(inbox):
            return LATENT, silent(inbox)
        cell = state if isinstance(state, Marking) else Marking(LATENT, LATENT)
        return self._joined(
            self._inner.step(cell.inner, self._lanes.read(inbox, 0)),
            self._mark.step(cell.mark, self._lanes.read(inbox, 1)),
        )

    def _joined(self, synchronizing: Move, marking: Move) -> Move:
        (inner, words), (mark, mark_words) = synchronizing, marking
        after = FIRING if inner is FIRING else Marking(mark, inner)
        return after, self._lanes.merge(words, mark_words)
