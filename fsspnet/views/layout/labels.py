"""Which nodes' names fit, and where."""

from collections.abc import Sequence
from typing import Final, NamedTuple

import numpy as np

from fsspnet.views.columns import width
from fsspnet.views.layout.geometry import Points

_LONGEST: Final = 24
_SIDES: Final = np.array(
    [(0, -1), (0, 1), (1, 0), (-1, 0), (0.9, -1), (-0.9, -1), (0.9, 1), (-0.9, 1)]
)


class Label(NamedTuple):
    cell: int
    text: str
    middle: Points
    inside: bool


def labels_of(
    names: Sequence[str], places: Points, radius: float, font_size: float, first: int
) -> list[Label]:
    """Return the labels that fit: inside the nodes if all do, and otherwise beside them.

    A label that would cover a node or another label is left out. All lengths are in the units of
    `places`, and the cell `first` has the first choice of a side.
    """
    texts = list(map(_shortened, names))
    halves = np.array([(_width(text), 1.1) for text in texts]) * font_size / 2
    if np.hypot(*halves.T).max() <= 1.15 * radius:
        return [Label(cell, text, places[cell], inside=True) for cell, text in enumerate(texts)]
    labels: list[Label] = []
    middles, reaches = places, np.full(places.shape, radius)
    for cell in sorted(range(len(texts)), key=lambda cell: cell != first):
        half = halves[cell]
        for middle in places[cell] + _SIDES * (half + radius + 0.25 * font_size):
            if not (np.abs(middles - middle) < reaches + half).all(axis=1).any():
                middles, reaches = np.vstack([middles, middle]), np.vstack([reaches, half])
                labels.append(Label(cell, texts[cell], middle, inside=False))
                break
    return labels


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST else f"{name[: _LONGEST - 1]}…"


def _width(text: str) -> float:
    """Estimate the text's width, as a multiple of the font's size."""
    return sum(map(_width_of_character, text))


def _width_of_character(character: str) -> float:
    if width(character) == 2:
        return 1.0
    return 0.7 if character.isupper() else 0.6
