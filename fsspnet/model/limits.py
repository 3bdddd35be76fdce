"""How much fsspnet accepts. docs/reference.md states the same limits for users."""

from typing import Final

FILE_BYTES: Final = 16 * 2**20
LINK_BITS: Final = 8_192
TICKS: Final = 10**18
WORKERS: Final = 4_096
LOCAL_WORKERS: Final = 256
EMULATED_CELLS: Final = 1_000_000
"""For each worker."""
EMULATED_CELL_TICKS: Final = 200_000_000
"""For each worker: about ten minutes. `force` lifts it."""
HISTORY_BY_DEFAULT_CELL_TICKS: Final = 500_000
EXPRESSION_CHARACTERS: Final = 300
EXPRESSION_DEPTH: Final = 20
DEGREE: Final = 12
TERMS: Final = 40
COEFFICIENT: Final = 10**18
