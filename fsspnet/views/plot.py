"""Drawing a run, or a signal's trace, in the format that is asked for.

A page is made by `page`. Anything else is sampled by `sampled_run` and drawn by `pictures`, which
is imported late because matplotlib is slow to load and may not be installed.
"""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Final

from fsspnet.engines import cost
from fsspnet.files.text import write_whole
from fsspnet.model import limits
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError, KeyName, fold, missing_extra
from fsspnet.model.graph import Graph
from fsspnet.plans.plan import Plan, TooLargeError, check_limits
from fsspnet.solutions.signals.trace import Trace
from fsspnet.store.summary import Summary
from fsspnet.views.options import Options
from fsspnet.views.page import page
from fsspnet.views.page.data import check_page_size
from fsspnet.views.sampled_run import is_too_large_to_lay_out, sample_run

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS: Final = ("png", "svg", "pdf", "gif", "html")
_DIAGRAM_ROWS: Final = 1_000
_SHEET_SNAPSHOTS: Final = 12
_ANIMATION_FRAMES: Final = 100


def format_of(path: Path) -> str:
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in _FORMATS:
        raise InputError(f"{path}: the name must end in .png, .svg, .pdf, .gif or .html.")
    return file_format


def save_plot(subject: Summary | Trace, path: Path, options: Options) -> None:
    write_whole(path, draw(subject, format_of(path), options))


def draw(subject: Summary | Trace, file_format: str, options: Options | None = None) -> bytes:
    """Return the content of the file. Raises InputError if the run cannot be drawn in this way."""
    options = options or Options()
    if file_format == "html":
        return _page(subject, options)
    if file_format == "gif":
        return _animation(subject, options)
    figure = make_figure(subject, options)
    from fsspnet.views.pictures.style import encoded

    return encoded(figure, file_format)


def check_drawable(plan: Plan, file_format: str, options: Options) -> None:
    """Raise InputError if the plan shows that its run cannot be made, or drawn in this format.

    The advice names no key of a run, since those who draw a scenario can give none but its size.
    """
    ticks = _foreseen_ticks(plan)
    if file_format == "html":
        check_page_size(plan.network, ticks)
    if file_format == "gif" and is_too_large_to_lay_out(plan.network):
        raise _no_animation()
    try:
        check_limits(plan)
    except TooLargeError as error:
        advice = " Draw a smaller network, or first make the run with `fsspnet run`."
        raise InputError(error.args[0], advice) from error
    if cost(Engine.ARRAY, plan.squad, ticks, compiled=False) > limits.REPLAY_COST:
        raise InputError(
            f"{plan.network.cells * ticks:,} cell-ticks are too many to replay for a picture. "
            "Draw a smaller network."
        )
    if file_format == "html":
        _check_page_options(options)
    else:
        require_matplotlib()


def make_figure(subject: Summary | Trace, options: Options) -> "Figure":
    require_matplotlib()
    from fsspnet.views.pictures import figure_of

    snapshots = 0 if _is_a_row(subject) else _SHEET_SNAPSHOTS
    samples = sample_run(subject, options, snapshots=snapshots, rows=_DIAGRAM_ROWS)
    return figure_of(*samples, _views(subject, options), options)


def has_matplotlib() -> bool:
    return find_spec("matplotlib") is not None


def require_matplotlib() -> None:
    """Import all that draws, or raise an InputError that says what to install."""
    if not has_matplotlib():
        raise missing_extra("Drawing a picture", "plot")
    try:
        import_module("fsspnet.views.pictures.animation")
    except Exception as error:
        raise InputError(
            f"matplotlib or pillow cannot be imported ({type(error).__name__}: {error}). "
            "Reinstall them, or write an .html page, which needs neither."
        ) from error


def _page(subject: Summary | Trace, options: Options) -> bytes:
    if isinstance(subject, Trace):
        raise InputError("a page shows a run. Draw a signal's trace as .png, .svg or .pdf.")
    _check_page_options(options)
    return page(subject).encode()


def _animation(subject: Summary | Trace, options: Options) -> bytes:
    require_matplotlib()
    from fsspnet.views.pictures.animation import animation

    rows = _DIAGRAM_ROWS if _is_a_row(subject) else 0
    sampled, by_time = sample_run(subject, options, snapshots=_ANIMATION_FRAMES, rows=rows)
    if sampled is None:
        raise _no_animation()
    return animation(sampled, by_time, _views(subject, options), options)


def _check_page_options(options: Options) -> None:
    if unfit := options.for_pictures_only():
        raise InputError(
            KeyName(unfit[0]), ": applies to a .png, .svg, .pdf or .gif, and not to a page."
        )


def _no_animation() -> InputError:
    return InputError(
        f"an animation draws up to {limits.DRAWN_NODES:,} nodes and {limits.DRAWN_LINKS:,} "
        "links. Draw a .png, which shows a larger graph by distance from the general."
    )


def _foreseen_ticks(plan: Plan) -> int:
    """Return the ticks that a stated time or small sizes foretell, or 0 if there is no telling."""
    if plan.expected is not None:
        return plan.likely_ticks
    if isinstance(plan.network.topology, Graph) or plan.cell_ticks <= limits.PAGE_CELL_TICKS:
        return 0
    return min(plan.likely_ticks, plan.candidate.likely_time(plan.network))


def _views(subject: Summary | Trace, options: Options) -> list[str]:
    view = options.view or _suitable_view(subject)
    return ["states", "wires"] if view == "both" else [view]


def _suitable_view(subject: Summary | Trace) -> str:
    """Return the view to draw if none is chosen.

    A table's words only repeat its states, and a 1-bit timer's states hide its signals.
    """
    if isinstance(subject, Trace):
        return "wires"
    if subject.source.is_table or not _is_a_row(subject):
        return "states"
    time = fold(subject.scenario.get("time", "minimal"))
    is_timer = subject.source.is_built_in and time not in ("minimal", "fastest")
    return "wires" if is_timer and subject.bits == 1 else "both"


def _is_a_row(subject: Summary | Trace) -> bool:
    if isinstance(subject, Trace):
        return True
    if isinstance(subject.network.topology, Graph):
        return bool(subject.network.topology.offsets)
    return len(subject.network.shape) == 1
