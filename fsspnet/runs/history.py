"""Some nodes' ticks with their words named, as `fsspnet logs` and `Result.history` show them.

A word is named by the cell that sends it. So a node's senders are followed too, a tick earlier,
which also shows where a fault changed a word on its way.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fsspnet.model import limits
from fsspnet.model.automaton import FIRING, Inbox
from fsspnet.model.network import End
from fsspnet.model.records import Entry, NodeRecord, WordNames
from fsspnet.runs.replay import Replay
from fsspnet.store.summary import Summary


class NodeTick(NamedTuple):
    """One node at one time. Words and their names go by port; a port at the border has None."""

    time: int
    state: str
    role: str
    received: Inbox
    sent: Inbox
    received_names: WordNames
    sent_names: WordNames
    disturbed: tuple[int, ...]
    """The ports on which a fault changed the word received."""


class History:
    """The ticks of a run's nodes. `records` has the logs of those that will be asked for."""

    def __init__(self, result: Summary, records: Mapping[int, NodeRecord]) -> None:
        self.result, self.records = result, records
        self._replay = Replay(result)

    @property
    def symbols(self) -> Mapping[int, str]:
        """The symbol that each word stands for, if a table ran as it is."""
        return self.result.source.symbols

    def of(self, cell: int) -> Iterator[NodeTick]:
        """Yield every tick of one cell."""
        return (tick for [tick] in self._ticks([cell], 1, limits.TICKS))

    def at(self, time: int, cells: Sequence[int]) -> list[NodeTick]:
        """Return these cells at one time, or nothing if the run did not get so far."""
        return next(self._ticks(cells, time, time), [])

    def _ticks(self, cells: Sequence[int], first: int, last: int) -> Iterator[list[NodeTick]]:
        """Yield these cells' ticks at each time from `first` to `last` that the run reached."""
        sources = [self.result.network.sources(cell) for cell in cells]
        followed = sorted({*cells, *(end[0] for ends in sources for end in ends if end)})
        times = range(max(first - 1, 1), last + 1)
        before: dict[int, Entry] = {}
        for time, entries in self._replay.rows(followed, times):
            now = dict(zip(followed, entries, strict=True))
            if time >= first:
                yield [
                    self._tick(time, cell, now[cell], ends, before)
                    for cell, ends in zip(cells, sources, strict=True)
                ]
            before = now

    def _tick(
        self,
        time: int,
        cell: int,
        entry: Entry,
        sources: Sequence[End | None],
        before: dict[int, Entry],
    ) -> NodeTick:
        """Name the words of a cell's entry, given its senders' entries of the tick before."""
        stuck = self.stuck_at(cell) == time
        heard: list[str | None] = [None] * len(entry.received)
        disturbed = []
        for port, (end, word) in enumerate(zip(sources, entry.received, strict=False)):
            if end and before and not stuck:
                sender = before[end[0]]
                if sender.sent[end[1]] != word:
                    disturbed.append(port)
                elif names := self._names(sender):
                    heard[port] = names[end[1]]
        said = self._names(entry) or (None,) * len(entry.sent)
        if self.symbols:  # Symbols also name silence, and words that a fault has made.
            heard, said = [*self._as_symbols(entry.received)], self._as_symbols(entry.sent)
        return NodeTick(time, *entry, tuple(heard), said, tuple(disturbed))

    def _names(self, entry: Entry) -> WordNames:
        """Return the names of the words sent. A composed table's last word is named 'firing'."""
        if entry.role == FIRING.value and not entry.names and self.result.source.is_table:
            return tuple(entry.role if word else None for word in entry.sent)
        return entry.names

    def _as_symbols(self, words: Inbox) -> WordNames:
        return tuple(None if word is None else self.symbols.get(word) for word in words)

    def stuck_at(self, cell: int) -> int | None:
        """Return the time at which the cell got stuck, if it did, which is the run's last.

        The cell takes no step in that tick, so its entry repeats the one before.
        """
        record = self.records.get(cell)
        return self.result.ticks if record and record.stuck else None
