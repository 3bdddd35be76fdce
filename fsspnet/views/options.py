"""What a user may choose about a picture, as flags or as keywords."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Final, NamedTuple

from fsspnet.files.values import choice, known_keys, switch, text, whole_number
from fsspnet.model.errors import InputError, KeyName, blame, missing_extra

_OTHER_SPELLINGS: Final = {"colors": "colours", "grayscale": "greyscale"}
_UNITS_PER_INCH: Final = {"in": 1, "cm": 2.54, "mm": 25.4}
_SIDES_IN_INCHES: Final = 1, 100


class Span(NamedTuple):
    """A range that includes both its ends. An end that is None is open."""

    first: int | None = None
    last: int | None = None

    def within(self, there: range, name: str) -> range:
        """Return the part of `there` that the span covers.

        Raises InputError if it starts outside.
        """
        first = there[0] if self.first is None else self.first
        last = there[-1] if self.last is None else min(self.last, there[-1])
        if first not in there or last < first:
            missing = last if first in there else first
            raise InputError(f"there is no {name} {missing}. Choose from {there[0]}..{there[-1]}.")
        return range(first, last + 1)


@dataclass(frozen=True)
class Options:
    view: str | None = None
    title: str | None = None
    """The title. None stands for the run's own, and empty text for no title."""
    legend: bool = True
    size: tuple[float, float] | None = None
    """The width and the height, in inches."""
    colours: Mapping[str, str] = field(default_factory=dict)
    greyscale: bool = False
    times: Span | None = None
    cells: tuple[Span, ...] = ()
    """The cells to show: a span for each axis, or one span for all axes."""
    steps: bool = False

    def for_pictures_only(self) -> list[str]:
        """Return the names of the options that are set, and that a page would ignore."""
        changed = [key for key in _READERS if getattr(self, key) != getattr(Options(), key)]
        return [key for key in changed if key != "view"]


def read_options(given: Mapping[str, object]) -> Options:
    values: dict[str, Any] = {}
    for written, value in known_keys(given, [*_READERS, *_OTHER_SPELLINGS]).items():
        key = _OTHER_SPELLINGS.get(written, written)
        if key in values:
            raise InputError(f"{key!r} is given in both its spellings. Keep one.")
        if value is not None or key == "title":
            with blame(KeyName(key)):
                values[key] = _READERS[key](value)
    return Options(**values)


def _title(value: object) -> str | None:
    if value is True:
        return None
    if value is None or value is False or text(value).lower() == "none":
        return ""
    return text(value)


def _size(value: object) -> tuple[float, float]:
    written = "x".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    side = r"\s*(\d+\.?\d*|\.\d+)\s*(in|cm|mm)?\s*"
    found = re.fullmatch(f"{side}[x\N{MULTIPLICATION SIGN},*]{side}", written.lower())
    if not found:
        raise InputError(
            f"must be the picture's width and height, as in 6x4 (inches) or 15x10cm, not {value!r}."
        )
    width = float(found[1]) / _UNITS_PER_INCH[found[2] or found[4] or "in"]
    height = float(found[3]) / _UNITS_PER_INCH[found[4] or found[2] or "in"]
    least, most = _SIDES_IN_INCHES
    if not (least <= width <= most and least <= height <= most):
        raise InputError(f"a side must be {least} to {most} inches, not {width:g}x{height:g}.")
    return width, height


def _colours(value: object) -> dict[str, str]:
    if isinstance(value, Mapping):
        return {text(role): _colour(colour) for role, colour in value.items()}
    listed = value if isinstance(value, list | tuple) else [value]
    colours = {}
    for pair in ",".join(map(text, listed)).split(","):
        role, _, colour = pair.rpartition("=")
        if not role.strip():
            raise InputError(
                f"write ROLE=COLOUR, as in firing=black,front=#117733, not {pair!r}. "
                "For a picture without colour, use greyscale."
            )
        colours[role.strip()] = _colour(colour.strip())
    return colours


def _colour(value: Any) -> str:
    try:
        from matplotlib.colors import is_color_like, to_hex, to_rgba
    except ImportError:
        raise missing_extra("Drawing a picture", "plot") from None

    colour = f"#{value}" if re.fullmatch("[0-9a-fA-F]{6}", str(value)) else value
    if not is_color_like(colour) or to_rgba(colour)[3] < 1:
        raise InputError(f"{value!r} is not a solid colour. Write, say, navy or #0072B2.")
    return to_hex(colour).upper()


def _span(value: object) -> Span:
    if isinstance(value, range) and value and value.step == 1:
        return Span(value[0], value[-1])
    if isinstance(value, list | tuple) and len(value) == 2:
        ends = list(value)
    elif found := re.fullmatch(r"\s*(\d*)\s*(?:\.\.|:|(?<=\d)-)\s*(\d*)\s*", str(value)):
        ends = [end or None for end in found.groups()]
    elif str(value).strip().isdecimal():
        ends = [value, value]
    else:
        raise InputError(f"must be a range, as in 5..20, 5.. or ..20, not {value!r}.")
    first, last = (None if end is None else whole_number(end, 0) for end in ends)
    if first is not None and last is not None and first > last:
        raise InputError(f"a range runs forward. Write {last}..{first}.")
    return Span(first, last)


def _spans(value: object) -> tuple[Span, ...]:
    if isinstance(value, str):
        return tuple(map(_span, value.split(",")))
    if isinstance(value, list | tuple) and all(
        isinstance(item, str | range | list | tuple) for item in value
    ):
        return tuple(map(_span, value))
    return (_span(value),)


_READERS: Final[dict[str, Callable[[object], object]]] = {
    "view": lambda value: choice(value, ["states", "wires", "both"]) if value else None,
    "title": _title,
    "legend": switch,
    "size": _size,
    "colours": _colours,
    "greyscale": switch,
    "times": _span,
    "cells": _spans,
    "steps": switch,
}
