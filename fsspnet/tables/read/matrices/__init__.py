"""Reading a matrix for each state, as papers print them, in text, CSV, Markdown or LaTeX.

    L | L G *      G | L G *
    --+------      --+------
    L | L - L      L | - - -
    G | - - G      G | - - F
    * | - - -      * | G F -

A matrix is a block of the table. Usually it is for the cell's own state, a row is the left
neighbour and a column the right. A long table joins the blocks, and begins each row with two
states.

`bands.py` finds the matrices. This file finds in corners and captions which state each is for and
what the axes are, and makes the rules. `typeset.py` reads the LaTeX that fsspnet itself writes.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from operator import itemgetter
from typing import Final, NamedTuple

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.tables.read.matrices.bands import (
    UNUSED,
    Band,
    GridRow,
    band_at,
    check_no_row_is_lost,
    diagonal,
    is_axis_name,
    rows_of,
)
from fsspnet.tables.read.orders import axes_in
from fsspnet.tables.read.source import StatedOrder, TableSource, settle_order
from fsspnet.tables.read.transcript import Transcript, from_comments
from fsspnet.tables.read.vocabulary import STANDARD_ORDER, Order, column_named
from fsspnet.tables.table import Rule, Table, too_many_rules

_SEARCHED_ROWS: Final = 500

_NO_CAPTION: Final = re.compile(r"(?i)\W*(general|quiescent|firing|border|order|states) ?[:=] ?\S")
_NUMBERING: Final = re.compile(r"(?i)\b(table|tab\.|figure|fig\.) ?\d+[.:]?|^#+ |^\(\w\) (?=\S)")
_CUES: Final = {"state", "self", "cell", "for", "centre", "center", "current", "own", "=", "is"}
_BLOCK_AXIS: Final = re.compile(
    r"(?i)\W*(left|right)([ _](state|cell|neighbou?r))*( is|:| ?=)? ?\S+"
)
_USUAL_ORDER: Final[Order] = ("self", "left", "right")


class PrintedRule(NamedTuple):
    place: tuple[str, str, str]
    """The states of its block, its row and its column."""
    result: str
    line: int


def read(source: TableSource) -> list[Transcript] | None:
    """Return a transcript of each set of matrices, or None if the file does not begin as one."""
    if not (first := _first_band(source)):
        return None
    bands, trailing = _bands(list(_within_limit(rows_of(source.text), first)))
    states = {state for band in bands for state in band.states}
    widest = max(len(band.heads) for band in bands)
    later = [row for band in bands[1:] for row in band.captions]
    check_no_row_is_lost([*bands[0].captions[-3:], *later, *trailing], states, widest)
    remarks = [
        StatedOrder(o, n, in_text=True)
        for n, line in source.lines
        if len(line) > 9 and (o := _axes_remarked(line))
    ]
    tables = _by_table(bands, _block_states(bands, trailing))
    return [_transcript(part, remarks, source) for part in tables]


def _first_band(source: TableSource) -> Band | None:
    """Return the first band, if the file begins as a set of matrices or is said to be one."""
    if source.layout:
        bands, _ = _bands(list(islice(rows_of(source.text), _SEARCHED_ROWS)))
        return next(iter(bands), None)
    if _is_four_words_a_line(source):
        return None
    try:
        rows = list(islice(rows_of(source.text), _SEARCHED_ROWS))
    except InputError:
        return None
    if _is_a_rule_a_row(rows) or _is_flat(rows):
        return None
    bands, _ = _bands(rows)
    return bands[0] if _has_matrices(bands) else None


def _within_limit(rows: Iterable[GridRow], first: Band) -> Iterator[GridRow]:
    """Yield the rows, but refuse the file as soon as they surely hold too many entries."""
    heads, states = first.states, set(first.states) - UNUSED
    labels, entries = len(first.heads) * (2 if first.is_long else 1), 0
    for row in rows:
        texts = [cell.text for cell in row.cells]
        if texts[-len(heads) :] != heads:
            entries += max(sum(map(states.__contains__, texts)) - labels, 0)
        if entries > limits.RULES:
            raise too_many_rules()
        yield row


def _axes_remarked(line: str) -> Order | None:
    return axes_in(line) if re.search(r"(?i)order|row|\]\[", line) else None


def _is_four_words_a_line(source: TableSource) -> bool:
    """Tell whether the file is plainly a list, however tabs align it and even if `|` is a state."""
    lines = [line for _, line in source.lines[:_SEARCHED_ROWS] if not line.startswith("#")]
    return all(len(line.split()) == 4 and not {"&", ","} & set(line) for line in lines[1:])


def _is_a_rule_a_row(rows: Sequence[GridRow]) -> bool:
    """Tell whether nearly all rows look like rules, as those of three full columns also do."""
    data = [row for row in rows if not row.text.startswith(("#", "//"))][2:]
    rules = sum(
        len(row.cells) >= 4
        and (row.is_plain or row.cells[3].start - row.cells[0].start == 3)
        and all(cell.text.startswith(("#", "//")) for cell in row.cells[4:5])
        for row in data
    )
    return rules == len(data) or 10 * rules > 9 * len(data)


def _is_flat(rows: Sequence[GridRow]) -> bool:
    """Tell whether the rows are exactly k^3 numbers, which is a flat table however it is cut."""
    texts = [cell.text for row in rows if not row.text.startswith("#") for cell in row.cells]
    return all(map(str.isdecimal, texts)) and round(len(texts) ** (1 / 3)) ** 3 == len(texts)


def _bands(rows: Sequence[GridRow]) -> tuple[list[Band], list[GridRow]]:
    """Return the bands, each with the rows above it as captions, and the rows after the last."""
    bands: list[Band] = []
    captions: list[GridRow] = []
    at = 0
    while at < len(rows):
        if found := band_at(rows, at):
            band, at = found
            band.captions, captions = captions, []
            bands.append(band)
        else:
            captions.append(rows[at])
            at += 1
    return bands, captions


def _has_matrices(bands: Sequence[Band]) -> bool:
    """Tell whether the bands are a set of matrices. Rules may look like one, but not like a set."""
    if not bands:
        return False
    first = bands[0]
    states = set(first.states)
    if first.is_long:
        return len(first.rows) >= 2 * len(states) - 2
    alike = sum(len(band.heads) for band in bands if set(band.states) == states)
    is_usual = 2 * alike >= sum(len(band.heads) for band in bands)
    return len(first.rows) >= len(states) - 2 and alike > 1 and is_usual


def _by_table(
    bands: Sequence[Band], blocks: Sequence[list[str]]
) -> Iterator[list[tuple[Band, list[str]]]]:
    """Yield each table's bands with their states. A second matrix for a state begins a table."""
    table: list[tuple[Band, list[str]]] = []
    seen: set[tuple[str, str]] = set()
    for band, states in zip(bands, blocks, strict=True):
        if band.is_long:
            states = []
        places = {(entry.place[0], entry.place[2]) for entry in _entries(band, states)}
        if seen & places:
            if band is bands[-1] and len(states) == 1:
                raise InputError(f"line {band.header.line}: a second matrix for {states[0]}.")
            yield table
            table, seen = [], set()
        table.append((band, states))
        seen |= places
    yield table


