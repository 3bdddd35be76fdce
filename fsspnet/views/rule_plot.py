"""From a scenario's rule table to a picture of the table itself."""

from pathlib import Path
from typing import TYPE_CHECKING, Final

from fsspnet.files.scenario import Scenario
from fsspnet.model.errors import InputError, KeyName
from fsspnet.plans.choice import choose_candidate
from fsspnet.plans.matrices import RuleChart, chart_of_table
from fsspnet.views.options import Options
from fsspnet.views.plot import require_matplotlib
from fsspnet.views.rule_table import captions_of, latex_of, paints_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS: Final = ("png", "svg", "pdf", "tex")
_FOR_RUNS_ONLY: Final = ("view", "times", "cells", "steps")


def table_format_of(path: Path, scenario: Scenario) -> str:
    """Return the format that the path's suffix names. Refuse others, and the table's own file."""
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in _FORMATS:
        raise InputError(
            f"{path}: a table's matrices are written as .png, .svg, .pdf or .tex. "
            "To draw a run of the table, give a size n."
        )
    if path.exists() and any(map(path.samefile, scenario.files_read())):
        raise InputError(f"{path} is the table being read. Choose another name.")
    return file_format


def draw_table(scenario: Scenario, sizes: str | None, file_format: str, options: Options) -> bytes:
    """Return the content of a file that shows the table's matrices in this format."""
    if file_format == "tex":
        if options.size:
            raise InputError(KeyName("size"), ": LaTeX fits the matrices to its own page.")
        return latex_of(_chart(scenario, sizes, options), options).encode()
    figure = table_figure(scenario, sizes, options)
    from fsspnet.views.pictures.style import encoded

    return encoded(figure, file_format)


def table_figure(scenario: Scenario, sizes: str | None, options: Options) -> "Figure":
    require_matplotlib()
    from fsspnet.views.pictures.rule_table import rule_figure

    chart = _chart(scenario, sizes, options)
    paints, captions = paints_of(chart, options), captions_of(chart, options)
    return rule_figure(chart.matrices, chart.usage, paints, captions, options)


def _chart(scenario: Scenario, sizes: str | None, options: Options) -> RuleChart:
    for key in _FOR_RUNS_ONLY:
        if getattr(options, key):
            raise InputError(
                KeyName(key),
                ": applies to a run, and not to a table's matrices. "
                "To draw a run of the table, give a size n.",
            )
    candidate = choose_candidate(scenario)
    candidate.show_warnings()
    return chart_of_table(candidate, sizes)
