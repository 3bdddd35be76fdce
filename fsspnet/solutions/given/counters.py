"""Timers for b^(n - shift) - an - c: the cells are the digits of a counter in base b.

The general is the lowest digit, and adds one at each step. It makes up for the time that is spent
outside the count, and for the an + c, by adding two for just as many steps. The `shift` cells
after it hold no digit, and pass each carry on.
"""

from dataclasses import dataclass
from enum import Enum, auto

from fsspnet.model.automaton import FIRING, Automaton, Inbox, Move, State
from fsspnet.model.domain import domain, one_of
from fsspnet.model.formula import Formula, N
from fsspnet.model.grid import LEFT, RIGHT
from fsspnet.solutions.compose.survey import Place
from fsspnet.solutions.given.two_way import Handover, RowTimer
from fsspnet.solutions.signals.zigzag import QUIET, toward


@dataclass(frozen=True, slots=True)
class Wheel:
    """A cell that holds one digit of the counter."""

    digit: int | None
    """Its digit, or None in a cell that only passes carries on."""
    credit: int = 0
    """Extra counts that have still to reach the lowest digit."""

    def plus(self, amount: int, base: int) -> tuple[int, int | None]:
        """Add `amount`, and return the carry and the new digit."""
        return (amount, None) if self.digit is None else divmod(self.digit + amount, base)


class Halted(Enum):
    JUST_NOW = auto()
    """A last carry may still come in."""
    WAITING = auto()


class RowCounter(RowTimer):
    """The counter on a 1-bit row. Carries go right, and credit drains left by a unit each step.

    The far end's carry turns back as a bit that halts the cells. They know it from credit because
    theirs has run out. When it reaches the general, the finale starts.
    """

    def __init__(self, base: int, shift: int, early: Formula) -> None:
        self._base, self._shift = base, shift
        self.exact_up_to = max(shift, 1)
        # The survey, the last carry, the halt and the finale take 6n - 5.
        self.extra_counts = early + 6 * N - 5
        self._credit, self._generals_credit = self.extra_counts.coefficient(N), self.extra_counts(1)
        credit = range(max(self._credit, self._generals_credit) + 1)
        self.states = one_of(Halted, domain(Wheel, digit=one_of(None, range(base)), credit=credit))

    def begin(self, place: Place) -> Move:
        if place.position == 0:
            return Wheel(0, self._generals_credit), QUIET
        return Wheel(0 if place.position > self._shift else None, self._credit - 1), toward(LEFT)

    def role(self, state: State) -> str:
        return "token" if isinstance(state, Wheel) and state.digit else "idle"

    def step(self, state: State, inbox: Inbox) -> Move:
        if not isinstance(state, Wheel):
            woken = state is Halted.WAITING and inbox[LEFT]
            return Handover.WOKEN if woken else Halted.WAITING, QUIET
        general = inbox[LEFT] is None
        if inbox[RIGHT] and not state.credit:
            return (Handover.GENERAL, QUIET) if general else (Halted.JUST_NOW, toward(LEFT))
        paid = min(state.credit, 1)
        carry, digit = state.plus(1 + paid if general else inbox[LEFT] or 0, self._base)
        if carry and inbox[RIGHT] is None:
            return Halted.JUST_NOW, toward(LEFT)
        return Wheel(digit, state.credit - paid + (inbox[RIGHT] or 0)), (paid, carry)


@dataclass(frozen=True, slots=True)
class LowestWheel:
    """The general of a one-way ring, which holds the lowest digit."""

    digit: int
    laps: int
    credit: int
    """It adds two while the signal has laps to go, and then for so many more steps."""


class LapCounter(Automaton):
    """The counter on a one-way ring, which goes off with `spare` laps to go.

    The signal is 1, but on its first lap it is greater by the cells that are still to be skipped.

    A word is twice that lap signal, plus the carry.
    """

    def __init__(self, base: int, shift: int, early: Formula, spare: int) -> None:
        self._base, self._shift = base, shift
        self.extra_counts = early + (spare + 1) * N
        self._laps, self._credit = self.extra_counts.coefficient(N), self.extra_counts(0)
        self.bits = (shift + 1).bit_length() + 1
        self.states = one_of(
            domain(Wheel, digit=one_of(None, range(base)), credit=[0]),
            domain(
                LowestWheel,
                digit=range(base),
                laps=range(self._laps + 1),
                credit=range(self._credit + 1),
            ),
        )

    def start(self) -> Move:
        return LowestWheel(0, self._laps, self._credit), (2 * (self._shift + 1),)

    def role(self, state: State) -> str:
        if isinstance(state, Wheel | LowestWheel):
            return "token" if state.digit else "idle"
        return super().role(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        signal, carry = divmod(inbox[0] or 0, 2)
        if isinstance(state, LowestWheel):
            return (FIRING, (0,)) if carry else self._count(state, lapped=signal > 0)
        if not inbox[0]:
            return state, (0,)
        cell = state if isinstance(state, Wheel) else Wheel(None if signal > 1 else 0)
        carry, digit = cell.plus(carry, self._base)
        if signal > 1:
            signal -= 1
        return Wheel(digit), (2 * signal + carry,)

    def _count(self, cell: LowestWheel, lapped: bool) -> Move:
        carry, digit = divmod(cell.digit + (2 if cell.laps or cell.credit else 1), self._base)
        laps = cell.laps - lapped
        credit = cell.credit if cell.laps else max(cell.credit - 1, 0)
        return LowestWheel(digit, laps, credit), (2 * (lapped and laps > 0) + carry,)
