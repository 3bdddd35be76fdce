"""The named times brought forward by a linear amount, which is how negative terms are met."""

from functools import lru_cache
from itertools import count
from typing import Final

from fsspnet.model import limits
from fsspnet.model.formula import EXPONENTIAL, Formula, N, exponential
from fsspnet.model.grid import Grid
from fsspnet.solutions.compose.operations import finale_laps
from fsspnet.solutions.given.counters import LapCounter, RowCounter
from fsspnet.solutions.given.named import by_crossings, by_laps, by_top_row, largest_unserved, named
from fsspnet.solutions.given.small_sizes import with_surveyed_sizes
from fsspnet.solutions.solution import Solution

MOST_SMALL_SIZES: Final = 1024
"""The earlier a timer is, the more sizes it leaves to a countdown, which lists each of them."""
_MOST_KEPT: Final = 64
"""How many timers are cached, since a search asks for the same few over and over."""


@lru_cache(_MOST_KEPT)
def fewer_crossings(time: Formula, fewer: int, topology: Grid) -> Solution | None:
    """Build n^2, n log n or n sqrt n, less `fewer` times n. Return None if h grows too large."""
    if not fewer:
        return named(time, topology)
    if largest_unserved(time, fewer, topology) > MOST_SMALL_SIZES:
        return None
    name = f"the timer for {time}, with {fewer} of its crossings left out"
    return with_surveyed_sizes(by_crossings(name, time, fewer, topology))


@lru_cache(_MOST_KEPT)
def counted(base: int, shift: int, early: Formula, topology: Grid) -> Solution | None:
    """Build base^(n - shift) - early, or return None if the numbers are too large.

    `early` is an + c, where neither a nor c is negative.
    """
    capacity = exponential(base, N - shift)
    time, name = capacity - early, f"a timer that counts in base {base}"
    if time == EXPONENTIAL:
        return named(time, topology)
    if max(base, early(1)) > limits.COEFFICIENT or shift > MOST_SMALL_SIZES:
        return None
    timer = (
        LapCounter(base, shift, early, spare=finale_laps(topology))
        if topology.one_way
        else RowCounter(base, shift, early)
    )
    # The extra counts come one to a step, so they must fit into the first half of the count.
    h = next(n for n in count(shift + 2) if capacity(n) >= 2 * timer.extra_counts(n)) - 1
    if isinstance(timer, RowCounter):
        return with_surveyed_sizes(by_top_row(name, timer, topology, time, h))
    return by_laps(name, timer, topology, time, h)
