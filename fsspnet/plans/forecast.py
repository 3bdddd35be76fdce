"""When an automaton whose time nobody stated is likely to fire, judged by how small sizes did.

A forecast only sets a budget. It is made when a first, linear budget has run out.

Each small size begins in the plain loop, which sees a cycle. One that goes on for long is handed
to the array engine, without which a file of random tables takes 8 times as long to verify
(benchmarks/tables.py).
"""

import math
from collections.abc import Callable
from itertools import islice
from typing import Final

from fsspnet.model import limits
from fsspnet.model.automaton import FIRING, Move, remembered
from fsspnet.model.domain import state_key
from fsspnet.model.engine import Engine
from fsspnet.model.errors import NoRuleError
from fsspnet.model.lockstep import first_moves, lockstep
from fsspnet.model.records import Ending, Records
from fsspnet.model.squad import Squad

MARGIN: Final = 8
"""A budget is so many times the forecast."""

_SMALL_SIZES: Final = (2, 4, 6, 8, 12, 16, 24, 32, 48, 64)
_CELL_TICKS_FOR_SMALL_SIZES: Final = 400_000
_CELL_TICKS_IN_LOCKSTEP: Final = 1_000
_BLIND_FORECAST: Final = 2_500


class Forecast:
    """Runs the small sizes that `squad_at` gives, as needed, and extrapolates from them."""

    def __init__(self, squad_at: Callable[[int], Squad]) -> None:
        self._squad_at = squad_at
        self._step = remembered(squad_at(2).next_move)
        self._first_firings: dict[int, int | None] = {}
        """For each size that was tried, its time; or None if it went on without firing."""
        self._spent = {0: 0, 1: 0}
        """The cell-ticks used on even sizes and on odd ones, whose times often differ."""
        self._stuck: set[int] = set()
        self._times: dict[int, int] = {}

    def time(self, n: int) -> int:
        """Return the likely firing time at size n, or 0 if small sizes give no hope of one."""
        if n not in self._times:
            self._times[n] = self._extrapolated(n)
        return self._times[n]

    def _extrapolated(self, n: int) -> int:
        sizes = [size + n % 2 for size in _SMALL_SIZES if size <= n]
        for size in sizes:
            self._try(size)
        seen = [(size, self._first_firings[size]) for size in sizes if size in self._first_firings]
        fired = [(size, time) for size, time in seen if time]
        if not fired:  # An automaton that has no rules for small sizes may yet serve large ones.
            return 0 if seen else _BLIND_FORECAST
        return round(math.exp(min(_log_time(fired[-3:], n), math.log(limits.TICKS))))

    def _try(self, n: int) -> None:
        """Run a small size until it fires, sticks, repeats itself or uses up the cell-ticks."""
        if n in self._first_firings or n in self._stuck:
            return
        squad = self._squad_at(n)
        cells = squad.network.cells
        ticks = (_CELL_TICKS_FOR_SMALL_SIZES - self._spent[n % 2]) // cells
        first_ticks = min(ticks, _CELL_TICKS_IN_LOCKSTEP // cells)
        ending, time = self._in_lockstep(squad, first_ticks)
        if ending is Ending.BUDGET and ticks > first_ticks:
            ending, time = _on_arrays(squad, ticks)
        if ending is Ending.BUDGET:  # It may have been in a long cycle, so leave others a chance.
            time //= 2
        self._spent[n % 2] += time * cells
        if ending is Ending.STUCK:
            self._stuck.add(n)
        else:
            self._first_firings[n] = time if ending is Ending.FIRED else None

    def _in_lockstep(self, squad: Squad, ticks: int) -> tuple[Ending, int]:
        """Return how and when a short run ends. A cycle counts as a fixed point."""
        run = lockstep(squad.network, first_moves(squad), self._step)
        time, earlier = 0, list[Move]()
        try:
            for time, (_, row) in enumerate(islice(run, ticks), 1):
                if any(state is FIRING for state, _ in row):
                    return Ending.FIRED, time
                if row == earlier and state_key(tuple(row)) == state_key(tuple(earlier)):
                    return Ending.FIXED_POINT, time
                if time.bit_count() == 1:  # Comparing with each power of 2 finds any cycle.
                    earlier = row
        except NoRuleError:
            return Ending.STUCK, time
        return Ending.BUDGET, time


def _on_arrays(squad: Squad, ticks: int) -> tuple[Ending, int]:
    """Return how and when a run ends on the array engine."""
    from fsspnet.engines.simulator import Simulator  # Most plans need no numpy.

    records = Records(squad.network, ticks, until_first_firing=True)
    Simulator(squad).run(Engine.ARRAY, [records], progress=lambda _: None)
    assert records.ending is not None
    return records.ending, records.time


def _log_time(times: list[tuple[int, int]], n: int) -> float:
    """Return the log of the time at n, extending up to three sizes as a power or exponential."""
    if len(times) == 1:
        [(size, time)] = times
        return math.log(time * (n / size) ** 2)
    scale: Callable[[int], float] = math.log
    if len(times) == 3:
        size, time = times[2]
        miss = {s: abs(_extended(times[:2], size, s) - math.log(time)) for s in (math.log, float)}
        scale = min(miss, key=miss.__getitem__) if time > 2 * times[1][1] else math.log
    at_least_linear = math.log(times[-1][1] * n / times[-1][0])
    return max(_extended(times[-2:], n, scale), at_least_linear)


def _extended(times: list[tuple[int, int]], n: int, scale: Callable[[int], float]) -> float:
    """Return the log of the time at n, on the line through two points with sizes so scaled."""
    (small, early), (large, late) = times
    slope = math.log(late / early) / (scale(large) - scale(small))
    return math.log(late) + slope * (scale(n) - scale(large))
