"""Any connected undirected graph, in time 3r + 2 for a general of eccentricity r.

The way from a deepest cell up to the general and down again serves as a one-way chain. A line of
r + 1 cells drifts along it, and fires when it covers the depths 0 to r. Cells of equal depth act
alike on the way down, so all of them fire.

Every cell without children launches the line's left general. A parent waits for the last of its
children, so only a deepest one gets through. The right general should be launched at the same
moment, which the graph's general cannot know. It launches that one at once and feeds it at half
speed, which leaves it in the right place when the stream from below arrives.
"""

from dataclasses import dataclass
from typing import Final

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
from fsspnet.model.domain import domain, one_of
from fsspnet.model.grid import LEFT, RIGHT
from fsspnet.solutions.networks.port_sets import PortSet, lowest, port_sets, ports_text, ports_where
from fsspnet.solutions.networks.relay import FIRED, PAUSE, Relay, Relayed, RelayRule

_FRESH: Final = Relay()


@dataclass(frozen=True, slots=True)
class Woken:
    """A cell at age 0. Its parents are the ports that woke it, so the general has none."""

    parents: PortSet


@dataclass(frozen=True, slots=True)
class Waiting:
    """Silent towards its parents, until it has heard from all its children."""

    parents: PortSet
    children: PortSet
    """The children that have been silent so far."""
    down: Relay
    paused: bool = False
    """Only the general pauses, on every second tick."""


@dataclass(frozen=True, slots=True)
class Relaying:
    """Passes its deepest child's stream up. The general turns that stream down instead."""

    parents: PortSet
    child: int | None
    down: Relay
    up: Relay


class Undirected(Automaton):
    def __init__(self, ports: int) -> None:
        self._ports, self._rule = ports, RelayRule()
        self.bits = self._rule.bits
        sets, relay, child = port_sets(ports), self._rule.states, one_of(None, range(ports))
        self.states = one_of(
            domain(Woken, parents=sets),
            domain(Waiting, parents=sets, children=sets, down=relay),
            domain(Relaying, parents=sets, child=child, down=relay, up=relay),
        )

    def start(self) -> Move:
        return Woken(parents=0), (PAUSE,) * self._ports

    def role(self, state: State) -> str:
        return "front" if isinstance(state, Woken) else super().role(state)

    def label(self, state: State) -> str:
        match state:
            case Woken(parents):
                return f"woken(parents={ports_text(parents)})"
            case Waiting(parents, children, down, paused):
                ports = f"parents={ports_text(parents)} children={ports_text(children)}"
                return f"waiting({ports} down={down}{' paused' if paused else ''})"
            case Relaying(parents, child, down, up):
                source = "leaf" if child is None else f"child={child}"
                return f"relaying(parents={ports_text(parents)} {source} down={down} up={up})"
        return super().label(state)

    def name_word(self, sending: Sending) -> str | None:
        return "front" if isinstance(sending.after, Woken) else "state"

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Relaying():
                return self._relay(state, inbox)
            case Waiting():
                return self._wait(state, inbox)
            case Woken(parents):
                return self._find_children(parents, inbox)
            case _ if parents := ports_where(inbox):
                return Woken(parents), _say(parents, inbox, up=0, down=PAUSE)
            case _:
                return LATENT, silent(inbox)

    def _find_children(self, parents: PortSet, inbox: Inbox) -> Move:
        """Take the silent neighbours for children, since any at this depth has spoken by now."""
        children = ports_where([word == 0 for word in inbox]) & ~parents
        if not parents and not children:
            return FIRING, silent(inbox)
        down, word = (
            self._pass_down(_FRESH, parents, inbox) if parents else self._rule.launch(RIGHT)
        )
        if children:
            return Waiting(parents, children, down), _say(parents, inbox, up=0, down=word)
        up, report = self._rule.launch(LEFT)
        return Relaying(parents, None, down, up), _say(parents, inbox, up=report, down=word)

    def _wait(self, cell: Waiting, inbox: Inbox) -> Move:
        parents, children = cell.parents, cell.children & ~ports_where(inbox)
        if not children:
            return self._relay(Relaying(parents, lowest(cell.children), cell.down, _FRESH), inbox)
        paused = not parents and not cell.paused
        if parents:
            down, word = self._pass_down(cell.down, parents, inbox)
        else:
            down, word = (cell.down, PAUSE) if paused else self._rule.idle(cell.down)
        if down is FIRED:
            return FIRING, silent(inbox)
        return Waiting(parents, children, down, paused), _say(parents, inbox, up=0, down=word)

    def _relay(self, cell: Relaying, inbox: Inbox) -> Move:
        parents, child = cell.parents, cell.child
        if child is None:
            up, report = self._rule.idle(cell.up)
            down, word = self._pass_down(cell.down, parents, inbox)
        elif parents:
            up, report = self._rule.read(cell.up, inbox[child] or 0)
            down, word = self._pass_down(cell.down, parents, inbox)
        else:
            up, report = cell.up, 0
            down, word = self._rule.read(cell.down, inbox[child] or 0)
        if down is FIRED or up is FIRED:
            return FIRING, silent(inbox)
        return Relaying(parents, child, down, up), _say(parents, inbox, up=report, down=word)

    def _pass_down(self, down: Relay, parents: PortSet, inbox: Inbox) -> Relayed:
        return self._rule.read(down, inbox[lowest(parents)] or 0)


def _say(parents: PortSet, inbox: Inbox, *, up: int, down: int) -> Outbox:
    return tuple([up if parents >> port & 1 else down for port in range(len(inbox))])
