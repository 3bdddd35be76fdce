"""Space-time diagrams, sheets of snapshots and animations, drawn by matplotlib with no display.

The input is a `SampledRun`. `diagram` draws it with time running down, and is the file to read
first. `snapshots` and `animation` draw it tick by tick, each tick by a `panel` that suits the
network. `palette` chooses the fills, and `frame` adds the title and the `legend`.
"""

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
    """Return a sheet of snapshots, a space-time diagram, or the two side by side."""
    with style():
        if shaped:
            figure = sheet(shaped, by_time, Palette(shaped.facts, options), views, options)
        else:
            assert by_time, "every network has a shape or a diagram"
            figure = diagram(by_time, Palette(by_time.facts, options), views, options)
        check_fit(figure, options)
    return figure
