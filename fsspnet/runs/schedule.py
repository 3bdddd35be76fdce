"""When to take the next checkpoint."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Final

_SHARE_OF_RUN: Final = 0.02
_SHORTEST_SECONDS: Final = 1.0
_USUAL_SECONDS: Final = 30.0
_GUESSED_SECONDS_A_CELL: Final = 12e-6


class Schedule:
    """Decides when a run asks for a checkpoint: each `every` seconds, if that is given.

    Otherwise the interval is the run's age, kept between a second and half a minute, so that a
    short run loses little and a long one saves seldom. It is stretched further if checkpoints would
    take more than 2% of the run. The cost of the first is guessed from the number of cells.
    """

    def __init__(
        self, every: float | None, cells: int, clock: Callable[[], float] = monotonic
    ) -> None:
        self._every, self._clock = every, clock
        self._began = self._last_tick = clock()
        self._tick_seconds = 0.0
        self._due = self._next_due(cost=cells * _GUESSED_SECONDS_A_CELL)

    def request_is_due(self) -> bool:
        """Tell whether to ask for a checkpoint. Call this before each tick, which it also times.

        After it has said yes, it says no until that checkpoint has been committed.
        """
        now = self._clock()
        self._tick_seconds, self._last_tick = now - self._last_tick, now
        if now < self._due:
            return False
        self._due = float("inf")
        return True

    @contextmanager
    def committing(self) -> Iterator[None]:
        """Time the block that writes a checkpoint, and set the next one by its cost.

        The cost includes what saving the cells added to the tick that has just ended.
        """
        began = self._clock()
        saving = max(began - self._last_tick - self._tick_seconds, 0)
        yield
        self._last_tick = self._clock()
        self._due = self._next_due(cost=saving + self._last_tick - began)

    def _next_due(self, cost: float) -> float:
        now = self._clock()
        wanted = min(max(now - self._began, _SHORTEST_SECONDS), _USUAL_SECONDS)
        return now + (self._every or max(wanted, cost / _SHARE_OF_RUN))
