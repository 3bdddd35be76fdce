"""The general look-up, compiled: a hash table of steps, for any network and any width of word.

A cell's key is its wired state, and then the number of each word that it reads. The wired state
fixes the length of the key. `entries` holds a result and then its key, for each key met so far.
`slots` is a hash table of their places, and the place 0 marks a free slot.

Sweeping the one-way ring up to n = 400 takes 7 times as long in numpy. benchmarks/wide_words.py
measures a longer sweep.
"""

from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fsspnet.engines.jit import compiled, without_refcounts
from fsspnet.engines.ragged import ValueFields
from fsspnet.engines.recorder import OnProgress, Recorder
from fsspnet.engines.transitions import FIRED, NUMBER, UNKNOWN, WOKE, Codes, Transitions
from fsspnet.model.grid import GridNetwork
from fsspnet.model.network import Network

Links: TypeAlias = tuple[Codes, Codes, Codes]
"""Where each cell's ports begin; and for each port, the cell and the field that it reads."""

_TICKS_BETWEEN_COMPARISONS: Final = 32
_MIXER: Final = np.uint64(0x9E3779B97F4A7C15)
_READS_BETWEEN_REPORTS: Final = 1 << 25
_FIRST_CAPACITY: Final = 1 << 17


class KeyedTable:
    """The steps that one thread has met, in the arrays that the compiled loop reads."""

    def __init__(self, transitions: Transitions) -> None:
        self._transitions = transitions
        self._values = ValueFields(transitions, np.uint32)
        self._learned = 1
        """The entries before this place have their results."""
        self._empty(_FIRST_CAPACITY)

    def run(self, recorder: Recorder, progress: OnProgress) -> None:
        """Run one network to its end, leaving the compiled loop for each tick with new steps."""
        records, values = recorder.records, self._values
        links, time = _links(records.network), records.time
        codes = np.zeros((2, records.network.cells), np.uint32)
        codes[time % 2] = recorder.values
        stretch = 1 + _READS_BETWEEN_REPORTS // (records.network.cells + len(links[1]))
        while records.ending is None:
            values.list_new()
            table = (values.first_fields.items, values.fields.items, self._slots, self._entries)
            time, flags, changed = _advance(
                codes, links, *table, recorder.woke_at, time, min(records.budget, time + stretch)
            )
            if flags >= UNKNOWN:
                self._learn()
            elif flags >= FIRED:
                recorder.close_tick(
                    time, codes[time % 2], lambda code: self._transitions.values[code & NUMBER]
                )
            else:
                records.close_tick(time, 0, changed=changed)
            progress(time)

    def _learn(self) -> None:
        """Fill in the new entries. If the loop had room for none, start a larger table."""
        first, end = self._learned, int(self._entries[0])
        if first == end:
            self._empty(4 * len(self._entries))
            return
        items, at = self._entries[first:end].tolist(), 0
        with self._transitions.lock:  # Locking once keeps threads from taking turns at each step.
            while at < len(items):
                ports = self._transitions.wired_states[items[at + 1]].ports
                following = at + 2 + len(ports.quiet)
                items[at] = self._values.after(items[at + 1 : following])
                at = following
        self._entries[first:end], self._learned = items, end

    def _empty(self, capacity: int) -> None:
        """Start an empty table. An entry takes two items or more, so half the slots stay free."""
        self._slots: Codes = np.zeros(capacity, np.uint32)
        self._entries: Codes = np.zeros(capacity, np.uint32)
        self._entries[0] = self._learned = 1


