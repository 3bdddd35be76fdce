"""The array engine's compiled loop for any network and any width of word.

A cell's key is its wired state, and then the number of each word that it reads. The wired state
fixes the length of the key. `entries` holds a result and then its key, for each key met so far.
`slots` is a hash table of their places, and the place 0 marks a free slot.
"""

from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fsspnet.engines.jit import compiled, without_refcounts
from fsspnet.engines.transitions import FIRED, NUMBER, UNKNOWN, WOKE, Codes

Links: TypeAlias = tuple[Codes, Codes, Codes]
"""Where each cell's ports begin; and for each port, the cell and the field that it reads."""

_TICKS_BETWEEN_COMPARISONS: Final = 32
_MIXER: Final = np.uint64(0x9E3779B97F4A7C15)


@compiled()
def advance(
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
    """Step until `until`, a fixed point, or a tick with more to it than waking.

    Gives the time, the last tick's flags, and whether it changed a cell. An UNKNOWN tick is not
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
    """Indices are unsigned, which spares numba's test for a negative one."""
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
    """Append an UNKNOWN entry, and give its place, or 0. `entries[0]` is the first free place."""
    place, items = np.int64(entries[0]), np.int64(length)
    if place + 1 + items > len(entries):
        return 0
    entries[0], entries[place] = place + 1 + items, UNKNOWN
    for item in range(items):
        entries[place + 1 + item] = key[item]
    return int(place)
