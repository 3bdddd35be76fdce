"""How much fsspnet accepts. docs/reference.md states the same limits for users."""

from typing import Final

# What is read
FILE_BYTES: Final = 16 * 2**20
GRAPH_FILE_BYTES: Final = 64 * 2**20
SAVED_NETWORK_BYTES: Final = 512 * 2**20
RULES: Final = 1_000_000
RULES_WITH_VARIABLES: Final = 20_000
TABLE_STATES: Final = 20_000
TABLE_LINES: Final = RULES + TABLE_STATES  # A line for each rule, and one for each state.
LINKS: Final = 2_000_000
GRAPH_NODES: Final = 2_000_000
PROGRAM_TOKENS: Final = 1_000_000
XML_DEPTH: Final = 200
OFFSETS: Final = 64
EXPRESSION_CHARACTERS: Final = 300
EXPRESSION_DEPTH: Final = 20
DEGREE: Final = 12
TERMS: Final = 40
COEFFICIENT: Final = 10**18

# What is run
LINK_BITS: Final = 8_192
TICKS: Final = 10**18
CELLS: Final = 50_000_000
LOGGED_CELLS: Final = 5_000_000
EMULATED_CELLS_PER_WORKER: Final = 1_000_000
WORKERS: Final = 4_096
LOCAL_WORKERS: Final = 256
SIZES: Final = 1_000_000
TABULATED_STATES: Final = 500_000
MEMO_MIB: Final = 32_768
RANDOM_FAULTS: Final = 2_000_000
DELAY_SECONDS: Final = 10
HISTORY_BY_DEFAULT_CELL_TICKS: Final = 500_000

# How long it may take, unless forced: some ten minutes, and half an hour
EMULATED_CELL_TICKS: Final = 200_000_000
ENGINE_COST: Final = 3 * 10**12

# What is drawn or exported
REPLAY_COST: Final = 6 * 10**11
DRAWN_NODES: Final = 200_000
DRAWN_LINKS: Final = 500_000
PAGE_CELLS: Final = 4_096
PAGE_LINKS: Final = 25_000
PAGE_CELL_TICKS: Final = 2_000_000
TRACE_CELL_TICKS: Final = 2_000_000
EXPORT_CELL_TICKS: Final = 200_000_000
