"""A depth-first search of a directed graph, which leaves each cell a way home to the general.

A cell with no `home` is a *head*. Following `home` leads to a head, and following `out` from there
leads down the search path. A link cannot carry the search back, so its receiver *calls*: it sends
a fast and a half-speed signal round that cycle. On its second lap the fast one catches the slow
one at the link's sender, which goes on with the search. On its first, it gives a home to each head
that it passes on the way down, and to every cell after that one.
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Final, TypeAlias

from fsspnet.model.automaton import Inbox, Outbox
from fsspnet.model.domain import Domain, domain, one_of


class Signal(IntEnum):
    """UP leaves a cell by `home`, and the others by `out`. A slow signal is UP or DOWN."""

    UP = 1
    DOWN = 2
    MERGE = 3
    PROBE = 4


_SLOW: Final = (None, Signal.UP, Signal.DOWN)
_FAST: Final = (None, *Signal)
SEARCH_BITS: Final = (len(_SLOW) * len(_FAST) - 1).bit_length()


@dataclass(frozen=True, slots=True)
class Visited:
    entry: int | None = None
    """The port on which the search came in. The general has none."""
    out: int | None = None
    """The port that was probed last."""
    home: int | None = None
    wait: int | None = None
    """The port whose sender it is calling, during the fast signal's first lap."""
    hold: Signal | None = None
    """The slow signal, which rests here for a tick."""


Searched: TypeAlias = tuple[Visited, Outbox] | None
"""A cell's move; or None for the general, once the search is over."""


def visited_states(ports: int) -> Domain:
    reading, sending = one_of(None, range(0, ports, 2)), one_of(None, range(1, ports, 2))
    return domain(Visited, entry=reading, out=sending, home=sending, wait=reading, hold=_SLOW)


def wake(inbox: Inbox) -> Searched:
    """Return the move of a latent cell, to which only a probe can come."""
    return advance(Visited(entry=_signals(inbox)[0]), inbox)


def search(cell: Visited, inbox: Inbox) -> Searched:
    """Return the move of a visited cell, which answers a probe or passes the two signals on."""
    port, fast, slow = _signals(inbox)
    if fast is Signal.PROBE:
        return _call(cell, port, inbox)
    if fast in (Signal.DOWN, Signal.MERGE) and port == cell.wait:
        cell, fast = replace(cell, wait=None), Signal.UP
    elif fast is Signal.MERGE or (fast is Signal.DOWN and cell.home is None):
        cell, fast = replace(cell, home=cell.out), Signal.MERGE
    fast = _turned(cell, fast)
    if fast is Signal.DOWN and cell.hold is Signal.DOWN:
        return advance(replace(cell, hold=None), inbox)
    return replace(cell, hold=_turned(cell, slow)), _say(cell, inbox, fast, slow=cell.hold)


def advance(cell: Visited, inbox: Inbox) -> Searched:
    """Probe the next link. If none is left, hand the search back."""
    for port in range(1 if cell.out is None else cell.out + 2, len(inbox), 2):
        if inbox[port] is not None:
            cell = replace(cell, out=port)
            return cell, _say(cell, inbox, Signal.PROBE)
    return None if cell.entry is None else _call(cell, cell.entry, inbox)


def _call(cell: Visited, port: int | None, inbox: Inbox) -> Searched:
    """Send both signals off, to hand the search back to the cell that sends on `port`."""
    signal = _turned(cell, Signal.UP)
    return replace(cell, wait=port, hold=signal), _say(cell, inbox, signal)


def _turned(cell: Visited, signal: Signal | None) -> Signal | None:
    """Turn an UP signal into a DOWN one at a head, which has no `home` to pass it to."""
    return Signal.DOWN if signal is Signal.UP and cell.home is None else signal


def _signals(inbox: Inbox) -> tuple[int | None, Signal | None, Signal | None]:
    """Return the fast signal's port, that signal and the slow one. A graph has one of each."""
    fast_port = fast = slow = None
    for port, word in enumerate(inbox):
        if word:
            slow_part, fast_part = divmod(word, len(_FAST))
            slow = _SLOW[slow_part] or slow
            if fast_part:
                fast_port, fast = port, _FAST[fast_part]
    return fast_port, fast, slow


def _say(cell: Visited, inbox: Inbox, fast: Signal | None, slow: Signal | None = None) -> Outbox:
    words = [0] * len(inbox)
    for signal, weight in ((fast, 1), (slow, len(_FAST))):
        port = cell.home if signal is Signal.UP else cell.out
        if signal is not None and port is not None:
            words[port] += signal * weight
    return tuple(words)
