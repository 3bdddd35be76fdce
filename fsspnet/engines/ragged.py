"""The general look-up in numpy, for any width of word and any number of ports to a cell.

A cell's code is the number of its value. Its key is its wired state, and the number of each word
that it reads. The keys of all cells lie end to end in one ragged array of items. A hash of a key
picks a slot of a cache, and the key that is kept there is compared item by item.
"""

from collections.abc import Sequence
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from fsspnet.engines.transitions import NUMBER, CellValue, Codes, Sources, Transitions, WordNumbers
from fsspnet.model.grid import GridNetwork
from fsspnet.model.network import Network

_SLOT_BITS: Final = 20
_MOST_KEY_ITEMS: Final = 1 << 25


class RaggedLookup:
    """The cache of steps by key. Only one thread may use it."""

    def __init__(self, transitions: Transitions) -> None:
        self._transitions, self._values = transitions, ValueFields(transitions)
        most_items = transitions.squad.network.topology.ports + 1
        self._mixers = np.random.default_rng(0).integers(1 << 63, size=most_items) | 1
        self._results: Codes = np.zeros(1 << _SLOT_BITS, np.uint32)
        self._forget()

    def encode(self, values: Codes) -> Codes:
        return values

    def value(self, code: int) -> CellValue:
        return self._transitions.values[code & NUMBER]

    def wire(self, networks: Sequence[Network]) -> Sources:
        """Return each item's cell, place in its key, sender and field, and each key's start."""
        parts, first = [np.zeros((4, 1), np.intp)], 1
        for network in networks:
            cell, place, sender, field = _items(network)
            source = np.where(sender >= 0, sender + first, 0)
            parts.append(np.stack([cell + first, place, source, field]))
            first += network.cells
        items = np.concatenate(parts, axis=1)
        return [*items, np.flatnonzero(items[1] == 0)]

    def step(self, codes: Codes, sources: Sources) -> Codes:
        cells, places, senders, fields, starts = sources
        self._values.list_new()
        first_fields = self._values.first_fields.items.take(codes & NUMBER)
        items = self._values.fields.items.take(first_fields.take(senders) + fields)
        mixed = np.add.reduceat(items * self._mixers.take(places, mode="wrap"), starts)
        slots = ((mixed ^ mixed >> 29) * self._mixers[0]) >> 40 & ((1 << _SLOT_BITS) - 1)

        def missed() -> NDArray[np.intp]:
            at = self._first_items.take(slots).take(cells) + places
            differs = self._keys.items.take(at, mode="clip") != items
            return np.flatnonzero(np.logical_or.reduceat(differs, starts))

        def key_of(cell: int) -> list[int]:
            end = starts[cell + 1] if cell + 1 < len(starts) else len(items)
            return list(items[starts[cell] : end].tolist())

        if len(unknown := missed()):
            _, one_each = np.unique(slots[unknown], return_index=True)
            self._keep([(slots[cell], key_of(cell)) for cell in unknown[one_each].tolist()])
            unknown = missed()  # These share a slot with another key of this tick.
        after: Codes = self._results.take(slots)
        after[unknown] = [self._values.after(key_of(cell)) for cell in unknown.tolist()]
        return after

    def _keep(self, keys: list[tuple[int, list[int]]]) -> None:
        if self._keys.length > _MOST_KEY_ITEMS:
            self._forget()
        for slot, key in keys:
            self._first_items[slot], self._results[slot] = (
                self._keys.add(key),
                self._values.after(key),
            )

    def _forget(self) -> None:
        self._keys, self._first_items = _Growing(), np.zeros(1 << _SLOT_BITS, np.intp)
        self._keys.add([-1])  # An empty slot leads to this, which begins no key.


class ValueFields:
    """The values of the transitions in arrays, with a number for each word."""

    def __init__(self, transitions: Transitions, kind: type = np.int64) -> None:
        self._transitions, self._words = transitions, WordNumbers()
        self.fields = _Growing(kind)
        """For each value in turn, its wired state and the number of each word that it sends."""
        self.first_fields = _Growing(kind)

    def list_new(self) -> None:
        """Add the values that the transitions have met since the last call."""
        first_fields, fields = [], list[int]()
        for wired, words in self._transitions.values[self.first_fields.length :]:
            first_fields.append(self.fields.length + len(fields))
            fields += (wired, *map(self._words.number, words))
        if fields:
            self.first_fields.add(first_fields)
            self.fields.add(fields)

    def after(self, key: list[int]) -> int:
        """Return the next value for a key: a wired state and the numbers of the words read."""
        return self._transitions.after(key[0], tuple(map(self._words.words.__getitem__, key[1:])))


class _Growing:
    """An array that can be appended to. Only its first `length` items count."""

    def __init__(self, kind: type = np.int64) -> None:
        self.items: NDArray[Any] = np.zeros(1024, kind)
        self.length = 0

    def add(self, items: list[int]) -> int:
        """Append the items, and return the index of the first."""
        first, self.length = self.length, self.length + len(items)
        if self.length > len(self.items):
            self.items = np.pad(self.items, (0, self.length))
        self.items[first : self.length] = items
        return first


def _items(network: Network) -> NDArray[np.intp]:
    """Return the first four rows of `wire` for one network. An unlinked port's sender is -1."""
    if isinstance(network, GridNetwork):
        cells, topology = np.arange(network.cells), network.topology
        columns = [(cells, cells * 0, cells, cells * 0)]
        for port, way in enumerate(network.reading):
            senders, linked = network.neighbour(cells, *way)
            field = linked * (1 + topology.facing(port))
            columns.append((cells, cells * 0 + 1 + port, np.where(linked, senders, -1), field))
        return np.array(columns).transpose(1, 2, 0).reshape(4, -1)
    rows = []
    for cell in range(network.cells):
        rows.append((cell, 0, cell, 0))
        for port, end in enumerate(network.sources(cell)):
            rows.append((cell, 1 + port, end[0], 1 + end[1]) if end else (cell, 1 + port, -1, 0))
    return np.array(rows, np.intp).T