def _entries(band: Band, states: list[str]) -> Iterator[PrintedRule]:
    swapped = band.is_long and _is_block_second(band)
    for at in range(len(band.heads)):
        block = states[at] if states else ""
        for number, labels, results in (row[at] for row in band.rows):
            texts = [label.text for label in (labels[::-1] if swapped else labels)]
            block = texts[0] if texts[1:] else block
            if not block or (swapped and not texts[1:]):
                raise InputError(f"line {number}: this row needs two states before its entries.")
            for column, result in zip(band.states, results, strict=True):
                yield PrintedRule((block, texts[-1], column), result, number)


def _is_block_second(band: Band) -> bool:
    """Tell whether a long table's second label names the block, by changing less often."""
    labels = [[label.text for label in row[0].labels] for row in band.rows]
    if any(len(pair) < 2 for pair in labels):
        return False
    first, second = (sum(a[at] != b[at] for a, b in pairwise(labels)) for at in (0, 1))
    return second < first


def _long_axes(band: Band) -> Iterator[StatedOrder]:
    """Yield the order, if the header names a long table's two labels."""
    start = band.heads[0].columns[0].start
    words = [cell.text for cell in band.header.cells if cell.end <= start]
    named = [d[0] if (d := diagonal(word)) else column_named(word) or "" for word in words]
    if len(named) > 2:  # In plain text, `left state` is two words.
        named = [name for word, name in zip(words, named, strict=True) if word.lower() != "state"]
    rest = [name for name in STANDARD_ORDER if name not in named]
    if len(named) == 2 and len(rest) == 1:
        labels = named[::-1] if _is_block_second(band) else named
        yield StatedOrder((*labels, *rest), band.header.line, sure=True)


