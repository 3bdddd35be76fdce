"""Tells the cells near the general's corner where they stand, one step after they wake.

A survey of the square wastes bits in a cell's first two steps. The front comes by two links where
one would do, and the next bit only says whether the cell is in column 1 or row 1. Here the front
says that, by the links it takes:

    Cell                    Is woken from     Sends the front
    row 0                   the left          right
    column 0                above             right and down
    row 1                   the left only     right and down
    column 1, below that    both              down
    any other               above only        down

The next bit is then free for a signal, which zigzags down the diagonal and ends at cell (3, 3).
Each cell hands its inner automaton the words that the survey would have sent.
"""

from dataclasses import dataclass
from enum import Enum, auto

from fsspnet.model.automaton import FIRING, LATENT, Adapter, Automaton, Inbox, Move, Sending, State
from fsspnet.model.domain import domain, one_of
from fsspnet.model.grid import DOWN, LEFT, RIGHT, UP


class Region(Enum):
    GENERAL = auto()
    ROW_0 = auto()
    COLUMN_0 = auto()
    ROW_1 = auto()
    COLUMN_1 = auto()
    INSIDE = auto()


@dataclass(frozen=True, slots=True)
class JustWoken:
    region: Region
    inner: State


class DiagonalSignal(Adapter):
    """Adds the signal to `inner`, which must promise `Solution.surveys_up_to` for every size."""

    def __init__(self, inner: Automaton) -> None:
        super().__init__(inner)
        self.states = one_of(inner.states, domain(JustWoken, inner=inner.all_states))

    def start(self) -> Move:
        inner, words = self.inner.start()
        return JustWoken(Region.GENERAL, inner), words

    def step(self, state: State, inbox: Inbox) -> Move:
        if isinstance(state, JustWoken):
            return self._pass_the_signal(state, inbox)
        if state is LATENT and any(inbox):
            return self._wake(inbox)
        return self.inner.step(state, inbox)

    def _wake(self, inbox: Inbox) -> Move:
        region = _region(inbox)
        inner, words = self.inner.step(LATENT, _as_if_read(inbox, left=True, up=True))
        right = region not in (Region.COLUMN_1, Region.INSIDE)
        down = region is not Region.ROW_0
        after = FIRING if inner is FIRING else JustWoken(region, inner)
        return after, (words[LEFT], int(right), words[UP], int(down))

    def _pass_the_signal(self, cell: JustWoken, inbox: Inbox) -> Move:
        from_left, from_above = bool(inbox[LEFT]), bool(inbox[UP])
        right, down = from_above, from_left
        match cell.region:
            case Region.GENERAL:
                restored, right, down = inbox, True, True
            case Region.ROW_0 | Region.COLUMN_0:
                restored = inbox
            case Region.ROW_1:  # Only cell (1, 1) gets the signal from above.
                restored = _as_if_read(inbox, left=from_above, up=True)
            case Region.COLUMN_1:
                restored = _as_if_read(inbox, left=True, up=False)
            case Region.INSIDE:  # Cell (3, 2) drops it, so (3, 3) gets it from above only.
                restored = _as_if_read(inbox, left=False, up=False)
                right = from_above and from_left
        inner, words = self.inner.step(cell.inner, restored)
        return inner, (words[LEFT], int(right), words[UP], int(down))

    def label(self, state: State) -> str:
        return self.inner.label(_inner(state))

    def role(self, state: State) -> str:
        return self.inner.role(_inner(state))

    def name_word(self, sending: Sending) -> str | None:
        if isinstance(sending.before, JustWoken) and sending.port in (RIGHT, DOWN):
            return None
        before, after = _inner(sending.before), _inner(sending.after)
        return self.inner.name_word(sending._replace(before=before, after=after))


def _region(waking: Inbox) -> Region:
    """Tell where a cell stands from the links that wake it, by the table above."""
    match waking[LEFT], waking[UP]:
        case _, None:
            return Region.ROW_0
        case None, _:
            return Region.COLUMN_0
        case _, 0:
            return Region.ROW_1
        case 0, _:
            return Region.INSIDE
    return Region.COLUMN_1


def _as_if_read(inbox: Inbox, *, left: bool, up: bool) -> Inbox:
    """Return the inbox with these bits from the left and from above, except at a border."""
    return (
        None if inbox[LEFT] is None else int(left),
        inbox[RIGHT],
        None if inbox[UP] is None else int(up),
        inbox[DOWN],
    )


def _inner(state: State) -> State:
    return state.inner if isinstance(state, JustWoken) else state
