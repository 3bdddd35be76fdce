"""Golly's neighbourhoods and their symmetries."""

from typing import Final, TypeAlias

Offset: TypeAlias = tuple[int, int]
"""Columns to the right, and rows down."""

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


def images(states: tuple[str, ...], symmetry: str) -> set[tuple[str, ...]]:
    """A row's inputs, turned and mirrored in every way that the symmetry allows."""
    own, *ring = states
    if symmetry == "permute":
        return {(own, *order) for order in _distinct_orders(ring)}
    turns, mirrored = _GROUPS[symmetry]
    rings = [ring[start:] + ring[:start] for start in range(0, len(ring), len(ring) // turns)]
    if mirrored:
        rings += [[first, *reversed(others)] for first, *others in rings]
    return {(own, *turned) for turned in rings}


def _distinct_orders(states: list[str]) -> set[tuple[str, ...]]:
    """Built up without repeats. Around a line most states are alike, so there are few."""
    orders: set[tuple[str, ...]] = {()}
    for state in states:
        orders = {
            (*order[:at], state, *order[at:]) for order in orders for at in range(len(order) + 1)
        }
    return orders
