"""A sheet of snapshots. A graph's has its space-time diagram beside it."""

from collections.abc import Sequence
from typing import Final

from matplotlib.gridspec import GridSpecBase

from fsspnet.views.options import Options
from fsspnet.views.pictures.diagram import Diagram
from fsspnet.views.pictures.frame import framed
from fsspnet.views.pictures.graph_panel import GraphPanel
from fsspnet.views.pictures.legend import mark_keys
from fsspnet.views.pictures.palette import Palette
from fsspnet.views.pictures.panel import GridPanel, Panel, RowPanel
from fsspnet.views.pictures.style import Picture
from fsspnet.views.sampled_run import SampledGraph, SampledRaster, SampledRun

# Lengths are in inches.
_SNAPSHOTS_WIDTH: Final = 8
_DIAGRAM_WIDTH: Final = 2
_BESIDE_A_PANEL: Final = 0.4
_ABOVE_A_PANEL: Final = 0.45
_TALLEST_PANEL: Final = 3.2


def panel_of(sampled: SampledRun, palette: Palette) -> Panel:
    if isinstance(sampled, SampledGraph):
        return GraphPanel(sampled, palette)
    assert isinstance(sampled, SampledRaster)
    return (
        RowPanel(sampled, palette)
        if len(sampled.raster.shape) == 1
        else GridPanel(sampled, palette)
    )


def sheet(
    sampled: SampledRun,
    by_time: SampledRaster | None,
    palette: Palette,
    views: Sequence[str],
    options: Options,
) -> Picture:
    """Return a figure with a panel for each sampled tick, and the diagram `by_time` if given."""
    panel = panel_of(sampled, palette)
    diagram = Diagram(by_time, palette, views) if by_time else None
    groups = panel.groups(views)
    shots = [(index, group) for index in range(len(sampled.times)) for group in groups]
    columns = _columns(panel.aspect, in_pairs=len(groups) > 1)
    each = _SNAPSHOTS_WIDTH * panel.magnification / columns
    columns = min(columns, len(shots))
    rows, width = -(-len(shots) // columns), each * columns
    height = min((each - _BESIDE_A_PANEL) / panel.aspect, _TALLEST_PANEL) + _ABOVE_A_PANEL
    beside = _DIAGRAM_WIDTH * len(views) if diagram else 0

    keys, notes = panel.keys(views), panel.notes()
    if diagram:
        keys, notes = keys + diagram.keys(), notes + diagram.notes()
    keys += mark_keys(sampled, in_snapshots=True)
    wanted = width + beside, max(height * rows, 1.8)
    figure, room = framed(wanted, sampled.facts, options, keys, notes)
    zoom = room[0] / wanted[0]
    if diagram:
        halves = figure.add_gridspec(1, 2, width_ratios=[width, beside])
        places: GridSpecBase = halves[0].subgridspec(rows, columns)
        panels = halves[1].subgridspec(1, len(views)).subplots(sharey=True, squeeze=False)[0]
        diagram.draw(panels, (zoom * beside, room[1]))
    else:
        places = figure.add_gridspec(rows, columns)
    inches = zoom * each - _BESIDE_A_PANEL, room[1] / rows - _ABOVE_A_PANEL
    for place, (index, group) in enumerate(shots):
        panel.draw(figure.add_subplot(places[place]), index, group, inches)
    return figure


def _columns(aspect: float, *, in_pairs: bool) -> int:
    """Return how many panels go in a row, which is fewer the wider they are."""
    if aspect < 1.4:
        return 4
    if aspect < 3:
        return 4 if in_pairs else 3
    return 2
