"""Multiplying times: a synchronization that takes one step for each beat of a clock.

Both use the same links. On a beat the clock is silent, and the slow automaton's words travel.
"""

from abc import abstractmethod
from dataclasses import dataclass
from enum import Enum, auto

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Outbox, State, silent
from fsspnet.model.domain import domain
from fsspnet.solutions.compose.parts import first_move, hushed, inner_role, outboxes


class Beat(Enum):
    """What a clock tells a cell to do in this tick."""

    NONE = auto()
    CHECK = auto()
    """Fire if the slow automaton has."""
    SEND = auto()
    """Fire if the slow automaton has, and otherwise send its words."""


class Clock(Automaton):
    """An automaton that never fires, but brings all cells to each beat at once."""

    @abstractmethod
    def beat(self, state: State) -> Beat:
        """Return the beat that a cell in this state is on."""


@dataclass(frozen=True, slots=True)
class Lap:
    general: bool
    inner: State


class Looping(Clock):
    """A synchronization that beats where it would fire, and then starts again."""

    def __init__(self, inner: Automaton) -> None:
        self._inner, self.bits = inner, inner.bits
        self.states = domain(Lap, inner=inner.all_states)

    def start(self) -> Move:
        inner, words = self._inner.start()
        return Lap(True, inner), words

    def role(self, state: State) -> str:
        return inner_role(self._inner, state.inner if isinstance(state, Lap) else state)

    def beat(self, state: State) -> Beat:
        return Beat.SEND if isinstance(state, Lap) and state.inner is FIRING else Beat.NONE

    def step(self, state: State, inbox: Inbox) -> Move:
        lap = state if isinstance(state, Lap) else Lap(False, LATENT)
        if lap.inner is FIRING:
            inner, words = first_move(self._inner, lap.general, len(inbox))
        else:
            inner, words = self._inner.step(lap.inner, inbox)
        asleep = inner is LATENT and not lap.general
        return LATENT if asleep else Lap(lap.general, inner), words


@dataclass(frozen=True, slots=True)
class Pacing:
    clock: State
    slow: State
    held: Outbox
    """The slow automaton's words, waiting for the next beat."""


class Paced(Automaton):
    """Steps `slow` once after each beat of `clock`, and fires on the first beat after it has."""

    def __init__(self, clock: Clock, slow: Automaton, ports: int) -> None:
        self._clock, self._slow = clock, slow
        self._asleep = Pacing(LATENT, LATENT, (0,) * ports)
        self.bits = max(clock.bits, slow.bits)
        self.states = domain(
            Pacing, clock=clock.all_states, slow=slow.all_states, held=outboxes(slow, ports)
        )

    def start(self) -> Move:
        clock, words = self._clock.start()
        return Pacing(clock, *self._slow.start()), words

    def role(self, state: State) -> str:
        if not isinstance(state, Pacing):
            return super().role(state)
        beating = self._clock.beat(state.clock) is Beat.SEND
        return "beat" if beating else inner_role(self._clock, state.clock)

    def step(self, state: State, inbox: Inbox) -> Move:
        cell = state if isinstance(state, Pacing) else self._asleep
        slow, held = cell.slow, cell.held
        if self._clock.beat(cell.clock) is Beat.SEND:
            slow, held = self._slow.step(slow, inbox)
            inbox = hushed(inbox)
        clock, words = self._clock.step(cell.clock, inbox)
        beat = self._clock.beat(clock)
        if beat is not Beat.NONE and slow is FIRING:
            return FIRING, silent(inbox)
        after = Pacing(clock, slow, tuple(held))
        return LATENT if after == self._asleep else after, held if beat is Beat.SEND else words
