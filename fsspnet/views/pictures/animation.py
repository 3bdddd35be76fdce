"""A run as a GIF. In one dimension, its space-time diagram grows beside the network."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from typing import Any, Final

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray
from PIL import Image

from fsspnet.views.colours import rgb
from fsspnet.views.options import Options
from fsspnet.views.pictures.diagram import Diagram
from fsspnet.views.pictures.frame import Inches, check_fit, framed
from fsspnet.views.pictures.legend import mark_keys
from fsspnet.views.pictures.palette import Palette
from fsspnet.views.pictures.panel import Panel
from fsspnet.views.pictures.snapshots import panel_of
from fsspnet.views.pictures.style import Picture, style
from fsspnet.views.sampled_run import LOST, SampledRaster, SampledRun

_DOTS_PER_INCH: Final = 90
_MOST_DOTS_A_SIDE: Final = 1_800
_LARGEST_DIAGRAM: Final = 6.5
_OVERHANG: Final = 8
"""How many pixels a mark may reach beyond its axes."""


def animation(
    sampled: SampledRun, by_time: SampledRaster | None, views: Sequence[str], options: Options
) -> bytes:
    """Return a GIF with a frame for each sampled tick."""
    palette = Palette(sampled.facts, options)
    colour_table = _colour_table(palette)
    with style():
        diagram = Diagram(by_time, palette, views) if by_time else None
        frames = [
            Image.fromarray(pixels[..., :3]).quantize(
                palette=colour_table, dither=Image.Dither.NONE
            )
            for pixels in _frames(panel_of(sampled, palette), diagram, views, options)
        ]
    durations = [max(80, min(400, 8000 // len(frames)))] * (len(frames) - 1) + [2000]
    frames[0].save(
        gif := BytesIO(), "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0
    )
    return gif.getvalue()


def _colour_table(palette: Palette) -> Image.Image:
    """Return the GIF's colours: greys, the palette's own, and tints of the words' colours.

    A thin line blends into the white, and without its tints it would take some role's hue.
    """
    greys = [(level,) * 3 for level in range(0, 256, 15)]
    paints = [rgb(paint.colour) for paint in palette.words + palette.roles]
    tints = [
        tuple(round(255 + share * (channel - 255)) for channel in rgb(paint.colour))
        for paint in palette.words[1:LOST]
        for share in np.linspace(0.2, 0.9, 8)
    ]
    table = Image.new("P", (1, 1))
    table.putpalette([channel for colour in [*greys, *paints, *tints][:256] for channel in colour])
    return table


def _frames(
    panel: Panel, diagram: Diagram | None, views: Sequence[str], options: Options
) -> Iterator[NDArray[np.uint8]]:
    """Yield each frame's pixels.

    The figure is laid out and drawn once, so that nothing jumps. Then only the network is redrawn,
    and the finished diagram is uncovered down to the frame's time.
    """
    sampled, groups = panel.sampled, panel.groups(views)
    figure, networks, diagrams, inches = _stage(panel, diagram, views, options)
    canvas: Any = figure.canvas
    for axes, group in zip(networks, groups, strict=True):
        panel.draw(axes, 0, group, inches)
    check_fit(figure, options)
    canvas.draw()
    finished = np.array(canvas.buffer_rgba())
    figure.set_layout_engine("none")
    for axes in networks:
        axes.set_visible(False)
    for axes in diagrams:
        for artist in (*axes.patches, *axes.collections, *axes.lines, *axes.artists, *axes.images):
            artist.set_visible(False)
    canvas.draw()
    empty = canvas.copy_from_bbox(figure.bbox)
    for index, time in enumerate(sampled.times):
        canvas.restore_region(empty)
        for axes, group in zip(networks, groups, strict=True):
            axes.clear()
            axes.set_visible(True)
            panel.draw(axes, index, group, inches)
            figure.draw_artist(axes)
        pixels = np.array(canvas.buffer_rgba())
        for axes in diagrams:
            now = axes.transData.transform((0, time + sampled.facts.shift + 0.5))[1]
            bottom = axes.bbox.y0 - _OVERHANG if time == sampled.times[-1] else now
            rows = slice(round(len(pixels) - bottom))
            columns = slice(int(axes.bbox.x0) - _OVERHANG, int(axes.bbox.x1) + _OVERHANG)
            pixels[rows, columns] = finished[rows, columns]
        yield pixels


def _stage(
    panel: Panel, diagram: Diagram | None, views: Sequence[str], options: Options
) -> tuple[Picture, Sequence[Axes], Sequence[Axes], Inches]:
    """Return the figure, the network's axes, the diagram's axes, and the room for the network."""
    sampled, count = panel.sampled, len(panel.groups(views))
    each = (3.6 if diagram else 4.4) * panel.magnification
    width, height = each * count, max(2, min(each / panel.aspect, each, 5.6) + 0.3)
    keys, notes, beside = panel.keys(views), panel.notes(), 0.0
    if diagram:
        keys, notes = keys + diagram.keys(), notes + diagram.notes()
        beside, tall = (min(side, _LARGEST_DIAGRAM) for side in diagram.natural_size())
        height = max(height, tall)
    keys += mark_keys(sampled, in_snapshots=True)
    figure, room = framed((width + beside, height), sampled.facts, options, keys, notes)
    figure.set_dpi(min(_DOTS_PER_INCH, _MOST_DOTS_A_SIDE / max(figure.get_size_inches())))
    zoom = room[0] / (width + beside)
    inches = zoom * each - 0.2, room[1] - 0.3
    if not diagram:
        return figure, figure.subplots(1, count, squeeze=False)[0], [], inches
    halves = figure.add_gridspec(1, 2, width_ratios=[width, beside])
    diagrams = halves[1].subgridspec(1, len(views)).subplots(sharey=True, squeeze=False)[0]
    diagram.draw(diagrams, (zoom * beside, room[1]))
    return figure, [figure.add_subplot(halves[0])], diagrams, inches
