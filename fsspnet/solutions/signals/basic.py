"""MAX, MARK, QUAD and EXP. Cells are counted from 1 here, as in the paper."""

from dataclasses import dataclass
from enum import Enum, auto

from fsspnet.model.automaton import LATENT, Automaton, Inbox, Move, State
from fsspnet.model.domain import domain, one_of
from fsspnet.model.errors import InputError
from fsspnet.model.grid import LEFT, RIGHT
from fsspnet.solutions.signals.zigzag import QUIET, Zigzag, toward


class Tail(Enum):
    """A signal is over in this cell, which lies on one side of the marked cell or is it."""

    BEFORE = auto()
    MARKED = auto()
    BEYOND = auto()


class Turn(Enum):
    TARGET = auto()
    """The marked cell, before the signal has reached it."""
    ANSWERING = auto()
    """The marked cell, between its two bits."""


class Signal(Automaton):
    """An automaton that sends a bit between cell 1 and a marked cell, and never fires.

    The marked cell is the far end, unless another has been marked. A subclass defines `states`,
    `start` and `step` as any automaton does. It sets `starts_at_mark` if it starts from the marked
    cell, and `least_n` if it needs more than two cells.

    >>> from fsspnet.signals import Mark, Signal
    >>> isinstance(Mark(3), Signal), Mark(3).least_n
    (True, 4)
    """

    starts_at_mark = False
    least_n = 2

    def ready(self, side: Tail) -> State:
        """Return the state in which a cell awaits this signal, given where it lies."""
        return {Tail.BEFORE: LATENT, Tail.MARKED: Turn.TARGET, Tail.BEYOND: Tail.BEYOND}[side]

    def listens(self, state: State, port: int) -> bool:
        """Tell whether a bit on this port is this signal's. If not, a later signal gets it."""
        return not isinstance(state, Tail)


def _at_mark(state: State, inbox: Inbox) -> bool:
    return state is Turn.TARGET or inbox[RIGHT] is None


class Max(Signal):
    """The signal that runs at full speed from cell 1 to the marked cell m. Its length is m.

    With `back`, it runs from m to cell 1 instead.

    >>> from fsspnet.signals import Max, trace
    >>> trace(Max(), 6, marked=4).rear
    {1: 1, 2: 2, 3: 3, 4: 4}
    """

    states = Tail | Turn

    def __init__(self, *, back: bool = False) -> None:
        self.starts_at_mark = back

    def start(self) -> Move:
        return (Tail.MARKED, toward(LEFT)) if self.starts_at_mark else (Tail.BEFORE, toward(RIGHT))

    def step(self, state: State, inbox: Inbox) -> Move:
        if isinstance(state, Tail) or not any(inbox):
            return state, QUIET
        if self.starts_at_mark:
            return Tail.BEFORE, toward(LEFT)
        return (Tail.MARKED, QUIET) if _at_mark(state, inbox) else (Tail.BEFORE, toward(RIGHT))


@dataclass(frozen=True, slots=True)
class Counting:
    age: int


class Mark(Signal):
    """The signal that marks cell n - `k`, for k >= 0. Its length is n + k.

    A bit runs to the far end and back, and that cell alone hears it again after exactly 2k steps.

    >>> from fsspnet.signals import Mark, trace
    >>> trace(Mark(2), 6).length
    8
    """

    def __init__(self, k: int) -> None:
        if k < 0:
            raise InputError(f"k must be 0 or more, not {k}.")
        self._round_trip, self.least_n = 2 * k, k + 1
        self.states = one_of(Tail, domain(Counting, age=range(2 * k)))

    def start(self) -> Move:
        return self._aged(0), toward(RIGHT)

    def ready(self, side: Tail) -> State:
        return LATENT

    def listens(self, state: State, port: int) -> bool:
        if isinstance(state, Counting):
            return port == RIGHT and state.age % 2 == 1
        return state is LATENT

    def step(self, state: State, inbox: Inbox) -> Move:
        if isinstance(state, Counting):
            return self._echo(state.age + 1) if inbox[RIGHT] else (self._aged(state.age + 1), QUIET)
        if state is LATENT and inbox[LEFT]:
            return self._echo(0) if inbox[RIGHT] is None else self.start()
        return state, QUIET

    def _aged(self, age: int) -> State:
        return Tail.BEFORE if age == self._round_trip else Counting(age)

    def _echo(self, age: int) -> Move:
        return (Tail.MARKED, QUIET) if age == self._round_trip else (Tail.BEYOND, toward(LEFT))


@dataclass(frozen=True, slots=True)
class Source:
    """Cell 1: whether it has just read a bit, awaits its first, or has one to send."""

    heard: bool = False
    first: bool = False
    owes: bool = False


