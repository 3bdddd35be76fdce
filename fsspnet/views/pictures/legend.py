"""The keys of a picture's legend."""

from collections.abc import Sequence
from typing import Final, NamedTuple

from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fsspnet.views.facts import Facts
from fsspnet.views.pictures.marks import FAULT_MARK, GENERAL_MARK, LOST_LINE, STUCK_MARK
from fsspnet.views.pictures.palette import OUTCOMES, Fill, Palette
from fsspnet.views.sampled_run import LOST, SampledRun
from fsspnet.views.text import printable

_MOST_ROLES: Final = 40
_LONGEST_NAME: Final = 24


class LegendKey(NamedTuple):
    name: str
    handle: Artist
    meaning: str = ""


def swatch(paint: Fill) -> Patch:
    edge = paint.ink if paint.hatch else "grey"
    return Patch(facecolor=paint.colour, hatch=paint.hatch, edgecolor=edge, linewidth=0.5)


def role_keys(facts: Facts, palette: Palette, views: Sequence[str]) -> list[LegendKey]:
    """Return a key for each role in sight. The wires view shows only those in `OUTCOMES`."""
    keys = []
    for number in sorted(facts.roles_shown):
        role, paint = facts.legend.roles[number], palette.roles[number]
        if "states" not in views and role not in OUTCOMES:
            continue
        name, meaning = facts.legend.term(role)
        if (symbol := facts.legend.symbols.get(role)) and symbol != name:
            name = f"{symbol} ({name})"
        handle: Artist = swatch(paint)
        if role == "stuck":
            handle = Line2D([], [], **STUCK_MARK, markerfacecolor=paint.colour)
        keys.append(LegendKey(printable(name)[:_LONGEST_NAME], handle, meaning))
    return keys[:_MOST_ROLES]


def wire_keys(ways: Sequence[str], palette: Palette, *, as_lines: bool) -> list[LegendKey]:
    """Return a key for each way of sending a word, and for both if words are drawn as pixels."""
    names = [*ways, "both ways"] if not as_lines and len(ways) > 1 else ways
    return [
        LegendKey(f"word sent {name}", line(paint.colour) if as_lines else swatch(paint))
        for name, paint in zip(names, palette.words[1:], strict=False)
    ]


def line(colour: str) -> Line2D:
    return Line2D([], [], color=colour, linewidth=2)


def lost_key(palette: Palette, *, as_lines: bool) -> LegendKey:
    handle = Line2D([], [], **LOST_LINE) if as_lines else swatch(palette.words[LOST])
    return LegendKey("word lost", handle, "was sent, and did not arrive")


def mark_keys(sampled: SampledRun, *, in_snapshots: bool) -> list[LegendKey]:
    keys = []
    if sampled.facts.generals:
        keys.append(LegendKey("the general", Line2D([], [], **GENERAL_MARK)))
    if sampled.facts.faults:
        meaning = "struck this cell, or a word that it sent"
        if in_snapshots and not sampled.every_tick:
            meaning += ", since the tick shown before"
        keys.append(LegendKey("fault", Line2D([], [], **FAULT_MARK), meaning))
    return keys
