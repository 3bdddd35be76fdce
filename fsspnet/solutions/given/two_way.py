"""A given time on the 1-bit line or square: a survey, a timer on the top row, and a finale.

The finale is the minimal-time synchronization, from whichever end of the row the timer stops at.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Sending, State
from fsspnet.model.domain import domain, one_of
from fsspnet.model.grid import UP
from fsspnet.solutions.compose.parts import inner_role
from fsspnet.solutions.compose.survey import Place, Survey, places
from fsspnet.solutions.minimal.one_bit import OneBit


class Handover(Enum):
    """The states in which a timer gives a cell up to the finale."""

    GENERAL = auto()
    WOKEN = auto()
    """The bit just read is the finale's front."""


class RowTimer(ABC):
    """Runs on a line whose cells have all just learned their Place, at time 2n - 1."""

    states: object
    exact_up_to = 3
    """Of a greater distance, the timer is told only the parity."""

    @abstractmethod
    def begin(self, place: Place) -> Move:
        """Return a cell's first move in the timer, given where the survey found it to stand."""

    @abstractmethod
    def step(self, state: State, inbox: Inbox) -> Move:
        """Return a cell's next move along the row. A Handover state ends its part in the timer."""

    @abstractmethod
    def role(self, state: State) -> str:
        """Return the role by which pictures colour this state."""


@dataclass(frozen=True, slots=True)
class Timing:
    timer: State
    column: State
    """On the square, the survey of this cell's column, which outlasts that of the row."""


@dataclass(frozen=True, slots=True)
class Finale:
    inner: State


class Timed(Automaton):
    """Runs the survey, then `timer` on the top row, and then the finale."""

    def __init__(self, timer: RowTimer, dimensions: int) -> None:
        self._timer, self._square = timer, dimensions == 2
        self._survey, self._finale = Survey(dimensions, timer.exact_up_to), OneBit(dimensions)
        column = one_of(None, self._survey.line.all_states)
        self.states = one_of(
            self._survey.states,
            domain(Timing, timer=timer.states, column=column),
            domain(Finale, inner=self._finale.all_states),
        )

    def start(self) -> Move:
        return self._survey.start()

    def role(self, state: State) -> str:
        match state:
            case Timing(timer):
                return self._timer.role(timer)
            case Finale(inner):
                return inner_role(self._finale, inner)
        return "survey" if isinstance(state, tuple) else super().role(state)

    def name_word(self, sending: Sending) -> str | None:
        in_finale = isinstance(sending.after, Finale) and sending.after.inner is not LATENT
        return self._finale.name_word(sending.inside()) if in_finale else None

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Finale(inner):
                return _finale(self._finale.step(inner, inbox))
            case Timing():
                return self._time(state, inbox)
        survey, words = self._survey.step(state, inbox)
        on_top_row = not self._square or inbox[UP] is None
        if on_top_row and isinstance(survey, tuple) and isinstance(survey[0], Place):
            timer, along = self._timer.begin(survey[0])
            return Timing(timer, survey[1] if self._square else None), along + words[2:]
        return Finale(LATENT) if places(survey) else survey, words

    def _time(self, cell: Timing, inbox: Inbox) -> Move:
        timer, along = self._timer.step(cell.timer, inbox[:2])
        if timer is Handover.GENERAL:
            return _finale(self._finale.start())
        if timer is Handover.WOKEN:
            return _finale(self._finale.step(LATENT, inbox))
        if cell.column is None:
            return Timing(timer, None), along + (0,) * len(inbox[2:])
        column, across = self._survey.line.step(cell.column, inbox[2:])
        return Timing(timer, None if isinstance(column, Place) else column), along + across


def _finale(move: Move) -> Move:
    return FIRING if move[0] is FIRING else Finale(move[0]), move[1]
