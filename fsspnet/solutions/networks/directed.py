"""Any strongly connected directed graph, in a time below 4 * cells * (links + 1).

First a search leaves each cell a way home. Then the one-way ring's solution runs along all routes
at once that lead out from the general by a shortest way, over one more link, and home again. Where
routes join on the way home, a cell listens to the last to arrive, so that together they behave as
the longest. A cell is thus two cells of that ring: an outer copy on the way out, and an inner copy
on the way home.

A word has three parts: the search's signals, the ring's word on the way out, and that on the way
home. Even ports read, and odd ports send.
"""

from dataclasses import dataclass
from typing import Final

from fsspnet.model.automaton import (
    FIRING,
    LATENT,
    Adapter,
    Automaton,
    Inbox,
    Move,
    Outbox,
    State,
    describe,
    remembered,
    silent,
)
from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.minimal.one_way import OneWayMinimal, Summoned
from fsspnet.solutions.networks.port_sets import PortSet, lowest, port_sets, ports_text, ports_where
from fsspnet.solutions.networks.search import (
    SEARCH_BITS,
    Visited,
    advance,
    search,
    visited_states,
    wake,
)

_READY: Final = Visited()


@dataclass(frozen=True, slots=True)
class Copy:
    """A cell of the ring. It reads nothing until a word has come on every port that it awaits."""

    awaited: PortSet
    source: int | None = None
    """The port that came last, which it reads from then on."""
    state: State = LATENT

    def __str__(self) -> str:
        ports = f"awaits={ports_text(self.awaited)}" if self.awaited else f"reads={self.source}"
        return f"{ports} {describe(self.state)}"


@dataclass(frozen=True, slots=True)
class Leading:
    """The general after the search. It is the ring's general, where all routes end."""

    inner: Copy


@dataclass(frozen=True, slots=True)
class Following:
    """Any other cell after the search, with its two copies and its port toward home."""

    home: int | None
    outer: Copy
    inner: Copy


class Directed(Automaton):
    def __init__(self, ports: int) -> None:
        self._ports, self._ring = ports, OneWayMinimal(1)
        self._ring_step = remembered(self._ring.step)
        self._homeward_shift = SEARCH_BITS + self._ring.bits
        self.bits = self._homeward_shift + self._ring.bits
        port = one_of(None, range(ports))
        copy = domain(Copy, awaited=port_sets(ports), source=port, state=self._ring.all_states)
        self.states = one_of(
            visited_states(ports),
            domain(Leading, inner=copy),
            domain(Following, home=port, outer=copy, inner=copy),
        )

    def start(self) -> Move:
        """Start in silence, since the general has yet to see which of its ports are linked."""
        return _READY, (0,) * self._ports

    def role(self, state: State) -> str:
        match state:
            case Visited(wait=int()):
                return "calling"
            case Visited(hold=hold):
                return "visited" if hold is None else "signal"
            case Leading() | Following():
                return "synchronizing"
        return super().role(state)

    def label(self, state: State) -> str:
        match state:
            case Leading(inner):
                return f"leading({inner})"
            case Following(home, outer, inner):
                return f"following(home={home}; outer {outer}; inner {inner})"
        return super().label(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Leading(inner):
                return self._lead(inner, inbox)
            case Following():
                return self._follow(state, inbox)
            case Visited(entry=None, out=None):
                return advance(state, inbox) or self._start_ring(inbox)
            case Visited(home=home) if heard := ports_where(self._outward(inbox)):
                outer, inner = Copy(0, source=lowest(heard)), Copy(_linked_inputs(inbox))
                return self._follow(Following(home, outer, inner), inbox)
            case Visited():
                return search(state, inbox) or self._start_ring(inbox)
            case _:
                return (wake(inbox) if any(inbox) else None) or (LATENT, silent(inbox))

    def _start_ring(self, inbox: Inbox) -> Move:
        state, (word,) = self._ring.start()
        return Leading(Copy(_linked_inputs(inbox), state=state)), self._say(inbox, word)

    def _lead(self, before: Copy, inbox: Inbox) -> Move:
        inner, word = self._step_copy(before, self._homeward(inbox))
        alone = isinstance(before.state, Summoned) and not inner.awaited  # Its links are all loops.
        if alone or inner.state is FIRING:
            return FIRING, silent(inbox)
        return Leading(inner), self._say(inbox, word)

    def _follow(self, cell: Following, inbox: Inbox) -> Move:
        outer, outward = self._step_copy(cell.outer, self._outward(inbox))
        inner, homeward = self._step_copy(cell.inner, self._homeward(inbox))
        if outer.state is FIRING or inner.state is FIRING:
            return FIRING, silent(inbox)
        return Following(cell.home, outer, inner), self._say(inbox, outward, cell.home, homeward)

    def _step_copy(self, copy: Copy, words: list[int]) -> tuple[Copy, int]:
        awaited, source = copy.awaited & ~ports_where(words), copy.source
        if copy.awaited and not awaited:
            source = lowest(copy.awaited)
        state, (word,) = self._ring_step(copy.state, (0 if source is None else words[source],))
        return Copy(awaited, source, state), word

    def _outward(self, inbox: Inbox) -> list[int]:
        return [(word or 0) % (1 << self._homeward_shift) >> SEARCH_BITS for word in inbox]

    def _homeward(self, inbox: Inbox) -> list[int]:
        return [(word or 0) >> self._homeward_shift for word in inbox]

    def _say(
        self, inbox: Inbox, outward: int, home: int | None = None, homeward: int = 0
    ) -> Outbox:
        """Send `outward` on every link, and `homeward` on the link to `home`.

        On every other link a route may turn for home, so `outward` fills that part of the word too.
        """
        words = [0] * len(inbox)
        for port in range(1, len(inbox), 2):
            turning = homeward if port == home else outward
            words[port] = turning << self._homeward_shift | outward << SEARCH_BITS
        return tuple(words)


def _linked_inputs(inbox: Inbox) -> PortSet:
    return ports_where([port % 2 == 0 and word is not None for port, word in enumerate(inbox)])


class OnOneWayGrid(Adapter):
    """A directed graph's automaton on a wrapped one-way grid, whose ports both read and send."""

    def start(self) -> Move:
        state, words = self.inner.start()
        return state, words[1::2]

    def step(self, state: State, inbox: Inbox) -> Move:
        state, words = self.inner.step(state, tuple(read for word in inbox for read in (word, 0)))
        return state, words[1::2]
