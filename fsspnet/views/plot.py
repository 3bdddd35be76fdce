"""One way in to every kind of picture."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Final

from fsspnet.files.text import write_whole
from fsspnet.model import limits
from fsspnet.model.errors import InputError, fold, missing_extra
from fsspnet.model.graph import Graph
from fsspnet.solutions.signals.trace import Trace
from fsspnet.store.summary import Summary
from fsspnet.views.options import Options
from fsspnet.views.page import page
from fsspnet.views.sampled_run import films_of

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


def save_plot(source: Summary | Trace, path: Path, options: Options) -> None:
    write_whole(path, draw(source, format_of(path), options))


def draw(source: Summary | Trace, file_format: str, options: Options | None = None) -> bytes:
    options = options or Options()
    if file_format == "html":
        return _page(source, options)
    if file_format == "gif":
        return _animation(source, options)
    figure = make_figure(source, options)
    from fsspnet.views.pictures.style import encoded

    return encoded(figure, file_format)


def make_figure(source: Summary | Trace, options: Options) -> "Figure":
    require_matplotlib()
    from fsspnet.views.pictures import figure_of

    snapshots = 0 if _is_a_row(source) else _SHEET_SNAPSHOTS
    films = films_of(source, options, snapshots=snapshots, rows=_DIAGRAM_ROWS)
    return figure_of(*films, _views(source, options), options)


def has_matplotlib() -> bool:
    return find_spec("matplotlib") is not None


def require_matplotlib() -> None:
    if not has_matplotlib():
        raise missing_extra("Drawing a picture", "plot")
    try:
        import_module("fsspnet.views.pictures.animation")
    except Exception as error:
        raise InputError(
            f"matplotlib or pillow cannot be imported ({type(error).__name__}: {error}). "
            "Reinstall them, or write an .html page, which needs neither."
        ) from error


def _page(source: Summary | Trace, options: Options) -> bytes:
    if isinstance(source, Trace):
        raise InputError("a page shows a run. Draw a signal's trace as .png, .svg or .pdf.")
    if unfit := options.for_pictures_only():
        raise InputError(f"{unfit[0]}: applies to a .png, .svg, .pdf or .gif, and not to a page.")
    return page(source).encode()


def _animation(source: Summary | Trace, options: Options) -> bytes:
    require_matplotlib()
    from fsspnet.views.pictures.animation import animation

    rows = _DIAGRAM_ROWS if _is_a_row(source) else 0
    film, by_time = films_of(source, options, snapshots=_ANIMATION_FRAMES, rows=rows)
    if film is None:
        raise InputError(
            f"an animation draws up to {limits.DRAWN_NODES:,} nodes and {limits.DRAWN_LINKS:,} "
            "links. Draw a .png, which shows a larger graph by distance from the general."
        )
    return animation(film, by_time, _views(source, options), options)


def _views(source: Summary | Trace, options: Options) -> list[str]:
    view = options.view or _suitable_view(source)
    return ["states", "wires"] if view == "both" else [view]


def _suitable_view(source: Summary | Trace) -> str:
    """A table's words repeat its states, and a 1-bit timer's states hide its signals."""
    if isinstance(source, Trace):
        return "wires"
    if source.source.is_table or not _is_a_row(source):
        return "states"
    time = fold(source.scenario.get("time", "minimal"))
    is_timer = source.source.is_built_in and time not in ("minimal", "fastest")
    return "wires" if is_timer and source.bits == 1 else "both"


def _is_a_row(source: Summary | Trace) -> bool:
    if isinstance(source, Trace):
        return True
    if isinstance(source.network.topology, Graph):
        return bool(source.network.topology.offsets)
    return len(source.network.shape) == 1
