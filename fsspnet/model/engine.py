"""The ways to run a network. All give every node the same times."""

from enum import StrEnum


class Engine(StrEnum):
    TASKS = "tasks"
    """The emulator, with a task for each cell and real frames on each link."""
    ARRAY = "array"
    """Steps all cells at once, by looking their moves up in tables."""
    MEMO = "memo"
    """Remembers how blocks of cells evolve, and skips what it has seen before."""
