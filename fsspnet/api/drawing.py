"""Drawing runs and rule tables from Python."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from fsspnet.api.running import Result
from fsspnet.files.keys import sizes_as_text
from fsspnet.files.scenario import load_scenario
from fsspnet.files.values import known_keys
from fsspnet.model.errors import InputError
from fsspnet.settings import Appearance, GivenRules, PictureOptions, RulePictureOptions
from fsspnet.store import directory, summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fsspnet.solutions.signals.trace import Trace
    from fsspnet.views.options import Options


def plot(
    source: "Result | Trace | str | Path | int",
    path: str | Path | None = None,
    *,
    view: str | None = None,
    **options: Unpack[PictureOptions],
) -> "Figure | None":
    """Draw a run as .png, .svg, .pdf, .gif or .html. With no `path`, return the figure.

    `source` is a `Result`, a run's directory or number, a scenario or a trace. `view` is "states",
    "wires" or "both". `times` and `cells` choose a part, and `steps` counts from 0. The look is set
    by `title`, `legend`, `size`, `colours` (or `colors`) and `greyscale` (or `grayscale`).

    >>> import fsspnet
    >>> fsspnet.plot(fsspnet.run(n=4), "line.html")
    """
    from fsspnet.views.options import read_options
    from fsspnet.views.plot import format_of, save_plot

    if path is None:
        return figure(source, view=view, **options)
    chosen = read_options({"view": view, **options})
    save_plot(_drawable(source, format_of(Path(path)), chosen), Path(path), chosen)
    return None


def figure(
    source: "Result | Trace | str | Path | int",
    *,
    view: str | None = None,
    **options: Unpack[PictureOptions],
) -> "Figure":
    """Return the matplotlib figure that `plot` would save, so that you can edit it.

    `source`, `view` and the options are those of `plot`.

    >>> import fsspnet
    >>> fsspnet.figure(fsspnet.run(n=4), size=(6, 4)).get_size_inches().tolist()
    [6.0, 4.0]
    """
    from fsspnet.views.options import read_options
    from fsspnet.views.plot import make_figure

    chosen = read_options({"view": view, **options})
    return make_figure(_drawable(source, "png", chosen), chosen)


def plot_rules(
    rules: GivenRules,
    path: str | Path | None = None,
    *,
    sizes: int | str | Iterable[int | str] | None = None,
    **options: Unpack[RulePictureOptions],
) -> "Figure | None":
    """Draw the table `rules` as a matrix for each state, in .png, .svg, .pdf or .tex.

    With no `path`, return the figure. The rules that none of `sizes` uses from `start` are marked.
    `general`, `quiescent`, `firing`, `border`, `order`, `table` and `layout` say how to read the
    table, and the look is set by `title`, `legend`, `size`, `colours` (or `colors`) and `greyscale`
    (or `grayscale`).

    >>> import fsspnet
    >>> fsspnet.plot_rules("halving", "halving.tex", sizes="2..5")
    """
    from fsspnet.files.text import write_whole
    from fsspnet.views.options import read_options
    from fsspnet.views.rule_plot import draw_table, table_figure, table_format_of

    if rules is None:
        raise InputError("rules: give the table to draw.")
    settings = dict(known_keys(options, RulePictureOptions.__annotations__))
    looks = {key: settings.pop(key) for key in Appearance.__annotations__ if key in settings}
    scenario, chosen = load_scenario(None, {"rules": rules, **settings}), read_options(looks)
    listed = None if sizes is None else sizes_as_text(sizes)
    if path is None:
        return table_figure(scenario, listed, chosen)
    file_format = table_format_of(Path(path), scenario)
    write_whole(Path(path), draw_table(scenario, listed, file_format, chosen))
    return None


def _drawable(source: object, file_format: str, options: "Options") -> "summary.Summary | Trace":
    """Return the run or trace that `source` means, running a scenario if it names one."""
    from fsspnet.runs.named import open_or_run
    from fsspnet.solutions.signals.trace import Trace
    from fsspnet.views.plot import check_drawable

    if isinstance(source, str | Path):
        return open_or_run(source, lambda plan: check_drawable(plan, file_format, options))
    if isinstance(source, int):
        return directory.open_run(source)
    if not isinstance(source, summary.Summary | Trace):
        kind = type(source).__name__
        raise InputError(f"a {kind} cannot be drawn. Give a result, a trace, a run or a scenario.")
    return source
