"""How much fsspnet accepts. docs/reference.md states the same limits for users."""

from typing import Final

FILE_BYTES: Final = 16 * 2**20
LINK_BITS: Final = 65_536
TICKS: Final = 10**18
EMULATED_CELLS: Final = 1_000_000
EMULATED_CELL_TICKS: Final = 200_000_000
"""About a quarter of an hour of the emulator. `force` lifts it."""
HISTORY_BY_DEFAULT_CELL_TICKS: Final = 500_000
