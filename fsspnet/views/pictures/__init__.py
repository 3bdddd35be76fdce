"""Space-time diagrams, sheets of snapshots and animations, drawn with no display."""

from collections.abc import Sequence

from fsspnet.views.options import Options
from fsspnet.views.pictures.diagram import diagram
from fsspnet.views.pictures.frame import check_fit
from fsspnet.views.pictures.palette import Palette
from fsspnet.views.pictures.snapshots import sheet
from fsspnet.views.pictures.style import Picture, style
from fsspnet.views.sampled_run import SampledRaster, SampledRun


def figure_of(
    shaped: SampledRun | None, by_time: SampledRaster | None, views: Sequence[str], options: Options
) -> Picture:
    """A sheet of snapshots, a space-time diagram, or the two side by side."""
    with style():
        if shaped:
            figure = sheet(shaped, by_time, Palette(shaped.facts, options), views, options)
        else:
            assert by_time, "every network has a shape or a diagram"
            figure = diagram(by_time, Palette(by_time.facts, options), views, options)
        check_fit(figure, options)
    return figure
