"""Which entries of a table's matrices are used, found by running lines."""

from collections.abc import Container
from enum import Enum, auto
from typing import NamedTuple

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.tables.matrices import Matrices
from fsspnet.tables.table import Neighbourhood


class Mark(Enum):
    """How an entry of a matrix is shown."""

    USED = auto()
    UNUSED = auto()
    IMPLIED = auto()
    """The table has no rule, but a run met the entry and the cell stayed quiescent."""
    NO_RULE = auto()


class MatrixEntry(NamedTuple):
    """One entry of a matrix. Its result is empty if it has no rule."""

    mark: Mark
    result: str = ""


class Usage:
    """What the lines that have been run so far show of a table.

    It steps whole rows of symbols, as the matrices have them, and needs no automaton.
    """

    def __init__(self, matrices: Matrices) -> None:
        self._matrices = matrices
        self._next: dict[Neighbourhood, str] = {cells: cells[1] for cells in matrices.table.idle}
        self._next |= matrices.rules
        self._met: set[Neighbourhood] = set()
        self._cell_ticks = 0
        self.appeared: dict[str, None] = {}
        """The states that cells took, in the order in which they first did."""
        self.failed: list[int] = []
        """The sizes that did not synchronize."""
        self.cut_short: list[int] = []
        """The sizes whose budget ran out first."""

    def run(self, n: int, generals: Container[int], budget: int) -> None:
        """Run a line of n cells until a cell fires or sticks, or the line repeats itself."""
        table, (left, right) = self._matrices.table, self._matrices.table.borders
        ends_a_run = {"", table.firing, *table.mere_borders}
        row = [table.general if cell in generals else table.quiescent for cell in range(n)]
        earlier = row
        self.appeared.update(dict.fromkeys(row))
        for step in range(1, budget):
            self._spend(n)
            met = list(zip([left, *row], row, [*row[1:], right], strict=False))
            self._met.update(met)
            row = [self._next.get(cells, "") for cells in met]
            held = dict.fromkeys(row)
            self.appeared.update(held)
            if row == earlier or not ends_a_run.isdisjoint(held):
                if list(held) != [table.firing]:
                    self.failed.append(n)
                return
            if step.bit_count() == 1:  # Brent's way of finding a cycle.
                earlier = row
        self.cut_short.append(n)

    def _spend(self, cell_ticks: int) -> None:
        self._cell_ticks += cell_ticks
        if self._cell_ticks > limits.EXPORT_CELL_TICKS:
            raise InputError(f"that is over {limits.EXPORT_CELL_TICKS:,} cell-ticks. List fewer.")

    def entry(self, cells: Neighbourhood) -> MatrixEntry:
        """Return the entry for these cells, marked by whether a run has met them."""
        if (result := self._matrices.rules.get(cells)) is not None:
            return MatrixEntry(Mark.USED if cells in self._met else Mark.UNUSED, result)
        if cells in self._met and cells in self._matrices.table.idle:
            return MatrixEntry(Mark.IMPLIED, cells[1])
        return MatrixEntry(Mark.NO_RULE)
