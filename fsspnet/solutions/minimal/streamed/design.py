"""All that differs between the four automata's streams.

A cell's position x is its distance along the stream from the general. Its age is 0 when the front
reaches it. What it sends at some age, the next cell reads at the same age of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Final


@dataclass(frozen=True)
class Shape:
    """The layout of a stream, which is the same at both link widths."""

    column_width: int
    early_header_bits: int
    """How many bits of the header follow the front at once, for the slow pulse's sake."""
    left_general_column: int | None
    """The column in which the line's left general starts, or None if it has only one."""
    right_general_frame: int
    """The frame of column 0 in which the line's right general starts."""
    slows_after_lap: bool
    """Whether frames go at half speed behind the lap pulse."""
    period: int
    """Notice comes less than so many ticks before the firing."""

    @property
    def header_bits(self) -> int:
        return self.early_header_bits + 8


_RING: Final = Shape(
    column_width=16,
    early_header_bits=1,
    left_general_column=6,
    right_general_frame=6,
    slows_after_lap=False,
    period=128,
)
_CHAIN: Final = Shape(
    column_width=32,
    early_header_bits=2,
    left_general_column=None,
    right_general_frame=4,
    slows_after_lap=True,
    period=256,
)


@dataclass(frozen=True)
class Design:
    """A shape, and the timing of the two pulses at one link width."""

    shape: Shape
    bits: int
    holders: tuple[int, ...]
    """The positions, mod 4, that hold the slow pulse back."""
    lap_delay: int
    """The lap pulse is due so many ticks after the general's age n."""
    ticks_left: Callable[[int, int, int], int]
    """Gives the count from which a cell counts down to the firing.

    It takes the wait w between the pulses, x mod 4, and e, which is 1 if the lap pulse left late.
    """


RING: Final = {
    2: Design(_RING, 2, (0, 1, 2, 3), 0, lambda w, x, e: w - 2),
    1: Design(_RING, 1, (0, 2), 0, lambda w, x, e: w - 2 * e - 1 + x % 2),
}
"""The ring's design for each width of the links."""

CHAIN: Final = {
    2: Design(_CHAIN, 2, (1, 3), 0, lambda w, x, e: 2 * w - 2 - x % 2),
    1: Design(_CHAIN, 1, (3,), 3, lambda w, x, e: 2 * w - 3 * e - x),
}
"""An endless row that fires positions n - 1 to 2n - 2 at the torus's time, and none earlier."""
