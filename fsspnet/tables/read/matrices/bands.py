"""Finding bands. A band is a row of column heads, with the matrices side by side under it.

                   Right State        a caption
              L  |  L  G  *           the header: a corner, and the column heads
    Left      L  |  L     L           side words, and then a label and its entries
    State     G  |        G

A band ends at the first row that does not fit under its heads, or that repeats a label.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.cells import GridCell, grid_of
from fsspnet.tables.read.vocabulary import AXIS_NAME, column_named

UNUSED: Final = {"", "-", "--", "---", ".", "?", "_", "-1", *"\u2013\u2014\u2212\u00b7\u2205"}
_DIAGONAL: Final = re.compile(r"(.+?) ?[\\/] ?(.+)")
_NO_STATE: Final = re.compile(r" |^([-=]+>|:?=|:|\u2192|\u21d2|\u21a6)$")
_MOST_COLUMNS: Final = 2_000


class GridRow(NamedTuple):
    line: int
    cells: list[GridCell]
    """The cells that are not blank."""
    is_plain: bool = False

    @property
    def text(self) -> str:
        return " ".join(cell.text for cell in self.cells)

    @property
    def axis_names(self) -> list[str]:
        """The texts of the cells that name an axis, such as `Left State`."""
        return [cell.text for cell in self.cells if is_axis_name(cell.text)]

    @property
    def entries(self) -> list[GridCell]:
        """The cells that may hold a state, which are those that name no axis."""
        return [cell for cell in self.cells if not is_axis_name(cell.text)]


def rows_of(text: str) -> Iterator[GridRow]:
    """Return the rows of the text that are not blank."""
    return (GridRow(*row) for row in grid_of(text) if row[1])


class MatrixHead(NamedTuple):
    """The top row of one matrix."""

    corner: str | None
    columns: list[GridCell]


class MatrixRow(NamedTuple):
    """One row of one matrix. In a long table it has two labels, or one that goes on from above."""

    number: int
    labels: list[GridCell]
    entries: list[str]


@dataclass
class Band:
    header: GridRow
    heads: list[MatrixHead]
    captions: list[GridRow] = field(default_factory=list)
    rows: list[list[MatrixRow]] = field(default_factory=list)
    """For each row, its part in each matrix."""
    side_words: list[str] = field(default_factory=list)
    """The names of axes that stand beside the rows, such as `Left State`."""

    @property
    def states(self) -> list[str]:
        return [cell.text for cell in self.heads[0].columns]

    @property
    def row_states(self) -> list[str]:
        return [part.labels[-1].text for row in self.rows for part in row]

    @property
    def is_long(self) -> bool:
        """Whether the rows have two labels, as those of a long table do."""
        return len(self.rows[0][0].labels) == 2


@lru_cache(maxsize=10_000)
def is_axis_name(text: str) -> bool:
    return bool(AXIS_NAME.fullmatch(text[:100])) or bool(diagonal(text))


def diagonal(text: str) -> tuple[str, str] | None:
    r"""Return what rows and columns stand for, if the text is a corner such as `L\R`."""
    found = _DIAGONAL.fullmatch(text[:100])
    rows, columns = map(column_named, found.groups()) if found else (None, None)
    return (rows, columns) if rows and columns and rows != columns else None


def band_at(rows: Sequence[GridRow], at: int) -> tuple[Band, int] | None:
    """Return the band whose header is the row `at`, and the index of the row after it, or None."""
    header = rows[at]
    if at + 2 >= len(rows) or not (heads := _heads(header, rows[at + 1 : at + 6])):
        return None
    band, seen = Band(header, heads), set[tuple[str, ...]]()
    states, strangers, block = set(band.states), set[str](), ""
    for end in range(at + 1, len(rows)):
        row = rows[end]
        if cells := row.entries:
            lines = None if _repeats_header(cells, band) else _lines(row, cells, heads)
            if not lines or not _is_labelled(lines, cells, states):
                break
            labels = [label.text for label in lines[0].labels]
            if band.rows and len(labels) > len(band.rows[0][0].labels):
                break
            block = labels[0] if labels[1:] else block
            strangers |= set(labels) - states
            if (block, labels[-1]) in seen or len(strangers) > 2:
                break
            seen.add((block, labels[-1]))
            band.rows.append(lines)
        if cells or len(seen) < len(states) - 1:
            band.side_words += row.axis_names
    else:
        end = len(rows)
    return (band, end) if len(states & {label for _, label in seen}) >= 2 else None


def _repeats_header(cells: list[GridCell], band: Band) -> bool:
    """Tell whether a row is the next band's header, and not a long table's row that is like it."""
    heads, states = band.heads, band.states
    has_two_labels = len(cells) == len(heads) * (len(states) + 2) and heads[0].corner is None
    return [cell.text for cell in cells[-len(states) :]] == states and not has_two_labels


def _heads(header: GridRow, below: Sequence[GridRow]) -> list[MatrixHead]:
    """Return a head for each matrix, if the row repeats the same states, each time as a head."""
    cells = header.entries
    texts = [cell.text for cell in cells]
    if not 2 <= len(cells) <= _MOST_COLUMNS:
        return []
    for width in (width for width in range(2, len(cells) + 1) if len(cells) % width == 0):
        if any(texts[at] != texts[at % width] for at in range(width, len(texts)) if at % width):
            continue
        parts = [cells[at : at + width] for at in range(0, len(cells), width)]
        has_corner = len(set(texts[::width])) > 1 or _is_corner(parts[0], len(parts), below)
        heads = [MatrixHead(p[0].text, p[1:]) if has_corner else MatrixHead(None, p) for p in parts]
        states = {cell.text for cell in heads[0].columns}
        if len(states) == len(heads[0].columns) > 2 and not any(map(_NO_STATE.search, states)):
            return heads
    return []


def _is_corner(cells: list[GridCell], matrices: int, below: Sequence[GridRow]) -> bool:
    """Tell whether the first cell is a corner, which stands above labels and not entries."""
    first, *others = cells
    if first.text in [cell.text for cell in others]:
        return True
    rows = [row.entries for row in below]
    if below[0].is_plain and any(len(row) > matrices * len(cells) for row in rows[:2]):
        return False
    return any(row and row[0].end > first.start for row in rows[:2])


def _lines(row: GridRow, cells: list[GridCell], heads: list[MatrixHead]) -> list[MatrixRow] | None:
    """Return the row's part in each matrix, or None. Plain text without blanks may be unaligned."""
    aligned = _aligned(row, cells, heads)
    is_cornered = heads[0].corner is not None  # Then it is no long table.
    if aligned and is_cornered and any(len(line.labels) > 1 for line in aligned):
        aligned = None
    if aligned or not row.is_plain:
        return aligned
    for labels in (1,) if is_cornered else (1, 2):
        if len(cells) == len(heads) * (step := labels + len(heads[0].columns)):
            parts = (cells[at : at + step] for at in range(0, len(cells), step))
            return [MatrixRow(row.line, p[:labels], [c.text for c in p[labels:]]) for p in parts]
    return None


