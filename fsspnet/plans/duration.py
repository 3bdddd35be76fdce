"""An estimate of how long the emulator takes with so many workers, in cell-ticks of about 3 µs."""

import logging
import math
from dataclasses import dataclass, replace
from typing import Final

from fsspnet.model import limits
from fsspnet.model.errors import InputError

_SECONDS_A_CELL_TICK: Final = 3e-6
_TICK: Final = 10
"""What a tick costs a process, whatever its cells."""
_NEW_STEP: Final = 30
"""What it costs to work out a step that no cell has taken before."""
_HOP: Final = 60
"""What it costs to pass the barrier's message on to one more worker."""
_BARRIER_FAN_OUT: Final = 4
_SECONDS_WORTH_A_WARNING: Final = 2
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Workload:
    """The size of an emulated run, from which its duration is estimated."""

    cells: int
    ticks: int
    workers: int
    cores: int | None
    """The cores that the workers must share, or None if they are not all on this machine."""
    new_steps: int = 0
    """The steps to be worked out in each tick, which workers are taken to share evenly."""

    @property
    def tick_cost(self) -> int:
        """The cost of a tick: the slowest worker's time, or more if the workers share cores."""
        work = self.cells + self.new_steps * _NEW_STEP
        if self.workers == 1:
            return work + _TICK
        levels = math.ceil(math.log(self.workers / 2, _BARRIER_FAN_OUT))
        hops = 1 + 2 * levels  # The message goes up the tree, across its top, and down.
        slowest = math.ceil(work / self.workers) + _TICK + hops * _HOP
        everyone = work + self.workers * (_TICK + _HOP)
        return max(slowest, everyone // (self.cores or self.workers))

    @property
    def seconds(self) -> float:
        return self.ticks * self.tick_cost * _SECONDS_A_CELL_TICK

    @property
    def most_ticks(self) -> int:
        """The number of ticks that fit in the emulator's limit of ten minutes."""
        return limits.EMULATED_CELL_TICKS // self.tick_cost

    def check(self) -> None:
        """Raise InputError, with advice, if the run would pass the emulator's limit."""
        if self.ticks <= self.most_ticks:
            return
        shared = f" with {self.workers:,} workers" if self.workers > 1 else ""
        raise InputError(
            f"{self.cells:,} cells would take {self.cells * self.ticks:,} cell-ticks, about "
            f"{_span(self.seconds)}{shared}, over the emulator's limit of ten minutes. Use "
            f"--engine array{self._workers_that_fit()} or a smaller n; stop early with "
            "--max-ticks; or run it anyway with --force."
        )

    def warn_if_workers_slow_it(self) -> None:
        alone = replace(self, workers=1)
        if self.seconds - alone.seconds < _SECONDS_WORTH_A_WARNING:
            return
        cause = "each has too few cells to pay for the barrier at every tick"
        if self.cores and self.workers > self.cores:
            cause = f"they share {self.cores} core(s), and meet at the barrier at every tick"
        _log.warning(
            f"{self.workers:,} workers will slow this run, to about {_span(self.seconds)} from "
            f"{_span(alone.seconds)} in one process: {cause}."
        )

    def _workers_that_fit(self) -> str:
        """Return advice that names the fewest workers to fit the limit, or '' if none would."""
        for workers in range(1, limits.WORKERS + 1):
            spread = replace(self, workers=workers, cores=None)
            if self.ticks <= spread.most_ticks:
                if workers == 1:
                    return ", no workers"
                if self.cores is not None and workers > self.cores:
                    return f", --workers {workers} on hosts with a core for each"
                return f", --workers {workers}"
        return ""


def _span(seconds: float) -> str:
    for unit, length in [("years", 31_557_600), ("days", 86_400), ("hours", 3_600), ("min", 60)]:
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 1 else "under a second"