@dataclass(frozen=True, slots=True)
class Relay:
    """A cell between cell 1 and the marked one, which passes the zigzag on or turns it back."""

    reflects: bool
    heard: bool = False
    """Whether it has just passed a bit to the left."""
    since_peak: int | None = None
    """The steps since it turned the bit back, counted only as far as EXP needs."""
    near: bool = False
    """Whether it has found that it is one of the first d cells, where EXP ends."""


class Quad(Signal):
    """The signal that zigzags one cell further each time, up to the marked cell m.

    Its length is m^2 - 1, for m >= 3.

    >>> from fsspnet.signals import Quad, trace
    >>> trace(Quad(), 6, marked=4).length
    15
    """

    states = one_of(Tail, Turn, Source, domain(Relay, since_peak=None))

    def start(self) -> Move:
        return Source(first=True), toward(RIGHT)

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Source(heard=True) if inbox[RIGHT]:
                return Tail.BEFORE, QUIET
            case Source(first=first) if inbox[RIGHT]:
                return Source(heard=True, owes=not first), toward(RIGHT) if first else QUIET
            case Source(first=first, owes=owes):
                return Source(first=first), toward(RIGHT) if owes else QUIET
            case Turn.ANSWERING:
                return Tail.MARKED, toward(LEFT)
            case Relay(reflects, heard) if inbox[RIGHT]:
                return Tail.BEFORE if heard else Relay(reflects, heard=True), toward(LEFT)
            case Relay(reflects):
                return Relay(reflects), toward(RIGHT) if inbox[LEFT] else QUIET
        if isinstance(state, Tail) or not inbox[LEFT]:
            return state, QUIET
        after = Turn.ANSWERING if _at_mark(state, inbox) else Relay(Zigzag.QUAD.reflects_next(True))
        return after, toward(LEFT)


@dataclass(frozen=True, slots=True)
class Top:
    """Answers a bit with two, and then swallows the bit that cell 1 may have sent in between."""

    tail: Tail
    answered: int = 0


class Exp(Signal):
    """The signal whose zigzag takes twice as long for each further cell.

    Its farthest point, the top, begins at the marked cell m and moves one cell back whenever the
    zigzag reaches it. The signal ends when the top reaches cell `d`, where 1 <= d < m. Its length
    is 2^(m+1) - 2m - 2^(d+1) + 2(d + 1).

    >>> from fsspnet.signals import Exp, trace
    >>> trace(Exp(), 4).length
    24
    """

    def __init__(self, d: int = 1) -> None:
        if d < 1:
            raise InputError(f"d must be 1 or more, not {d}.")
        # Cell i sees the bit again 2^i - 2 steps after reflecting it, and so knows whether i <= d.
        self._near_within = 2**d - 2
        relays = domain(Relay, since_peak=one_of(None, range(self._near_within)))
        self.states = one_of(Tail, Turn, Source, relays, domain(Top, answered=range(3)))

    def start(self) -> Move:
        return Source(), toward(RIGHT)

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Source(heard=True) if inbox[RIGHT]:
                return Tail.BEFORE, QUIET
            case Source():
                return (Source(heard=True), toward(RIGHT)) if inbox[RIGHT] else (Source(), QUIET)
            case Top(tail, answered=2):
                return tail, QUIET
            case Top(tail, answered) if answered or inbox[LEFT]:
                return Top(tail, answered + 1), toward(LEFT)
            case Relay():
                return self._relay(state, inbox)
        if isinstance(state, Tail | Top) or not inbox[LEFT]:
            return state, QUIET
        if _at_mark(state, inbox):
            return Top(Tail.MARKED, answered=1), toward(LEFT)
        return self._relay(Relay(reflects=True), inbox)

    def _relay(self, cell: Relay, inbox: Inbox) -> Move:
        if inbox[RIGHT] and cell.heard:
            return (Top(Tail.BEFORE, 2), toward(LEFT)) if cell.near else (Top(Tail.BEFORE), QUIET)
        if inbox[RIGHT]:
            return Relay(cell.reflects, heard=True, near=cell.near), toward(LEFT)
        reflects, near = cell.reflects, cell.near
        count = None if cell.since_peak is None else cell.since_peak + 1
        if inbox[LEFT]:
            reflects, near = Zigzag.EXP.reflects_next(reflects), near or count is not None
            count = 0 if cell.reflects else None
        after = Relay(reflects, since_peak=None if count == self._near_within else count, near=near)
        return after, toward(LEFT if cell.reflects else RIGHT) if inbox[LEFT] else QUIET