def _transcript(
    parts: list[tuple[Band, list[str]]], remarks: list[StatedOrder], source: TableSource
) -> Transcript:
    entries = list(chain.from_iterable(_entries(*part) for part in parts))
    axes = [{entry.place[axis] for entry in entries} for axis in range(3)]
    stated = list(remarks)
    for band, _ in parts:
        stated += (band.is_long and list(_long_axes(band))) or _stated_axes(band)
    order = settle_order(source, stated, _USUAL_ORDER, [len(axis) for axis in axes])
    in_order = itemgetter(*map(order.order.index, STANDARD_ORDER))
    unused = UNUSED.difference(*axes)
    table = Table(line=parts[0][0].header.line)
    for _, result, line in entries:
        if " " in result:
            raise InputError(f"line {line}: {result[:30]!r} is not one state.")
    table.extend([Rule(in_order(at), to, line) for at, to, line in entries if to not in unused])
    return Transcript("matrices", table, order, from_comments(source, table))


def _block_states(bands: Sequence[Band], trailing: list[GridRow]) -> list[list[str]]:
    """Return the state of each matrix, band by band. Captions stand all above, or all below."""
    states = {state for band in bands for state in (*band.states, *band.row_states)}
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
    """Return the state in each matrix's corner, or nothing if the corners name none."""
    corners = [head.corner or "" for head in band.heads]
    named = [
        [c] if c and " " not in c and "=" not in c else _states_in(c, states, 1) for c in corners
    ]
    is_label = len(corners) > 1 and len(set(corners)) == 1
    return [found[0] for found in named] if all(named) and not is_label else []


def _named(captions: Sequence[GridRow], band: Band, states: set[str]) -> list[str]:
    """Return a state for each matrix, from the nearest caption that names so many."""
    for row in captions[:4]:
        found = _states_in(row.text[:2_000], states, len(band.heads))
        if found and not _NO_CAPTION.match(row.text):
            return found
    return []


def _states_in(caption: str, states: set[str], count: int) -> list[str]:
    """Return exactly `count` states, or none. Those after a word such as `state` are preferred."""
    words = _NUMBERING.sub("", caption).replace("=", " = ").split()
    words = [_unquoted(word, states) for word in words]
    found = [word for word in words if word in states]
    pairs = pairwise(words)
    cued = [word for before, word in pairs if before.lower() in _CUES and word in states]
    return next((listed for listed in (cued, found) if len(listed) == count), [])


def _unquoted(word: str, states: set[str]) -> str:
    """Strip as little from the word as makes it a state, since a state may itself be a mark."""
    stripped = (word.strip(marks) for marks in ("", ":", "`\"'.,:;", "`\"'.,:;*_$()[]{}"))
    return next((text for text in stripped if text in states), word.strip("*_:"))


def _stated_axes(band: Band) -> Iterator[StatedOrder]:
    """Yield the order of block, row and column, if the words around the band name any of them."""
    axes: dict[int, set[str]] = {0: set(), 1: set(), 2: set()}
    axes[1] |= _sides(band.side_words)
    if not band.is_long:
        axes[1] |= _sides([word for word in band.header.axis_names if not diagonal(word)])
    for row in [*band.captions[-2:], band.header]:
        words = row.axis_names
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
        yield StatedOrder(_completed(axes, band.header.line), band.header.line, sure=True)


def _sides(words: Sequence[str]) -> set[str]:
    return {side for side in map(column_named, words) if side and side in ("left", "right")}


def _completed(axes: dict[int, set[str]], line: int) -> Order:
    """Return the order that has the named axes, and the other inputs in their usual order."""
    named = [name for names in axes.values() for name in names]
    if any(len(names) > 1 for names in axes.values()) or len(set(named)) < len(named):
        raise InputError(f"line {line}: the words around this matrix contradict each other.")
    rest = iter(name for name in _USUAL_ORDER if name not in named)
    return tuple(next(iter(axes[axis] or rest)) for axis in range(3))