def _links(network: Network) -> Links:
    """Return the network's links. A port without one reads the void, after the last cell."""
    void = network.cells
    if isinstance(network, GridNetwork):
        cells, topology = np.arange(network.cells), network.topology
        senders, fields = np.empty((2, network.cells, topology.ports), np.uint32)
        for port, way in enumerate(network.reading):
            neighbours, linked = network.neighbour(cells, *way)
            senders[:, port] = np.where(linked, neighbours, void)
            fields[:, port] = linked * (1 + topology.facing(port))
        first_ports = np.arange(0, senders.size + 1, topology.ports, dtype=np.uint32)
        return first_ports, senders.ravel(), fields.ravel()
    sources = [network.sources(cell) for cell in range(network.cells)]
    ends = [end for ports in sources for end in ports]
    return (
        np.cumsum([0, *map(len, sources)], dtype=np.uint32),
        np.array([end[0] if end else void for end in ends], np.uint32),
        np.array([1 + end[1] if end else 0 for end in ends], np.uint32),
    )


@compiled()
def _advance(
    codes: Codes,
    links: Links,
    first_fields: Codes,
    fields: Codes,
    slots: Codes,
    entries: Codes,
    woke_at: NDArray[np.int64],
    time: int,
    until: int,
) -> tuple[int, int, bool]:
    """Step until `until`, a fixed point, or a tick in which a cell fires, sticks or is UNKNOWN.

    Return the time, the last tick's flags, and whether it changed a cell. An UNKNOWN tick is not
    taken, but its new keys are entered, as far as there is room.
    """
    cells, flags, changed = codes.shape[1], 0, True
    rows = np.zeros(cells + 1, np.uint32)  # The last is the void, which unlinked ports read.
    key = np.empty(len(links[1]) + 1, np.uint32)
    while time < until and flags < FIRED and changed:
        old, new = codes[time % 2], codes[(time + 1) % 2]
        for cell in range(cells):
            rows[cell] = first_fields[np.uint32(old[cell] & NUMBER)]
        flags = _tick(new, rows, links, fields, slots, entries, key)
        if flags >= UNKNOWN:
            break
        time += 1
        if flags & WOKE:
            for cell in range(cells):
                if new[cell] & WOKE:
                    woke_at[cell] = time
        if time == until or time % _TICKS_BETWEEN_COMPARISONS == 0:
            changed = False
            for cell in range(cells):
                changed |= (old[cell] ^ new[cell]) & NUMBER != 0
    return time, flags, changed


@without_refcounts
def _tick(
    new: Codes, rows: Codes, links: Links, fields: Codes, slots: Codes, entries: Codes, key: Codes
) -> int:
    """Write each cell's next code into `new`, and return the bits of all of them together.

    `rows` gives where each cell's value begins in `fields`. Indices are unsigned, which spares
    numba's test for a negative one.
    """
    first_ports, senders, sent_fields = links
    flags, one, last_slot = 0, np.uint64(1), np.uint64(len(slots) - 1)
    for cell in range(len(new)):
        key[0], length = fields[rows[cell]], one
        mixed = np.uint64(key[0]) * _MIXER
        for port in range(np.uint64(first_ports[cell]), np.uint64(first_ports[cell + 1])):
            word = fields[np.uint64(rows[senders[port]]) + sent_fields[port]]
            key[length], mixed = word, (mixed + word) * _MIXER
            length += one
        slot = mixed >> np.uint64(32) & last_slot
        while slots[slot] and not _matches(entries, slots[slot] + one, key, length):
            slot = slot + one & last_slot
        if not slots[slot]:
            slots[slot] = _enter(entries, key, length)
        new[cell] = entries[slots[slot]] if slots[slot] else UNKNOWN
        flags |= new[cell]
    return flags


@without_refcounts
def _matches(entries: Codes, first: np.uint64, key: Codes, length: np.uint64) -> bool:
    item = np.uint64(0)
    while item < length and entries[first + item] == key[item]:
        item += np.uint64(1)
    return bool(item == length)


@without_refcounts
def _enter(entries: Codes, key: Codes, length: np.uint64) -> int:
    """Append an UNKNOWN entry and return its place, or 0 if there is no room for it."""
    # `entries[0]` holds the first free place.
    place, items = np.int64(entries[0]), np.int64(length)
    if place + 1 + items > len(entries):
        return 0
    entries[0], entries[place] = place + 1 + items, UNKNOWN
    for item in range(items):
        entries[place + 1 + item] = key[item]
    return int(place)
