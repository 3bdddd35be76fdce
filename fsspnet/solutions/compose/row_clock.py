"""A clock with period n over 1-bit links, for n * T on the two-way networks.

Once all cells are in step, each row can run the Two-End synchronization over and over. That takes
n steps for even n, and n - 1 and a rest for odd n. The cells know when each round begins, so the
generals' first word need not be sent, and that tick is free for the beat.

Getting there takes until time 4n: one synchronization, and then a survey of each row for the parity
of n. The beats of times n, 2n and 3n are made up at 2n - 1, 2n and 4n - 1.
"""

from dataclasses import dataclass
from enum import Enum, auto

from fsspnet.model.automaton import FIRING, Inbox, Move, State, silent
from fsspnet.model.domain import domain, one_of
from fsspnet.model.grid import LEFT
from fsspnet.solutions.compose.cut import Cut, CutOpen
from fsspnet.solutions.compose.paced import Beat, Clock
from fsspnet.solutions.compose.parts import first_move, inner_role
from fsspnet.solutions.compose.survey import LineSurvey, Place
from fsspnet.solutions.minimal.one_bit import OneBit


class Opening(Enum):
    FIRST_BEAT = auto()
    SECOND_BEAT = auto()


@dataclass(frozen=True, slots=True)
class Surveying:
    """The cell takes part in the survey of its row."""

    age: int
    """Steps into the survey, up to 2. T can be 3 only at n = 2, whose time 3n falls at age 1."""
    inner: State


@dataclass(frozen=True, slots=True)
class Round:
    """The cell takes part in a round of its row's synchronization from both ends."""

    place: Place
    inner: State


@dataclass(frozen=True, slots=True)
class Beating:
    place: Place


class RowClock(Clock):
    def __init__(self, dimensions: int) -> None:
        self._opening, self._two_end = OneBit(dimensions), OneBit(1)
        self._survey = LineSurvey(exact_up_to=1)
        self._other_axis = (0,) * (2 * dimensions - 2)
        self.states = one_of(
            self._opening.states,
            Opening,
            domain(Surveying, age=range(3), inner=self._survey.all_states),
            domain(Round, place=self._survey.places, inner=self._two_end.all_states),
            domain(Beating, place=self._survey.places),
        )

    def start(self) -> Move:
        return self._opening.start()

    def role(self, state: State) -> str:
        if isinstance(state, Round):
            return inner_role(self._two_end, state.inner)
        return "survey" if isinstance(state, Surveying) else self._opening.role(state)

    def beat(self, state: State) -> Beat:
        match state:
            case Opening() | Beating() | Surveying(inner=Place()):
                return Beat.SEND
            case Surveying(age=1):
                return Beat.CHECK
        return Beat.NONE

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Opening.FIRST_BEAT:
                return Opening.SECOND_BEAT, silent(inbox)
            case Opening.SECOND_BEAT:
                inner, words = first_move(self._survey, inbox[LEFT] is None, 2)
                return Surveying(0, inner), words + self._other_axis
            case Surveying(inner=Place() as place):
                return Beating(place), silent(inbox)
            case Round(place, inner) if inner is FIRING:
                return Beating(place), silent(inbox)
            case Surveying(age, inner):
                inner, words = self._survey.step(inner, inbox[:2])
                return Surveying(min(age + 1, 2), inner), words + self._other_axis
            case Beating(place):
                return self._begin_round(place)
            case Round(place, inner):
                return self._advance(place, inner, inbox[:2])
        inner, words = self._opening.step(state, inbox)
        return Opening.FIRST_BEAT if inner is FIRING else inner, words

    def _begin_round(self, place: Place) -> Move:
        """Take a round's first step as if the generals had spoken during the beat."""
        at_an_end = place.position == 0 or place.remaining == 0
        inner, _ = first_move(self._two_end, general=at_an_end, ports=2)
        inbox = (_first_word_from_end(place.position), _first_word_from_end(place.remaining))
        return self._advance(place, inner, inbox)

    def _advance(self, place: Place, inner: State, inbox: Inbox) -> Move:
        inner, words = self._two_end.step(inner, inbox)
        if inner is FIRING and place.size % 2 == 0:
            return Beating(place), words + self._other_axis
        return Round(place, inner), words + self._other_axis


def _first_word_from_end(distance: int) -> int | None:
    """Return what a cell reads as a round begins, on the side where the row ends so far away."""
    if distance == 0:
        return None
    return 1 if distance == 1 else 0


class CutRowClock(CutOpen, Clock):
    """The clock sees a ring or torus cut open, while the automaton that it paces sees it whole."""

    def __init__(self, dimensions: int) -> None:
        self._clock = RowClock(dimensions)
        super().__init__(self._clock, dimensions, floods=True)

    def beat(self, state: State) -> Beat:
        return self._clock.beat(state.inner) if isinstance(state, Cut) else Beat.NONE
