"""The style of every picture, which owes nothing to the user's matplotlibrc."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any, Final

import matplotlib
from matplotlib.figure import Figure

_STYLE: Final[Any] = {
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],  # An SVG names these for its viewer.
    "axes.titlesize": 9,
    "axes.linewidth": 0.5,
    "axes.formatter.useoffset": False,
    "hatch.linewidth": 0.4,
    "text.parse_math": False,  # A $ in a state's name is a $.
    "svg.hashsalt": "fsspnet",
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # TrueType, since publishers refuse Type 3.
    "ps.fonttype": 42,
}
_UNDATED: Final = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_DOTS_PER_INCH: Final = 170
_MOST_DOTS_A_SIDE: Final = 8_000


@contextmanager
def style() -> Iterator[None]:
    """Draw in this package's style for the length of a `with` block."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults | _STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def encoded(figure: Figure, file_format: str) -> bytes:
    """Return the content of a .png, .svg or .pdf file, which is the same each time."""
    dpi = min(_DOTS_PER_INCH, _MOST_DOTS_A_SIDE / max(figure.get_size_inches()))
    with style():
        metadata = _UNDATED.get(file_format)
        figure.savefig(data := BytesIO(), format=file_format, dpi=dpi, metadata=metadata)
    return data.getvalue()


class Picture(Figure):
    """A figure that keeps its style when it is saved, and shows in a notebook without pyplot."""

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with style():
            super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        return encoded(self, "png")
