"""Timers for n * f(n) on a 1-bit row: f(n) - 5 tokens, and a sweep of n steps to spend each.

From time 2n + 1 a lead bit runs from end to end with a data bit behind it. That starts as 1, and
the first token it meets is spent and turns it to 0. An end that reads 1 stops the sweeps and
becomes the finale's general. Counted from the last lead bit, the next arrives at an odd age and the
finale's front at an even one.

For the logarithm and the root, the tokens are won in a race. The general launches a zigzag, and a
cell from position 4 on is a token if the zigzag reaches it before the first lead bit does.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Annotated, Final

from fsspnet.model.automaton import Inbox, Move, State
from fsspnet.model.grid import LEFT, RIGHT
from fsspnet.solutions.compose.survey import Place
from fsspnet.solutions.given.two_way import Handover, RowTimer
from fsspnet.solutions.signals.zigzag import QUIET, Zigzag, toward

Port = Annotated[int, range(2)]
_FIRST_TOKEN: Final = 4


class Stopped(Enum):
    STOPPED = auto()


@dataclass(frozen=True, slots=True)
class Due:
    """The far end, about to send the first lead bit."""

    now: bool


@dataclass(frozen=True, slots=True)
class Racing:
    """A cell that the first lead bit has not reached."""

    eligible: bool = False
    token: bool = False
    reflects: bool = True
    away: Annotated[int, range(2)] | None = None
    """The steps, mod 2, since it passed the zigzag rightward. The zigzag returns at 0."""


@dataclass(frozen=True, slots=True)
class Launching:
    """The general, while the zigzag is out or `wait` steps from going out again."""

    wait: Annotated[int, range(4)] | None
    pauses: bool
    """Whether it pauses before the next launch, if the zigzag is QUAD."""
    away: Annotated[int, range(2)] | None = None


@dataclass(frozen=True, slots=True)
class Piloted:
    """Has just read a lead bit, or at an end, has just sent one."""

    heading: Port
    token: bool
    sent: bool = False


@dataclass(frozen=True, slots=True)
class Swept:
    """A cell between two sweeps, which keeps the parity of the steps since the last lead bit."""

    token: bool
    odd_age: bool


class SweepTimer(RowTimer):
    """Sweeps the row once for each token, and once more. `zigzag` wins the tokens.

    With no zigzag, the tokens are the cells 4 or more from the far end, except the general.

    With `fewer`, the tokens begin so many cells further on, which saves as many sweeps.
    """

    states = Stopped | Due | Racing | Launching | Piloted | Swept

    def __init__(self, zigzag: Zigzag | None, fewer: int = 0) -> None:
        self._zigzag, self._first_token = zigzag, _FIRST_TOKEN + fewer
        self.exact_up_to = self._first_token - 1

    def begin(self, place: Place) -> Move:
        odd = place.size % 2 == 1
        if place.remaining == 0:
            return Due(now=False), QUIET
        if self._zigzag is None:
            return Racing(token=place.position > 0 and place.remaining >= self._first_token), QUIET
        if place.position == 0:  # Out of step with the lead bit: at time 2n + 2 or 2n + 3.
            return Launching(wait=2 if odd else 3, pauses=odd), QUIET
        return Racing(eligible=place.position >= self._first_token), QUIET

    def role(self, state: State) -> str:
        if isinstance(state, Piloted):
            return "pilot"
        return "token" if isinstance(state, Racing | Swept) and state.token else "idle"

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Due(now=False):
                return Due(now=True), QUIET
            case Due():
                return Piloted(LEFT, token=False, sent=True), toward(LEFT)
            case Racing() | Launching():
                return self._before_the_sweeps(state, inbox)
            case Piloted():
                return _data_bit(state, inbox)
            case Swept(token, odd_age) if not any(inbox):
                return Swept(token, not odd_age), QUIET
            case Swept(token, odd_age=False):
                heading = RIGHT if inbox[LEFT] else LEFT
                return Piloted(heading, token), toward(heading)
            case Swept():
                return Handover.WOKEN, QUIET
        return Handover.GENERAL, QUIET

    def _before_the_sweeps(self, cell: Racing | Launching, inbox: Inbox) -> Move:
        away = None if cell.away is None else 1 - cell.away
        if inbox[RIGHT] and away != 0:
            return Piloted(LEFT, isinstance(cell, Racing) and cell.token), toward(LEFT)
        if isinstance(cell, Launching):
            return self._launch(replace(cell, away=away), returned=bool(inbox[RIGHT]))
        if inbox[RIGHT]:
            return replace(cell, away=None), toward(LEFT)
        if not inbox[LEFT] or self._zigzag is None:
            return replace(cell, away=away), QUIET
        token, again = cell.token or cell.eligible, self._zigzag.reflects_next(cell.reflects)
        after = Racing(token=token, reflects=again, away=None if cell.reflects else 0)
        return after, toward(LEFT if cell.reflects else RIGHT)

    def _launch(self, cell: Launching, returned: bool) -> Move:
        if returned:
            pause = 2 if self._zigzag is Zigzag.QUAD and cell.pauses else 0
            cell = Launching(wait=pause, pauses=not cell.pauses)
        if cell.wait is None:
            return cell, QUIET
        if cell.wait:
            return replace(cell, wait=cell.wait - 1), QUIET
        return Launching(None, cell.pauses, away=0), toward(RIGHT)


def _data_bit(cell: Piloted, inbox: Inbox) -> Move:
    """Handle the bit behind the lead bit: spend a token, or at an end turn back or stop."""
    unspent = cell.sent or bool(inbox[cell.heading ^ 1])
    if inbox[cell.heading] is not None:
        words = toward(cell.heading) if unspent and not cell.token else QUIET
        return Swept(cell.token and not unspent, odd_age=True), words
    if unspent:
        return Stopped.STOPPED, QUIET
    return Piloted(cell.heading ^ 1, token=False, sent=True), toward(cell.heading ^ 1)
