"""Running a signal alone, and measuring it."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import islice

from fsspnet.model import limits
from fsspnet.model.automaton import Inbox, Move, remembered
from fsspnet.model.domain import state_key
from fsspnet.model.errors import InputError, NoRuleError
from fsspnet.model.grid import LINE
from fsspnet.model.lockstep import lockstep
from fsspnet.model.records import Entry
from fsspnet.model.squad import Squad
from fsspnet.solutions.signals.basic import Signal, Tail
from fsspnet.solutions.signals.zigzag import QUIET


@dataclass(frozen=True)
class Trace:
    """When each cell was active: sending a bit, reading one, or just after a change of state."""

    rear: dict[int, int]
    """The first time at which each cell is active. Cells are counted from 1."""
    front: dict[int, int]
    """The last time at which each cell is active."""
    history: list[list[Entry]] = field(repr=False)
    """Each cell's entry at each tick, for pictures."""

    @property
    def length(self) -> int:
        """The ticks from the first activity to the last, inclusive."""
        return max(self.front.values()) - min(self.rear.values()) + 1


def trace(signal: Signal, n: int, *, marked: int | None = None) -> Trace:
    """Run `signal` on a line of n cells until it is over, with cell `marked` marked beforehand."""
    marked = n if marked is None else marked
    if not 2 <= marked <= n <= 1_000:
        raise InputError(f"n must be 2 to 1,000, and the marked cell 2 to n, not {n} and {marked}.")
    if n < signal.least_n:
        raise InputError(f"this signal needs at least {signal.least_n} cells, not {n}.")
    squad, sides = Squad(signal, LINE.network(n), signal.bits), [Tail.BEFORE] * (marked - 1)
    sides += [Tail.MARKED] + [Tail.BEYOND] * (n - marked)
    before = [signal.ready(side) for side in sides]
    row: list[Move] = [(state, QUIET) for state in before]
    row[marked - 1 if signal.starts_at_mark else 0] = signal.start()
    found = Trace({}, {}, [])
    known: dict[tuple[Hashable, Inbox], Entry] = {}

    def entry(move: Move, inbox: Inbox) -> Entry:
        key = state_key(move), inbox
        if key not in known:
            known[key] = Entry(*squad.label_and_role(move[0]), inbox, _on_links(move[1], inbox))
        return known[key]

    most_ticks = limits.TRACE_CELL_TICKS // n
    ticks = islice(lockstep(squad.network, row, remembered(squad.next_move)), most_ticks)
    try:
        for time, (inboxes, moves) in enumerate(ticks, 1):
            entries = list(map(entry, moves, inboxes))
            states = [state for state, _ in moves]
            active = [
                cell
                for cell, (now, new, old) in enumerate(zip(entries, states, before, strict=True), 1)
                if any(now.sent) or any(now.received) or new != old
            ]
            if not active:
                return found
            found.history.append(entries)
            for cell in active:
                found.rear.setdefault(cell, time)
                found.front[cell] = time
            before = states
    except NoRuleError as error:
        raise InputError(f"at time {len(found.history) + 1}, {error}") from None
    raise InputError(f"the signal was not over after {most_ticks:,} ticks, the limit at n = {n}.")


def _on_links(words: Inbox, inbox: Inbox) -> Inbox:
    """Return the words with None on each port that faces a border."""
    return tuple(None if read is None else word for word, read in zip(words, inbox, strict=True))
