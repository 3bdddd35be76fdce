"""The one-way torus in time 3n - 1 over 2 bits, and in 3n + 5 over 1 bit.

Cell (i, k) plays positions i + k and i + k + n of an endless chain, and fires when either does.
One of the two lies between n - 1 and 2n - 2, where the chain fires on time.

The left column's links are taken by its second positions, so it plays no first ones. That leaves
cell (n - 1, 0) with position 2n - 1 alone, which over 2 bits reads the lap pulse a tick too late.
A probe that goes down the column at half speed picks out that cell, which fires on the slow pulse.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Annotated, Final, NamedTuple

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, NewSteps, Sending, State
from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.minimal.streamed.columns import Column
from fsspnet.solutions.minimal.streamed.design import CHAIN
from fsspnet.solutions.minimal.streamed.relay import Position, Relay
from fsspnet.solutions.minimal.streamed.source import Head, Source
from fsspnet.solutions.minimal.streamed.timetable import WAKING, Pace

_ACROSS: Final = 0
_DOWN: Final = 1
_FRONT: Final = 1
_PROBE: Final = 2
_LEAD_AT_THE_BOTTOM: Final = 2


class Place(Enum):
    TOP_ROW = auto()
    LEFT_COLUMN = auto()
    INSIDE = auto()


class Wiring(NamedTuple):
    """The port on which a position reads, and those on which it sends."""

    reads: int | None
    sends: tuple[int, ...]


_WIRING: Final = {
    Place.TOP_ROW: (Wiring(_ACROSS, (_ACROSS, _DOWN)), Wiring(_DOWN, ())),
    Place.LEFT_COLUMN: (Wiring(None, ()), Wiring(_DOWN, (_ACROSS, _DOWN))),
    Place.INSIDE: (Wiring(_DOWN, (_DOWN,)), Wiring(_ACROSS, (_ACROSS,))),
}
"""For each kind of cell, the wiring of its first position and of its second."""


@dataclass(frozen=True, slots=True)
class Cell:
    place: Place
    first: Position | None = None
    second: Position | None = None
    lead: Annotated[int, range(_LEAD_AT_THE_BOTTOM + 2)] | None = None
    """In the left column, by how many ticks the probe is ahead of the second front."""

    @property
    def fires(self) -> bool:
        if self.second and self.lead == _LEAD_AT_THE_BOTTOM:
            return self.second.timer is not None
        return any(position.fires for position in (self.first, self.second) if position)


@dataclass(frozen=True, slots=True)
class Origin:
    """The chain's source, which sends right."""

    head: Head
    closed: bool = False
    """Whether it has given the simulated line its far end."""


@dataclass(frozen=True, slots=True)
class General:
    origin: Origin
    second: Position | None = None
    """Position n, which reads from the left and sends down."""


class Chain:
    """The rules of the endless row. Its line has one general, and ends where the source says."""

    def __init__(self, bits: int) -> None:
        self.relay, self._source = Relay(CHAIN[bits]), Source(CHAIN[bits])
        self.origins = domain(Origin, head=self._source.states)

    def start(self) -> tuple[Origin, int]:
        head, word = self._source.step(Head())
        return Origin(head), word

    def step_origin(self, origin: Origin, *, front_is_back: bool) -> tuple[Origin, int]:
        """Step the source, which ends the simulated line in its first step after the lap pulse."""
        column = self._source.column_to_feed(origin.head)
        begins_step = column is not None and column.read == 0 and column.advances
        closes = begins_step and origin.head.beat.pace is not Pace.FULL and not origin.closed
        # A word from the left meets the line's front, and the cell that reads both is a far end.
        head, word = self._source.step(origin.head, fed=int(closes), front_is_back=front_is_back)
        if closes and isinstance(head.reader, Column):  # Its echo must not go on to the left.
            head = replace(head, reader=replace(head.reader, from_right=0))
        return Origin(head, origin.closed or closes), word


class StreamedTorus(Automaton):
    new_steps = NewSteps(per_side=1.6, unshared=0.75)

    def __init__(self, bits: int) -> None:
        self.bits, self._chain = bits, Chain(bits)
        self._relay = self._chain.relay
        positions = one_of(None, self._relay.states)
        self.states = one_of(
            domain(Cell, first=positions, second=positions),
            domain(General, origin=self._chain.origins, second=positions),
        )

    def start(self) -> Move:
        origin, word = self._chain.start()
        return General(origin), (word, _FRONT | _PROBE if self.bits == 2 else _FRONT)

    def role(self, state: State) -> str:
        """Show the front, and otherwise the role of the position that is nearer to firing."""
        if not isinstance(state, Cell):
            return "streaming"
        roles = [position.role for position in (state.first, state.second) if position]
        order = ("front", "countdown", "awaiting notice", "timing")
        return next((role for role in order if role in roles), "relaying")

    def name_word(self, sending: Sending) -> str | None:
        before, port = sending.before, sending.port
        sender: Head | Position | None = None
        if isinstance(before, General):
            sender = before.origin.head if port == _ACROSS else before.second
        elif isinstance(before, Cell):
            sender = before.first if port in _WIRING[before.place][0].sends else before.second
        if sending.word == _PROBE:
            return "timing pulse"
        return self._relay.timetable.name_word(sender.beat if sender else WAKING, sending.word)

    def step(self, state: State, inbox: Inbox) -> Move:
        words = [word or 0 for word in inbox]
        if isinstance(state, General):
            return self._general(state, words[_ACROSS])
        if isinstance(state, Cell):
            return self._cell(state, words, waking=False)
        if not any(words):
            return LATENT, (0, 0)
        on_an_edge = Place.TOP_ROW if words[_ACROSS] else Place.LEFT_COLUMN
        return self._cell(Cell(Place.INSIDE if all(words) else on_an_edge), words, waking=True)

    def _general(self, general: General, from_left: int) -> Move:
        second, down = self._relay.step(general.second, from_left)
        if second and second.fires:
            return FIRING, (0, 0)
        origin, across = self._chain.step_origin(general.origin, front_is_back=second is not None)
        return General(origin, second), (across, down)

    def _cell(self, cell: Cell, words: list[int], *, waking: bool) -> Move:
        sent = [_FRONT, _FRONT] if waking else [0, 0]
        first_wiring, second_wiring = _WIRING[cell.place]
        first = self._play(cell.first, first_wiring, words, sent)
        second = None if waking else self._play(cell.second, second_wiring, words, sent)
        lead = cell.lead
        if cell.place is Place.LEFT_COLUMN and cell.second is None:
            if lead == 0:
                sent[_DOWN] |= _PROBE
            if lead is not None:
                lead = min(lead + 1, _LEAD_AT_THE_BOTTOM + 1)
            elif words[_DOWN] & _PROBE:
                lead = 0
        after = Cell(cell.place, first, second, lead)
        return (FIRING, (0, 0)) if after.fires else (after, tuple(sent))

    def _play(
        self, position: Position | None, wiring: Wiring, words: list[int], sent: list[int]
    ) -> Position | None:
        """Step one position, and add its word to `sent`."""
        if wiring.reads is None:
            return None
        position, word = self._relay.step(position, words[wiring.reads])
        for port in wiring.sends:
            sent[port] |= word
        return position
