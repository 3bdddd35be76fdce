"""What went wrong in a run, where its history alone would mislead.

A history holds the words that were sent, whatever a fault made of them, and it repeats a stuck
cell's last entry. The nodes' logs say what really happened.
"""

from collections import defaultdict
from typing import NamedTuple, TypeAlias

from fsspnet.model.records import Entry
from fsspnet.model.verdict import Verdict
from fsspnet.runs.replay import Snapshot
from fsspnet.store.summary import Summary

_WordsByPort: TypeAlias = dict[tuple[int, int], int]
"""Words, keyed by the sending cell and its port."""


class DeliveredTick(NamedTuple):
    """One tick as the readers of its words found it, in three snapshots of the whole network."""

    arrived: Snapshot
    """Every word as it arrived. Stuck cells have the role "stuck"."""
    lost: Snapshot | None = None
    """A word only where a fault removed one. It is None if no fault did."""
    changed: Snapshot | None = None
    """Only the words that a fault made or altered. It is None if there are none."""


class FaultEffects:
    """Corrects a run's snapshots by what its nodes' logs say of faults and stuck cells."""

    def __init__(self, result: Summary) -> None:
        self._last = result.ticks
        troubled = result.scenario.get("faults") or result.verdict is not Verdict.SYNCHRONIZED
        nodes = result.nodes if troubled else []
        self.stuck = [cell for cell, node in enumerate(nodes) if node.stuck]
        """The cells that got stuck. They did so on the last tick, since that ends a run."""
        self._arrived: dict[int, _WordsByPort] = defaultdict(dict)
        for cell, node in enumerate(nodes):
            for fault in node.faults:
                if change := fault.change:  # Of several faults on one word, the last decides.
                    self._arrived[fault.time][cell, change.port] = change.after

    def tick(self, snapshot: Snapshot) -> DeliveredTick:
        if self.stuck and snapshot.time == self._last:
            stuck = {
                cell: silent(_entry(snapshot, cell))._replace(state="stuck", role="stuck")
                for cell in self.stuck
            }
            snapshot = _with_entries(snapshot, stuck)
        struck = self._struck_words(snapshot)
        lost = {end: 1 for end, word in struck.items() if not word}
        changed = {end: word for end, word in struck.items() if word}
        return DeliveredTick(
            _with_words(snapshot, struck), _only(snapshot, lost), _only(snapshot, changed)
        )

    def _struck_words(self, snapshot: Snapshot) -> _WordsByPort:
        """Return the words of this tick that arrived otherwise than they were sent."""
        return {
            (cell, port): word
            for (cell, port), word in self._arrived.get(snapshot.time, {}).items()
            if word != _entry(snapshot, cell).sent[port]
        }


def _entry(snapshot: Snapshot, cell: int) -> Entry:
    entry: Entry = snapshot.entries[snapshot.indices[cell]]
    return entry


def silent(entry: Entry) -> Entry:
    """Return the entry with no word sent on any link."""
    return entry._replace(sent=tuple(None if word is None else 0 for word in entry.sent))


def _with_entries(snapshot: Snapshot, entries: dict[int, Entry]) -> Snapshot:
    if not entries:
        return snapshot
    indices, known = snapshot.indices.astype(int), len(snapshot.entries)
    indices[list(entries)] = range(known, known + len(entries))
    return snapshot._replace(entries=[*snapshot.entries, *entries.values()], indices=indices)


def _with_words(snapshot: Snapshot, words: _WordsByPort) -> Snapshot:
    entries: dict[int, Entry] = {}
    for (cell, port), word in words.items():
        entry = entries.get(cell) or _entry(snapshot, cell)
        entries[cell] = entry._replace(sent=(*entry.sent[:port], word, *entry.sent[port + 1 :]))
    return _with_entries(snapshot, entries)


def _only(snapshot: Snapshot, words: _WordsByPort) -> Snapshot | None:
    """Return the snapshot with no words but these, or None if there are none."""
    if not words:
        return None
    return _with_words(snapshot._replace(entries=list(map(silent, snapshot.entries))), words)
