"""The halving rules on which every minimal-time solution stands.

A segment has a general at position 0 and a far end at position N. A front runs out from the
general, the far end answers with an echo, and the segment fires when the echo comes home. Behind
the front, markers creep to N/2, N/4, ... 1, each rounded up. The front drives them: it sends a
trigger inward from every cell it enters, and a marker answers every second trigger by moving out
one cell and sending a trigger of its own.

When the echo passes a marker, the stretch from there to the next marker becomes a child segment
that points the other way, with the echo as its front. A child that starts at an odd position
starts one step late, and so all children fire with their parent.

With one bit, a cell tells the echo from a trigger by its age, the number of steps since the front
reached it. With two, the echo is the loud word.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import ClassVar, Final

from fsspnet.model.automaton import (
    FIRING,
    LATENT,
    Automaton,
    Inbox,
    Move,
    Outbox,
    Sending,
    State,
    silent,
)
from fsspnet.model.domain import Domain, domain, one_of

PLAIN: Final = 1
"""The word for a trigger, and for any other signal that needs no word of its own."""


class Count(Enum):
    """All that a cell keeps of a distance."""

    ONE = auto()
    EVEN = auto()
    ODD = auto()

    def grown(self) -> "Count":
        return Count.ODD if self is Count.EVEN else Count.EVEN


class Rest(Enum):
    WAITING = auto()
    """The end of a segment, which fires when an echo reaches it."""
    LAST = auto()
    """Fires on the next step."""


@dataclass(frozen=True, slots=True)
class Soldier:
    """A cell inside a segment, between the front and the echo."""

    outward: int
    """The port that faces away from the segment's general. Port `outward ^ 1` faces inward."""
    position: Count
    gap: Count
    """The distance to the next marker outward, or to the front."""
    marker: bool
    odd_age: bool = False

    @property
    def late(self) -> bool:
        """Whether the next marker outward stands at an odd position."""
        return (self.position is Count.EVEN) != (self.gap is Count.EVEN)


@dataclass(frozen=True, slots=True)
class Turned:
    """A cell that the front of a child segment has just reached."""

    outward: int
    position: Count


@dataclass(frozen=True, slots=True)
class Holding:
    """A cell that the echo has passed, and whose child segment starts one step late."""

    child: Turned
    marker: bool


class Halving(Automaton):
    """The life of a cell that knows its place in a segment. Subclasses do the waking."""

    loud: ClassVar[int]
    """The word for an echo."""

    def __init__(self, dimensions: int) -> None:
        self.dimensions = dimensions
        self.ports = range(2 * dimensions)

    def segment_states(self) -> Domain:
        """Return the states of a cell that knows its place in a segment."""
        turned = domain(Turned, outward=self.ports)
        ages = bool if self.loud == PLAIN else [False]
        soldiers = domain(Soldier, outward=self.ports, odd_age=ages)
        return one_of(Rest, soldiers, turned, domain(Holding, child=turned))

    def inner_ports(self) -> list[tuple[int, ...]]:
        """List the sets of ports on which a cell can be woken without being a far end."""
        corners = [(across, down) for across in self.ports[:2] for down in self.ports[2:]]
        return [(), *((port,) for port in self.ports), *corners]

    def role(self, state: State) -> str:
        if isinstance(state, Soldier):
            return "marker" if state.marker else "soldier"
        return "echo" if isinstance(state, Turned | Holding) else super().role(state)

    def name_word(self, sending: Sending) -> str | None:
        before, inbox, after, port, _ = sending
        if isinstance(after, Soldier):
            return "trigger" if port == after.outward ^ 1 else "placement"
        if before is LATENT:  # A far end sends the echo back, and the front on.
            return "echo" if inbox[port] else "front"
        return "echo"

    def say(self, words: dict[int, int]) -> Outbox:
        """Return an outbox with these words by port, and 0 on every other port."""
        return tuple(words.get(port, 0) for port in self.ports)

    def far_end(self, inbox: Inbox) -> Move | None:
        """Return a waking cell's move if the front ends here, at a border or another front."""
        ends = [port for port in self.ports if inbox[port] and inbox[port ^ 1] != 0]
        if not ends:
            return None
        if len({port // 2 for port in ends}) == 2:
            return FIRING, silent(inbox)
        fronts = {port: PLAIN for port in self.ports if not inbox[port]}
        return Rest.WAITING, self.say(fronts | dict.fromkeys(ends, self.loud))

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Soldier():
                return self._soldier(state, inbox)
            case Turned(outward, position):
                first = position is Count.ONE
                soldier = Soldier(outward, position, Count.ONE, first, self.loud == PLAIN)
                return soldier, self.say({outward ^ 1: 0 if first else PLAIN})
            case Holding(child, marker) if marker or inbox[child.outward]:
                return Rest.WAITING, self.say({child.outward ^ 1: self.loud})
            case Holding(child):
                return child, silent(inbox)
            case Rest.WAITING if self.loud not in inbox:
                return state, silent(inbox)
            case _:
                return FIRING, silent(inbox)

    def _soldier(self, cell: Soldier, inbox: Inbox) -> Move:
        inner, outer = inbox[cell.outward ^ 1], inbox[cell.outward]
        odd_age = self.loud == PLAIN and not cell.odd_age
        cell = replace(cell, marker=cell.marker or bool(inner), odd_age=odd_age)
        if not outer:
            return cell, silent(inbox)
        if outer == self.loud and not odd_age:
            return self._on_echo(cell)
        return self._on_trigger(cell)

    def _on_trigger(self, cell: Soldier) -> Move:
        """Pass a trigger inward. A marker instead moves out a cell at every second one."""
        outward, inward = cell.outward, cell.outward ^ 1
        if not cell.marker:
            return replace(cell, gap=cell.gap.grown()), self.say({inward: PLAIN})
        if cell.late:
            return replace(cell, gap=cell.gap.grown()), self.say({})
        if cell.position is Count.ONE:
            return replace(cell, gap=Count.ONE), self.say({outward: PLAIN})
        return replace(cell, gap=Count.ONE, marker=False), self.say({inward: PLAIN, outward: PLAIN})

    def _on_echo(self, cell: Soldier) -> Move:
        """Pass the echo inward, and become a cell or an end of a child segment."""
        outward, inward = cell.outward, cell.outward ^ 1
        onward, both_ways = {inward: self.loud}, {inward: self.loud, outward: self.loud}
        child = Turned(inward, cell.gap)
        if cell.position is Count.ONE:
            return Rest.LAST, self.say(both_ways)
        if cell.late:
            return Holding(child, cell.marker), self.say(onward)
        if cell.marker:
            return Rest.WAITING, self.say(both_ways)
        return child, self.say(onward)

    def enlist(self, outward: int, position: Count, *, echoed: bool) -> Move:
        """Make a cell a soldier of the top segment, at age 2.

        A cell at an odd position tells the next one that it is even. `echoed` says that the echo is
        already here.
        """
        soldier = Soldier(outward, position, Count.ONE, marker=position is Count.ONE)
        if echoed:
            return self._on_echo(soldier)
        return soldier, self.say({outward: 0 if position is Count.EVEN else PLAIN})