def _aligned(
    row: GridRow, cells: list[GridCell], heads: list[MatrixHead]
) -> list[MatrixRow] | None:
    """Return the row's parts if each entry stands under one head, so that others may be blank."""
    lines: list[MatrixRow] = []
    at = 0
    for _, columns in heads:
        first = at
        while at < len(cells) and cells[at].end <= columns[0].start:
            at += 1
        labels = cells[first:at] or (lines[0].labels if lines else [])
        entries = []
        for column in columns:
            is_under = at < len(cells) and cells[at].start < column.end
            if is_under and cells[at].end <= column.start:
                return None
            entries.append(cells[at].text if is_under else "")
            at += is_under
        if not 1 <= len(labels) <= 2:
            return None
        lines.append(MatrixRow(row.line, labels, entries))
    return lines if at == len(cells) else None


def _is_labelled(lines: list[MatrixRow], cells: list[GridCell], states: set[str]) -> bool:
    """Tell whether the labels are states. One may head no column, as a left border `<` does not."""
    labels = [label.text for line in lines for label in line.labels]
    if states.issuperset(labels):
        return True
    longest = max(map(len, states))
    is_short = all(len(cell.text) <= longest or cell.text in UNUSED for cell in cells)
    return is_short and len(set(labels) - states) == 1


def check_no_row_is_lost(captions: Sequence[GridRow], states: set[str], matrices: int) -> None:
    """Refuse a row that was taken for a caption, but consists mostly of entries."""
    for row in captions:
        texts = [cell.text for cell in row.entries]
        entries = sum(text in states or text in UNUSED for text in texts)
        is_comment = row.text.startswith(("#", "//", "%")) and row.cells[0].text not in states
        is_listing = row.text.lower().startswith(("states", "symbols"))
        if entries > matrices and 2 * entries > len(texts) and not (is_comment or is_listing):
            raise InputError(
                f"line {row.line}: this row does not fit the matrix above it. A row has a state "
                "that no other row has, and then an entry or a blank under each column's head."
            )
