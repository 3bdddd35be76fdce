"""The survey: a minimal-time synchronization in which each cell works out where it stands.

Half the steps from waking to the echo are its distance to the far end, and the steps from the echo
to the firing are its position. Both are counted only up to a constant, and beyond it only mod 2.
It costs no bits, which is how a 1-bit line can treat n <= h as a case of its own.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Final

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Sending, State, silent
from fsspnet.model.domain import domain, one_of, tuple_of
from fsspnet.model.grid import LEFT, RIGHT, UP
from fsspnet.solutions.compose.parts import (
    Countdown,
    Wrapper,
    count_down,
    countdowns,
    saturate,
)
from fsspnet.solutions.minimal.one_bit import OneBit

_MOST_LINE_STEPS: Final = 1 << 15


@dataclass(frozen=True, slots=True)
class Place:
    """A cell's distances to the general and to the far end, both as `saturate` keeps them."""

    position: int
    remaining: int

    @property
    def size(self) -> int:
        """The number of cells, if both distances are exact. Its parity is always that of n."""
        return self.position + self.remaining + 1


@dataclass(frozen=True, slots=True)
class Awaiting:
    """Before the echo. The cell's age is twice `remaining`, and one more if `odd`."""

    line: State
    remaining: int
    odd: bool


@dataclass(frozen=True, slots=True)
class Echoed:
    """After the echo. The cell counts the steps until the line fires, which give its position."""

    line: State
    place: Place


class LineSurvey(Automaton):
    """Surveys a line, and never fires. Every cell holds its Place from time 2n - 1 on."""

    def __init__(self, exact_up_to: int) -> None:
        self._line, self._exact = OneBit(1), exact_up_to
        counts = range(exact_up_to + 3)
        self.places = domain(Place, position=counts, remaining=counts)
        self.states = one_of(
            domain(Awaiting, line=self._line.all_states, remaining=counts),
            domain(Echoed, line=self._line.all_states, place=self.places),
            self.places,
        )

    def start(self) -> Move:
        line, words = self._line.start()
        return Awaiting(line, 0, False), words

    def step(self, state: State, inbox: Inbox) -> Move:
        if isinstance(state, Place) or (state is LATENT and not any(inbox)):
            return state, silent(inbox)
        before = state.line if isinstance(state, Awaiting | Echoed) else LATENT
        line, words = self._line.step(before, inbox)
        match state:
            case Echoed(place=place):
                place = Place(saturate(place.position + 1, self._exact), place.remaining)
            case Awaiting(remaining=remaining, odd=odd):
                remaining = saturate(remaining + odd, self._exact)
                if not (odd and inbox[RIGHT]):
                    return Awaiting(line, remaining, not odd), words
                place = Place(0, remaining)
            case _ if inbox[RIGHT] is None:
                place = Place(0, 0)
            case _:
                return Awaiting(line, 0, False), words
        return place if line is FIRING else Echoed(line, place), words


class Survey(Automaton):
    """A survey along each axis. On the square, every row and every column runs its own.

    A state holds one LineSurvey state for each axis. Cell (i, j) is done at 2n - 1 + max(i, j).
    """

    def __init__(self, dimensions: int, exact_up_to: int) -> None:
        self.line, self._dimensions = LineSurvey(exact_up_to), dimensions
        # The square has far more states than the line, but they are pairs of the line's.
        self._line_step = lru_cache(_MOST_LINE_STEPS)(self.line.step)
        self.states = tuple_of(*[self.line.all_states] * dimensions)

    def start(self) -> Move:
        state, words = self.line.start()
        return (state,) * self._dimensions, words * self._dimensions

    def step(self, state: State, inbox: Inbox) -> Move:
        before = state if isinstance(state, tuple) else (LATENT,) * self._dimensions
        moves = [
            self._line_step(on, inbox[2 * axis : 2 * axis + 2]) for axis, on in enumerate(before)
        ]
        if all(after is LATENT for after, _ in moves):
            return LATENT, silent(inbox)
        if state is LATENT and self._dimensions == 2:  # A border cell heads a row or a column.
            heads = (inbox[LEFT] is None, inbox[UP] is None)
            moves = [
                self.line.start() if head else move for head, move in zip(heads, moves, strict=True)
            ]
        return tuple(after for after, _ in moves), sum((words for _, words in moves), ())


def survey_ends(dimensions: int, n: int) -> int:
    """Return the time by which a Survey has ended in every cell."""
    return 2 * n - 1 if dimensions == 1 else 3 * n - 2


def places(state: State) -> tuple[Place, ...]:
    """Return what a Survey has found along each axis, or () until it is done with all."""
    done = isinstance(state, tuple) and all(isinstance(axis, Place) for axis in state)
    return state if done and isinstance(state, tuple) else ()


@dataclass(frozen=True, slots=True)
class Watching:
    """The cell runs the inner automaton, and follows the survey in the words that it reads."""

    survey: State
    inner: State


@dataclass(frozen=True, slots=True)
class Large:
    """The survey found none of the listed sizes, so the inner automaton goes on alone."""

    inner: State


class SurveyCountdown(Wrapper):
    """Fires at `times[n]` for the few sizes listed there, and otherwise when `inner` does.

    It only listens, so `inner` must keep the promise `Solution.surveys_up_to`.
    """

    def __init__(self, inner: Automaton, dimensions: int, times: Mapping[int, int]) -> None:
        self._inner, self._times, self.bits = inner, times, inner.bits
        self._survey = Survey(dimensions, exact_up_to=max(times) - 1)
        self.states = one_of(
            domain(Watching, survey=self._survey.all_states, inner=inner.all_states),
            domain(Large, inner=inner.all_states),
            countdowns(max(times.values())),
        )

    def start(self) -> Move:
        inner, words = self._inner.start()
        return Watching(self._survey.start()[0], inner), words

    def name_word(self, sending: Sending) -> str | None:
        return self._inner.name_word(sending.inside())

    def step(self, state: State, inbox: Inbox) -> Move:
        if isinstance(state, Countdown):
            return count_down(state.left, inbox)
        before = state.inner if isinstance(state, Watching | Large) else LATENT
        inner, words = self._inner.step(before, inbox)
        if not isinstance(state, Large):
            watched = state.survey if isinstance(state, Watching) else LATENT
            survey, _ = self._survey.step(watched, inbox)
            found = places(survey)
            if found and found[0].size in self._times:
                return count_down(self._times[found[0].size] - _time_of(found), inbox)
            if not found and inner is not FIRING:
                return LATENT if survey is LATENT else Watching(survey, inner), words
        return FIRING if inner is FIRING else Large(inner), words


def _time_of(found: tuple[Place, ...]) -> int:
    """Return the time at which a Survey ends in the cell that has these exact places."""
    lag = max(place.position for place in found) if len(found) == 2 else 0
    return 2 * found[0].size - 1 + lag
