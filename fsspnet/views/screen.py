"""The text of `run --show`: the legend, and the lines for each tick."""

from collections import Counter
from functools import reduce
from operator import or_
from typing import Final

import click

from fsspnet.model.faults import Verb
from fsspnet.model.glossary import SourceKind
from fsspnet.model.records import Entry, Happening, Report, Strike
from fsspnet.plans.plan import Plan
from fsspnet.plans.source import source_of
from fsspnet.views.arrangement import TIME_WIDTH, WALL, Arrangement, Slot, arrangement_of
from fsspnet.views.colours import OTHER, is_dark, rgb
from fsspnet.views.columns import Window, fit, pad, width
from fsspnet.views.places import marked_generals
from fsspnet.views.roles import NO_LETTER, RoleLegend
from fsspnet.views.text import printable

_FAULT, _STUCK, _SOME_FIRED, _GENERAL = "!", "?", "%", "*"
_MARKS: Final = {
    _FAULT: "a fault strikes here",
    _STUCK: "stuck: has no rule for what it read",
    _SOME_FIRED: "only some of the cells drawn here have fired",
    _GENERAL: "the general",
    WALL: "no cell",
}


class Screen:
    """Turns reports into lines. `meet` must see each report before `tick` draws it."""

    def __init__(self, plan: Plan, window: Window, *, coloured: bool) -> None:
        self._network, self._window, self._coloured = plan.network, window, coloured
        source = source_of(plan)
        self._is_table, self._sends_states = source.is_table, source.kind is SourceKind.TABLE
        self._generals = marked_generals(plan.network)
        self._legend = RoleLegend(source, plan.candidate.colours)
        self._symbol_width = 1
        self._arrangement = self._arrange()
        self._marks: set[str] = set()
        """The marks that the legend must explain, given the ticks met so far."""
        self._explained: set[tuple[str, str]] = set()
        self._heading_due = True

    def meet(self, report: Report) -> None:
        """Take note of what a tick needs from the legend, before it is drawn."""
        for entry in report.entries:
            if entry.role not in self._legend.letters:
                self._add_role(entry)
        self._marks.update(_troubles(report).values())
        if any(event.what is Happening.FIRED for event in report.events):
            slots = (
                slot for row in self._arrangement.rows for slot in row if isinstance(slot, list)
            )
            if any(_partly_fired(slot, report.entries) for slot in slots):
                self._marks.add(_SOME_FIRED)

    def new_legend(self) -> list[str]:
        """Return the lines of the legend that have not been returned before."""
        lines = []
        for symbol, text, role in self._keys():
            if (symbol, text) not in self._explained:
                self._explained.add((symbol, text))
                shown = fit(symbol, self._symbol_width)
                first, *rest = self._window.wrap(f"{shown}  {text}", self._symbol_width + 2)
                lines += [first.replace(shown, self._paint(role, shown), 1), *rest]
        if self._heading_due:
            self._heading_due = False
            lines += [*self._heading(), "", *self._general_above()]
        return lines

    def tick(self, report: Report) -> list[str]:
        counts, troubles = Counter(entry.role for entry in report.entries), _troubles(report)
        rows = [
            "".join(self._slot(slot, report.entries, counts, troubles) for slot in row).rstrip()
            for row in self._arrangement.rows
        ]
        if self._arrangement.directions:
            return [f"{report.time:4} "[-TIME_WIDTH:] + rows[0]]
        return [f"time {report.time}", *rows]

    def _arrange(self) -> Arrangement:
        return arrangement_of(self._network, self._window, self._symbol_width)

    def _symbol(self, role: str) -> str:
        return printable(self._legend.letters[role])

    def _add_role(self, entry: Entry) -> None:
        self._legend.meet(entry)
        needed = min(width(self._symbol(entry.role)), self._window.columns // 4)
        if needed > self._symbol_width:
            self._symbol_width = needed
            self._arrangement, self._heading_due = self._arrange(), True

    def _keys(self) -> list[tuple[str, str, str | None]]:
        """Return each symbol, what it stands for, and the role whose colour it has."""
        keys: list[tuple[str, str, str | None]] = []
        for role in sorted(self._legend.letters, key=lambda r: (r != "latent", r == "firing")):
            symbol, (name, meaning) = self._symbol(role), self._legend.term_of_letter(role)
            if symbol == NO_LETTER and not self._is_table:
                keys.append((symbol, OTHER, None))
            elif meaning:
                keys.append((symbol, f"{name}: {meaning}", role))
            elif self._is_table:
                text = "the general's first state" if self._is_first(role) else "a working state"
                keys.append((symbol, text, role))
            else:
                keys.append((symbol, printable(name), role))
        marks = set(self._marks)
        if self._generals and (self._has_marks or self._arrangement.directions):
            marks.add(_GENERAL)
        if any(WALL in row for row in self._arrangement.rows):
            marks.add(WALL)
        return keys + [(mark, text, None) for mark, text in _MARKS.items() if mark in marks]

    def _is_first(self, role: str) -> bool:
        """Tell whether this is the general's first role, which is the first awake one met."""
        return role == next(other for other in self._legend.letters if other != "latent")

    @property
    def _has_marks(self) -> bool:
        return self._arrangement.width > self._symbol_width

    def _heading(self) -> list[str]:
        notes = list(self._arrangement.heading)
        if self._arrangement.directions and self._has_marks and not self._sends_states:
            notes.insert(0, "A word is sent to the right (>), to the left (<), or both ways (x).")
        return [line for note in notes for line in self._window.wrap(note, 2)]

    def _general_above(self) -> list[str]:
        """Return a line that marks the general above a row of cells.

        Within the row, the place of that mark is taken by the marks for words.
        """
        if not (self._generals and self._arrangement.directions):
            return []
        marks = (self._general_mark(slot) for slot in self._arrangement.rows[0])
        row = "".join(pad(mark, self._arrangement.width) for mark in marks)
        return [" " * TIME_WIDTH + row.rstrip()]

    def _general_mark(self, slot: Slot) -> str:
        return _GENERAL if any(cell in self._generals for cell in slot) else " "

    def _slot(
        self, slot: Slot, entries: list[Entry], counts: Counter[str], troubles: dict[int, str]
    ) -> str:
        """Return a slot's text. Cells that share one show their rarest role and all their words."""
        if isinstance(slot, str):
            return pad(slot, self._arrangement.width)
        role = min((entries[cell].role for cell in slot), key=lambda r: (r != "firing", counts[r]))
        symbol = _SOME_FIRED if _partly_fired(slot, entries) else self._symbol(role)
        trouble = next((troubles[cell] for cell in slot if cell in troubles), None)
        if not self._has_marks:
            return self._paint(role, trouble or fit(symbol, 1))
        mark = trouble or self._mark(slot, entries)
        return self._paint(role, fit(symbol, self._symbol_width) + mark)

    def _mark(self, slot: list[int], entries: list[Entry]) -> str:
        directions = self._arrangement.directions
        if not directions:
            return self._general_mark(slot)
        if self._sends_states:  # Its cells do nothing but tell both neighbours their state.
            return " "
        return " ><x"[reduce(or_, (directions(cell, entries[cell]) for cell in slot))]

    def _paint(self, role: str | None, text: str) -> str:
        if not self._coloured or role is None or role in ("latent", "idle"):
            return text
        colour = self._legend.colour(role)
        return click.style(text, fg="bright_white" if is_dark(colour) else "black", bg=rgb(colour))


def _partly_fired(slot: list[int], entries: list[Entry]) -> bool:
    return len({entries[cell].role == "firing" for cell in slot}) > 1


def _troubles(report: Report) -> dict[int, str]:
    """Return the mark of each cell that is stuck or struck. A delay gets none."""
    marks = {}
    for cell, what, detail in report.events:
        if what is Happening.STUCK:
            marks[cell] = _STUCK
        elif what is Happening.FAULT and Strike.unpacked(detail).kind != Verb.DELAY:
            marks[cell] = _FAULT
    return marks
