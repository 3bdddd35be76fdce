"""What Golly's tables and trees share: their neighbourhoods, and the plane around the cells.

A Golly rule governs every cell of an endless plane, in which our network is a patch amid state 0.
Our border never changes, so a run agrees with Golly only while the rule leaves the plane around the
patch alone. `GollyRule.check_border` tests that for each neighbourhood that a run meets.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Final, TypeAlias

from fsspnet.model.errors import InputError, NoRuleError
from fsspnet.tables.table import Neighbourhood, Table

MOST_STATES: Final = 256
EMPTY: Final = "0"
"""The state of the plane around a pattern."""

Lines: TypeAlias = list[tuple[int, str]]

_FAR_AWAY: Final = (9, 9)

Offset: TypeAlias = tuple[int, int]
"""Columns to the right, and rows down."""
_Patch: TypeAlias = Mapping[Offset, str]

NW, N, NE = (-1, -1), (0, -1), (1, -1)
W, C, E = (-1, 0), (0, 0), (1, 0)
SW, S, SE = (-1, 1), (0, 1), (1, 1)

# The order of a row's inputs: the cell itself, and then once around it.
TABLE_INPUTS: Final[dict[str, tuple[Offset, ...]]] = {
    "oneDimensional": (C, W, E),
    "vonNeumann": (C, N, E, S, W),
    "hexagonal": (C, N, E, SE, S, W, NW),
    "Moore": (C, N, NE, E, SE, S, SW, W, NW),
}

# By the number of neighbours, from a tree's root down to its leaves.
TREE_INPUTS: Final[dict[int, tuple[Offset, ...]]] = {
    4: (N, W, E, S, C),
    8: (NW, NE, SW, SE, N, W, E, S, C),
}

SYMMETRIES: Final = {
    "oneDimensional": ("none", "reflect", "permute"),
    "vonNeumann": ("none", "rotate4", "rotate4reflect", "reflect_horizontal", "permute"),
    "hexagonal": ("none", "rotate2", "rotate3", "rotate6", "rotate6reflect", "permute"),
    "Moore": (
        "none",
        "rotate4",
        "rotate8",
        "rotate4reflect",
        "rotate8reflect",
        "reflect_horizontal",
        "permute",
    ),
}

# How many turns each has, and whether each turn is also mirrored.
_GROUPS: Final = {
    "none": (1, False),
    "reflect": (2, False),  # Swapping west and east is a half turn.
    "reflect_horizontal": (1, True),
    **{f"rotate{turns}": (turns, False) for turns in (2, 3, 4, 6, 8)},
    **{f"rotate{turns}reflect": (turns, True) for turns in (4, 6, 8)},
}


class GollyRule(Table, ABC):
    """A table whose rules are matched on demand. A cell that none matches keeps its state."""

    def __init__(self, states: int, inputs: tuple[Offset, ...]) -> None:
        super().__init__(dimensions=2 if N in inputs else 1, keeps_unmatched=True)
        self.declare(*map(str, range(states)))
        self._inputs, self._reads_diagonals = inputs, NW in inputs

    @abstractmethod
    def _next(self, states: tuple[str, ...]) -> tuple[str, int]:
        """Return what `match` does, for states in the order of the rule's own inputs."""

    def match(self, cells: Neighbourhood) -> tuple[str, int]:
        return self._next_at(C, self._patch(cells))

    def check_border(self, cells: Neighbourhood, border: str) -> None:
        """Raise NoRuleError if Golly would change the border, or the empty plane beyond it."""
        if cells[1] == border:
            raise NoRuleError(f"the cell is in state {border}, which is the border")
        patch = self._patch(cells)
        if self.dimensions == 2 and not self._reads_diagonals:  # The border is a closed frame.
            for x, y in product((-1, 1), repeat=2):
                if border in (patch[x, 0], patch[0, y]):
                    patch[x, y] = border
        for place in self._outside(patch, border):
            before, (after, line) = patch.get(place, EMPTY), self._next_at(place, patch)
            if after != before:
                raise NoRuleError(
                    f"line {line} turns state {before} into {after} {_where(place, cells)}, "
                    "but nothing outside the network may change"
                )

    def next_in_row(self, *cells: str, border: str) -> str | None:
        """Return None for a cell in the border's state, so that this state takes no other role."""
        return None if cells[1] == border else super().next_in_row(*cells, border=border)

    def can_start(self, general: str, rest: str, border: str, way: int) -> bool:
        if rest == border:
            raise InputError(
                f"state {border} cannot be both quiescent and the border, since in Golly the line "
                "would have no ends. Give the state of its walls with --border."
            )
        return super().can_start(general, rest, border, way)

    def _patch(self, cells: Neighbourhood) -> dict[Offset, str]:
        """Return the states by their offsets from the cell. Any other place is empty."""
        if not self._reads_diagonals:
            return dict(zip((W, C, E, N, S), cells, strict=False))
        if cells[1] in cells[3:]:  # No cell is in the border's state, so this is not a line.
            raise InputError(
                "this rule reads diagonal neighbours, to which a cell of a square has no link. "
                "Run it on a line or a ring, or write it for the vonNeumann neighbourhood."
            )
        return dict(zip((W, C, E), cells[:3], strict=True))

    def _outside(self, patch: _Patch, border: str) -> Iterator[Offset]:
        """Yield the places outside the network whose whole neighbourhood this one cell can tell."""
        sides = [side for side in (W, E, N, S) if patch.get(side) == border]
        if sides or self._reads_diagonals:
            yield _FAR_AWAY
        for x, y in sides:
            yield from ((x, y), (2 * x, 2 * y))
        if self._reads_diagonals:
            columns = [0, *(x * distance for x, _ in sides for distance in (1, 2))]
            yield from product(columns, (-1, 1))
        else:
            yield from ((x, y) for (x, _), (_, y) in product(sides, sides) if x and y)

    def _next_at(self, place: Offset, patch: _Patch) -> tuple[str, int]:
        x, y = place
        return self._next(tuple(patch.get((x + dx, y + dy), EMPTY) for dx, dy in self._inputs))


def _where(place: Offset, cells: Neighbourhood) -> str:
    if place == _FAR_AWAY:
        return "in empty space"
    x, y = place
    words = []
    if y:
        words.append("above" if y < 0 else "below")
    if x:
        words.append("to the left of" if x < 0 else "to the right of")
    return f"{' and '.join(words)} ({', '.join(cells[:3])})"


def images(states: tuple[str, ...], symmetry: str) -> set[tuple[str, ...]]:
    """Return a row's inputs, turned and mirrored in every way that the symmetry allows."""
    own, *ring = states
    if symmetry == "permute":
        return {(own, *order) for order in _distinct_orders(ring)}
    turns, mirrored = _GROUPS[symmetry]
    rings = [ring[start:] + ring[:start] for start in range(0, len(ring), len(ring) // turns)]
    if mirrored:
        rings += [[first, *reversed(others)] for first, *others in rings]
    return {(own, *turned) for turned in rings}


def _distinct_orders(states: list[str]) -> set[tuple[str, ...]]:
    """Return each order of the states once. Around a line most are alike, so there are few."""
    orders: set[tuple[str, ...]] = {()}
    for state in states:
        orders = {
            (*order[:at], state, *order[at:]) for order in orders for at in range(len(order) + 1)
        }
    return orders
