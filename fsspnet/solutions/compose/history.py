"""Firing at time 2n for n = 3 and 4 on the 1-bit square and torus, before a survey has ended.

These two sizes have only 25 cells between them. Every cell compares what it has heard since its
first word with what each of those cells hears up to time 2n, and fires on a complete match. No cell
of another size hears any of these histories, on the square thanks to `DiagonalSignal`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Final, TypeAlias

from fsspnet.model.automaton import (
    FIRING,
    LATENT,
    Adapter,
    Automaton,
    Inbox,
    Move,
    Sending,
    State,
    silent,
)
from fsspnet.model.domain import domain, one_of
from fsspnet.model.grid import Grid
from fsspnet.solutions.compose.cut import CutOpen
from fsspnet.solutions.compose.diagonal_signal import DiagonalSignal
from fsspnet.solutions.compose.first_ticks import first_ticks
from fsspnet.solutions.minimal import one_of_the_six
from fsspnet.solutions.solution import EVERY_SIZE, Solution

_SIZES: Final = (3, 4)

History: TypeAlias = tuple[Inbox, ...]
_OF_A_GENERAL: Final[History] = ((),)
"""A general's history opens with an inbox that no other cell can read."""


@dataclass(frozen=True, slots=True)
class Matching:
    """What the cell has heard is the beginning of a history, and `heard` is its number."""

    heard: int
    inner: State


@dataclass(frozen=True, slots=True)
class Matched:
    """Fires after `left` more steps."""

    left: int


class HistoryCountdown(Adapter):
    """Fires at 2n + `delay` for n = 3 and 4. A cell whose history differs is `inner`'s alone."""

    def __init__(self, inner: Automaton, topology: Grid, delay: int) -> None:
        super().__init__(inner)
        self._delay = delay
        self._complete = {history for n in _SIZES for history in _histories(inner, topology, n)}
        beginnings = (whole[:end] for whole in self._complete for end in range(1, len(whole)))
        self._beginnings = sorted(set(beginnings), key=repr)
        self._numbers = {history: number for number, history in enumerate(self._beginnings)}
        self.states = one_of(
            inner.states,
            domain(Matching, heard=range(len(self._beginnings)), inner=inner.all_states),
            domain(Matched, left=range(delay)),
        )

    def start(self) -> Move:
        inner, words = self.inner.start()
        return Matching(self._numbers[_OF_A_GENERAL], inner), words

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Matched(left):
                return _fire_after(left), silent(inbox)
            case Matching(heard, inner):
                return self._listen((*self._beginnings[heard], inbox), inner, inbox)
        if state is LATENT and any(inbox):
            return self._listen((inbox,), LATENT, inbox)
        return self.inner.step(state, inbox)

    def _listen(self, history: History, inner: State, inbox: Inbox) -> Move:
        if history in self._complete:
            return _fire_after(self._delay), silent(inbox)
        inner, words = self.inner.step(inner, inbox)
        if history in self._numbers and inner is not FIRING:
            return Matching(self._numbers[history], inner), words
        return inner, words

    def label(self, state: State) -> str:
        if isinstance(state, Matched):
            return Automaton.label(self, state)
        return self.inner.label(_inner(state))

    def role(self, state: State) -> str:
        return "countdown" if isinstance(state, Matched) else self.inner.role(_inner(state))

    def name_word(self, sending: Sending) -> str | None:
        before, after = _inner(sending.before), _inner(sending.after)
        return self.inner.name_word(sending._replace(before=before, after=after))


def with_history_countdown(solution: Solution) -> Solution:
    """Add the sizes 3 and 4 at no cost in bits, or return `solution` as it is if that cannot be.

    It must be a square's that begins with a survey, or such a one cut open. Its time must be 2n
    plus the same constant at both sizes, since the far corner cannot tell them apart.
    """
    topology = one_of_the_six(solution.topology)
    if topology.dimensions != 2 or topology.one_way or solution.excluded.isdisjoint(_SIZES):
        return solution
    square = solution.parts[0] if isinstance(solution.automaton, CutOpen) else solution
    if None in map(solution.time.whole, _SIZES):
        return solution
    delay, other_delay = (solution.time(n) - 2 * n for n in _SIZES)
    if square.surveys_up_to != EVERY_SIZE or delay != other_delay or delay < 0:
        return solution
    inner = solution.automaton if topology.wrapped else DiagonalSignal(solution.automaton)
    return Solution(
        "countdown for n = 3 and 4",
        HistoryCountdown(inner, topology, delay),
        topology,
        solution.time,
        excluded=solution.excluded.difference(_SIZES),
        parts=(solution,),
    )


def without_history_countdown(solution: Solution) -> Solution:
    """Undo `with_history_countdown` on a square, for a composition that may need it to flood."""
    if isinstance(solution.automaton, HistoryCountdown) and solution.parts[0].floods:
        return replace(solution.parts[0], time=solution.time)
    return solution


def _histories(automaton: Automaton, topology: Grid, n: int) -> Iterator[History]:
    """Yield what each cell hears, from its first word until time 2n."""
    network = topology.network(n)
    _, *ticks = first_ticks(automaton, network, 2 * n)
    for cell in range(network.cells):
        history = _OF_A_GENERAL if cell in network.generals else ()
        for inboxes, _ in ticks:
            if history or any(inboxes[cell]):
                history += (inboxes[cell],)
        yield history


def _fire_after(steps: int) -> State:
    return Matched(steps - 1) if steps else FIRING


def _inner(state: State) -> State:
    return state.inner if isinstance(state, Matching) else state
