"""A hash table that kernels can use: rows of integers, each found by the key in its first column.

A key is a pair of 32-bit numbers, and most are those of recent rows of some table. So the first
row for each larger number is listed under that number, and only later ones are hashed. Rows that
were made together are then found together, which spares most misses of the processor's cache.
"""

from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fsspnet.engines.jit import compiled, without_refcounts

Longs: TypeAlias = NDArray[np.int64]
Ints: TypeAlias = NDArray[np.int32]
RowTable: TypeAlias = tuple[Longs, Ints, Ints, Longs]
"""The rows, the first rows, the slots of the others, and a count of rows. Row 0 stands for none."""

INDEX_BYTES_PER_ROW: Final = 4 + 12
_FIRST_SLOTS: Final = 1 << 12
_MIXERS: Final = (np.uint64(0x9E3779B97F4A7C15), np.uint64(0xC2B2AE3D27D4EB4F))


class OutOfRoomError(Exception):
    """A table has reached the most rows that it may have."""


class KeyedRows:
    """Owns a table, and lets it grow to `most_rows`. A row keeps its number as it does."""

    def __init__(self, columns: int, most_rows: int) -> None:
        self._rows = np.empty((most_rows, columns), np.int64)  # It takes memory only once used.
        self._rows[0] = 0
        self.clear()

    def __len__(self) -> int:
        return int(self._count[0])

    def clear(self) -> None:
        self._firsts, self._count = np.zeros(len(self._rows), np.int32), np.ones(1, np.int64)
        self._resize(_FIRST_SLOTS)

    def make_room(self) -> None:
        """Make sure of room for two more rows, or raise OutOfRoomError."""
        rows, _, slots, _ = self.table
        if len(self) + 2 > len(rows):
            if len(rows) == len(self._rows):
                raise OutOfRoomError
            self._resize(2 * len(slots))

    def _resize(self, slots: int) -> None:
        rows = self._rows[: slots * 3 // 4]
        self.table: RowTable = (rows, self._firsts, np.zeros(slots, np.int32), self._count)
        _fill_slots(self.table)


@without_refcounts
def is_full(table: RowTable) -> bool:
    """Tell whether the table lacks room for two more rows."""
    rows, _, _, count = table
    return bool(count[0] + 2 > len(rows))


@without_refcounts
def _hash(key: int) -> int:
    """Return 31 bits of hash. It works unsigned, as numba assumes signed products never wrap."""
    mixed = np.uint64(key) * _MIXERS[0]
    return int(np.int64((mixed ^ mixed >> np.uint64(32)) * _MIXERS[1] >> np.uint64(33)))


@without_refcounts
def _larger_half(key: int) -> int:
    high, low = key >> 32, key & 0xFFFFFFFF
    return high if high > low else low


@without_refcounts
def find(table: RowTable, key: int) -> int:
    """Return the number of the row with this key, or 0 if there is none.

    A slot's spare high bits hold more of the hash, which saves visiting most wrong rows.
    """
    rows, firsts, slots, _ = table
    larger = _larger_half(key)
    if larger < len(firsts):
        row = np.int64(firsts[larger])
        if not row or rows[row, 0] == key:
            return int(row)
    mask, mixed = len(slots) - 1, _hash(key)
    slot, tag = mixed & mask, mixed & ~mask
    while slots[slot]:
        row = slots[slot] ^ tag
        if row <= mask and rows[row, 0] == key:
            return int(row)
        slot = (slot + 1) & mask
    return 0


@without_refcounts
def find_or_add(table: RowTable, key: int) -> int:
    """Return the number of the row with this key, adding it if need be. There must be room."""
    rows, _, _, count = table
    row = find(table, key)
    if not row:
        row = count[0]
        count[0], rows[row, 0] = row + 1, key
        _index(table, row)
    return row


@without_refcounts
def _index(table: RowTable, row: int) -> None:
    """Make a row findable: as the first for its larger number, or else through a free slot."""
    rows, firsts, slots, _ = table
    larger = _larger_half(rows[row, 0])
    if larger < len(firsts) and firsts[larger] in (0, row):
        firsts[larger] = row
        return
    mask, mixed = len(slots) - 1, _hash(rows[row, 0])
    slot = mixed & mask
    while slots[slot]:
        slot = (slot + 1) & mask
    slots[slot] = row | mixed & ~mask


@compiled()
def _fill_slots(table: RowTable) -> None:
    for row in range(1, table[3][0]):
        _index(table, row)
