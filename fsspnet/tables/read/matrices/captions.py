"""What corners and captions say: each matrix's state, and what rows and columns stand for."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.tables.read.columns import Order, column_named
from fsspnet.tables.read.matrices.bands import Band, diagonal, is_axis_name
from fsspnet.tables.read.matrices.grid import Row

_NO_CAPTION: Final = re.compile(r"(?i)\W*(general|quiescent|firing|border|order|states) ?[:=] ?\S")
_NUMBERING: Final = re.compile(r"(?i)\b(table|tab\.|figure|fig\.) ?\d+[.:]?|^#+ |^\(\w\) (?=\S)")
_CUES: Final = {"state", "self", "cell", "for", "centre", "center", "current", "own", "=", "is"}
_BLOCK_AXIS: Final = re.compile(
    r"(?i)\W*(left|right)([ _](state|cell|neighbou?r))*( is|:| ?=)? ?\S+"
)
_USUAL: Final[Order] = ("self", "left", "right")


def block_states(bands: Sequence[Band], trailing: list[Row]) -> list[list[str]]:
    """For each band, the state of each matrix. Captions stand all above, or all below."""
    states = {state for band in bands for state in band.states}
    states |= {line.labels[-1].text for band in bands for row in band.rows for line in row}
    above = [
        _in_corners(band, states) or _named(band.captions[::-1], band, states) for band in bands
    ]
    after = [*(band.captions for band in bands[1:]), trailing]
    below = [
        _in_corners(band, states) or _named(rows[:2], band, states)
        for band, rows in zip(bands, after, strict=True)
    ]
    is_said_below = any("state" in row.text.lower() for row in trailing[:2])
    if all(below) and not all(above):
        return below
    if all(below) and above != below and is_said_below and below[-1] not in above:
        raise InputError(
            f"line {trailing[0].line}: captions stand both above and below the matrices. "
            "Put each matrix's state in its corner."
        )
    for band, named in zip(bands, above, strict=True):
        if not named and not band.is_long:
            raise InputError(
                f"line {band.header.line}: nothing says which state this matrix is for. "
                "Put the state in its corner, or in a line above it."
            )
    return above


def _in_corners(band: Band, states: set[str]) -> list[str]:
    corners = [head.corner or "" for head in band.heads]
    named = [
        [c] if c and " " not in c and "=" not in c else _states_in(c, states, 1) for c in corners
    ]
    is_label = len(corners) > 1 and len(set(corners)) == 1
    return [found[0] for found in named] if all(named) and not is_label else []


def _named(captions: Sequence[Row], band: Band, states: set[str]) -> list[str]:
    for row in captions[:4]:
        found = _states_in(row.text[:2_000], states, len(band.heads))
        if found and not _NO_CAPTION.match(row.text):
            return found
    return []


def _states_in(caption: str, states: set[str], count: int) -> list[str]:
    """Exactly so many states. In a sentence, those after a word such as `state` come first."""
    words = _NUMBERING.sub("", caption).replace("=", " = ").split()
    words = [_unquoted(word, states) for word in words]
    found = [word for word in words if word in states]
    pairs = pairwise(words)
    cued = [word for before, word in pairs if before.lower() in _CUES and word in states]
    return next((listed for listed in (cued, found) if len(listed) == count), [])


def _unquoted(word: str, states: set[str]) -> str:
    """A state may itself be a mark of punctuation, so as little is stripped as will do."""
    stripped = (word.strip(marks) for marks in ("", ":", "`\"'.,:;", "`\"'.,:;*_$()[]{}"))
    return next((text for text in stripped if text in states), word.strip("*_:"))


def stated_axes(band: Band) -> Iterator[tuple[Order, int]]:
    """The order of block, row and column, if the words around the band name any of them."""
    axes: dict[int, set[str]] = {0: set(), 1: set(), 2: set()}
    axes[1] |= _sides(band.side_words)
    corner_words = [cell.text for cell in band.header.cells if is_axis_name(cell.text)]
    if not band.is_long:
        axes[1] |= _sides([word for word in corner_words if not diagonal(word)])
    for row in [*band.captions[-2:], band.header]:
        words = [cell.text for cell in row.cells if is_axis_name(cell.text)]
        for rows, columns in filter(None, map(diagonal, words)):
            axes[1].add(rows)
            axes[2].add(columns)
        if row is band.header:
            continue
        block = _BLOCK_AXIS.fullmatch(row.text[:100])
        if block and not is_axis_name(row.cells[-1].text):
            axes[0].add(block[1].lower())
        elif len(row.cells) - len(words) <= len(band.heads):
            sides = [side for word in words if not diagonal(word) for side in _sides([word])]
            axes[2].update(sides[-1:])
            axes[1].update(set(sides) - set(sides[-1:]))
    if any(axes.values()):
        yield _completed(axes, band.header.line), band.header.line


def _sides(words: Sequence[str]) -> set[str]:
    return {side for side in map(column_named, words) if side and side in ("left", "right")}


def _completed(axes: dict[int, set[str]], line: int) -> Order:
    named = [name for names in axes.values() for name in names]
    if any(len(names) > 1 for names in axes.values()) or len(set(named)) < len(named):
        raise InputError(f"line {line}: the words around this matrix contradict each other.")
    rest = iter(name for name in _USUAL if name not in named)
    return tuple(next(iter(axes[axis] or rest)) for axis in range(3))
