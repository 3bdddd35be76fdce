"""A small run drawn in the terminal as it goes."""

import os
import time
from collections import deque
from collections.abc import Iterable
from typing import Final, Self, TextIO

from fsspnet.model.records import Report
from fsspnet.plans.plan import Plan
from fsspnet.views.arrangement import too_large
from fsspnet.views.columns import window_of
from fsspnet.views.screen import Screen

_MOST_TICKS: Final = 10_000
_SECONDS_TO_WATCH: Final = 6
_HEAD_START_SECONDS: Final = 1.5
_HEAD_START_CELL_TICKS: Final = 200_000


class LiveView:
    """Prints a line for each tick of a row or a graph, and redraws a grid or a map in place.

    The run gets a head start on the drawing, so that the legend can come first and still list the
    roles that occur. Leaving the `with` block draws the ticks that are left. Raises InputError if
    the run is too large to show.
    """

    def __init__(self, plan: Plan, stream: TextIO) -> None:
        self._stream, self._window = stream, window_of(stream)
        self._terminal = stream.isatty() and os.environ.get("TERM") != "dumb"
        coloured = self._terminal and not os.environ.get("NO_COLOR")
        self._screen = Screen(plan, self._window, coloured=coloured)
        if plan.likely_ticks > _MOST_TICKS:
            raise too_large(f"{_MOST_TICKS:,} ticks")
        self._pause = min(0.2, _SECONDS_TO_WATCH / plan.likely_ticks) if self._terminal else 0
        self._waiting: deque[Report] = deque()
        self._began = 0.0
        self._lines_to_redraw = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        while self._waiting and kind is not KeyboardInterrupt:
            self._draw_next()

    def show(self, report: Report) -> None:
        self._began = self._began or time.monotonic()
        self._screen.meet(report)
        self._waiting.append(report)
        kept_waiting = self._terminal and time.monotonic() - self._began > _HEAD_START_SECONDS
        if kept_waiting or report.time * len(report.entries) > _HEAD_START_CELL_TICKS:
            self._draw_next()

    def wrapped(self, texts: Iterable[str]) -> list[str]:
        """Return the texts as lines that fit the window, for printing below the drawing."""
        return self._window.fitting(texts)

    def _draw_next(self) -> None:
        legend = self._screen.new_legend()
        lines = self._screen.tick(self._waiting.popleft())
        rewind = f"\x1b[{self._lines_to_redraw}F\x1b[J" if self._lines_to_redraw else ""
        print(rewind + "\n".join([*legend, *lines]), file=self._stream, flush=True)
        # The cursor cannot go back to lines that have scrolled out of the window.
        if self._terminal and 1 < len(lines) < self._window.lines:
            self._lines_to_redraw = len(lines)
        else:
            self._lines_to_redraw = 0
        time.sleep(self._pause)
