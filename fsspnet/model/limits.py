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
RULES: Final = 1_000_000
RULES_WITH_VARIABLES: Final = 20_000
TABLE_STATES: Final = 20_000
TABULATED_STATES: Final = 500_000
SIZES: Final = 1_000_000
ARRAY_CELLS: Final = 50_000_000
ARRAY_CELL_TICKS: Final = 10**11
"""In plain numpy. Compiled, thirty times as many. `force` lifts it."""
DELAY_SECONDS: Final = 10
REPLAYED_CELL_TICKS: Final = 2 * 10**10
PAGE_CELLS: Final = 4_096
PAGE_CELL_TICKS: Final = 2_000_000
