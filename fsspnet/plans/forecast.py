"""When an automaton whose time nobody stated is likely to fire, judged by how small sizes did.

A forecast only sets a budget. It is made when a first, linear budget has run out.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Final

from fsspnet.engines.short_lines import ShortLines, UnsuitedError
from fsspnet.model import limits
from fsspnet.model.automaton import FIRING, Inbox, Move, State, remembered
from fsspnet.model.domain import state_key
from fsspnet.model.errors import NoRuleError
from fsspnet.model.network import Network
from fsspnet.model.squad import Squad

MARGIN: Final = 8
"""A budget is so many times the forecast."""

_SMALL_SIZES: Final = (2, 4, 6, 8, 12, 16, 24, 32, 48, 64)
_CELL_TICKS_FOR_SMALL_SIZES: Final = 400_000
_BLIND_FORECAST: Final = 2_500


class Forecast:
    def __init__(self, squad_at: Callable[[int], Squad], is_small_table: bool = False) -> None:
        self._squad_at = squad_at
        self._step = remembered(squad_at(2).next_move)
        self._first_firings: dict[int, int | None] = {}
        """For each size that was tried, its time; or None if it went on without firing."""
        self._spent = {0: 0, 1: 0}
        """The cell-ticks used on even sizes and on odd ones, whose times often differ."""
        self._stuck: set[int] = set()
        self._lines = ShortLines(squad_at(2)) if is_small_table else None
        self._times: dict[int, int] = {}

    def time(self, n: int) -> int:
        """0 if small sizes give no reason to expect a firing."""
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
        if n in self._first_firings or n in self._stuck:
            return None
        squad = self._squad_at(n)
        ticks = (_CELL_TICKS_FOR_SMALL_SIZES - self._spent[n % 2]) // squad.network.cells
        if self._lines:
            with suppress(UnsuitedError):
                return self._try_short_line(self._lines, squad.network, ticks)
        return self._try_cell_by_cell(squad, n, ticks)

    def _try_short_line(self, lines: ShortLines, line: Network, ticks: int) -> None:
        fired_at, ran, stuck = lines.first_firing(line, ticks)
        self._spent[line.n % 2] += ran * line.cells
        if stuck:
            self._stuck.add(line.n)
        else:
            self._first_firings[line.n] = fired_at

    def _try_cell_by_cell(self, squad: Squad, n: int, ticks: int) -> None:
        earlier: list[Move] = []
        try:
            for time, row in enumerate(islice(_configurations(squad, self._step), ticks), 1):
                self._spent[n % 2] += squad.network.cells
                if any(state is FIRING for state, _ in row):
                    self._first_firings[n] = time
                    return
                if row == earlier and state_key(tuple(row)) == state_key(tuple(earlier)):
                    break
                if time.bit_count() == 1:  # Brent's way to find a cycle
                    earlier = row
        except NoRuleError:
            self._stuck.add(n)
        else:
            self._first_firings[n] = None


def _configurations(squad: Squad, step: Callable[[State, Inbox], Move]) -> Iterator[list[Move]]:
    network = squad.network
    sources = [network.sources(cell) for cell in range(network.cells)]
    quiet = [network.ports(cell).quiet for cell in range(network.cells)]
    row = [squad.first_move(at in network.generals, len(ports)) for at, ports in enumerate(quiet)]
    while True:
        yield row
        inboxes = [
            tuple(row[end[0]][1][end[1]] if end else word for end, word in zip(*ports, strict=True))
            for ports in zip(sources, quiet, strict=True)
        ]
        row = [step(state, inbox) for (state, _), inbox in zip(row, inboxes, strict=True)]


def _log_time(times: list[tuple[int, int]], n: int) -> float:
    """Go on from the last of up to three sizes, as a power or as an exponential of n."""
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
    """The log of the time at n, on the straight line through two points with sizes so scaled."""
    (small, early), (large, late) = times
    slope = math.log(late / early) / (scale(large) - scale(small))
    return math.log(late) + slope * (scale(n) - scale(large))
