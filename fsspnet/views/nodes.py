"""The nodes' records: as a table, summed up by firing time, and as CSV."""

import csv
import io
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import prod
from string import ascii_lowercase
from typing import Any, Final

from fsspnet.model.network import node_text
from fsspnet.model.records import NodeRecord
from fsspnet.model.regions import nodes_text
from fsspnet.store.summary import Summary
from fsspnet.views.columns import COLUMNS, clip, flowing_table, table
from fsspnet.views.text import printable

_MANY_NODES: Final = 20
_MOST_TIMES: Final = 10
_MOST_FAULTS: Final = 3
_LONGEST_NAME: Final = 18
_MAP_ROWS: Final = 50
_UNFIRED, _LATER = ".", "+"
_TAKEN_FOR_MORE_THAN_TEXT: Final = re.compile(
    r"\s*[-=+@\uff0d\uff1d\uff0b\uff20]|\(?\d+,[\d,]+\)?$"
)


def node_table(nodes: Sequence[NodeRecord], *, full: bool = False) -> Iterator[str]:
    header = ["node", "woke at", "fired at", "worker", "frames out", "words in", "words out"]
    header += ["frames in", ""] if full else [""]
    rows = [_node_row(node, full) for node in nodes]
    if any(node.label for node in nodes):
        header.insert(1, "label")
        for row, node in zip(rows, nodes, strict=True):
            row.insert(1, node.label if full else clip(node.label or "", _LONGEST_NAME))
    lines = table(header, rows)
    return lines if full else (clip(line, COLUMNS) for line in lines)


def _node_row(node: NodeRecord, full: bool) -> list[object]:
    counts: list[int | None] = [None] * 4
    if sums := node.traffic:
        counts = [sums.frames_sent, sums.words_received, sums.words_sent, sums.frames_received]
    faults = node.faults if full else node.faults[:_MOST_FAULTS]
    notes = [f"stuck: {node.stuck}"] if node.stuck else []
    notes += [f"{fault.kind} at {fault.time}" for fault in faults]
    if len(faults) < len(node.faults):
        notes.append(f"{len(node.faults) - len(faults):,} more")
    name = node_text(node.node)
    return [
        name if full else clip(name, _LONGEST_NAME),
        node.woke_at,
        node.fired_at,
        node.worker,
        *(counts if full else counts[:-1]),
        "; ".join(notes),
    ]


def firing_summary(result: Summary) -> Iterator[str]:
    """Yield who fired when, unless the table of nodes is short enough to show that.

    A small grid whose cells did not all fire together also gets a map of the times.
    """
    volleys: dict[int | None, list[int]] = defaultdict(list)
    for cell, node in enumerate(result.nodes):
        volleys[node.fired_at].append(cell)
    mapped = len(volleys) > 1 and _fits_a_map(result.network.shape)
    if len(result.nodes) <= _MANY_NODES and not mapped:
        return
    times = sorted(filter(None, volleys))
    groups = [
        (mark, str(time), volleys[time])
        for mark, time in zip(ascii_lowercase, times[:_MOST_TIMES], strict=False)
    ]
    if later := times[_MOST_TIMES:]:
        span = f"{later[0]}..{later[-1]}" if later[1:] else str(later[0])
        groups.append((_LATER, span, sorted(cell for time in later for cell in volleys[time])))
    if None in volleys:
        groups.append((_UNFIRED, "not fired", volleys[None]))
    rows = [("mark", "fired at", "nodes", "which")] + [
        (mark, when, f"{len(cells):,}", nodes_text(result.network, cells))
        for mark, when, cells in groups
    ]
    header, *body = rows if mapped else [row[1:] for row in rows]
    yield from flowing_table(header, body)
    yield ""
    if mapped:
        marks = {cell: mark for mark, _, cells in groups for cell in cells}
        yield from _map(result.network.shape, [marks[cell] for cell in range(result.cells)])


def _fits_a_map(shape: tuple[int, ...]) -> bool:
    return len(shape) > 1 and shape[-1] <= COLUMNS - 10 and prod(shape[:-1]) <= _MAP_ROWS


def _map(shape: tuple[int, ...], marks: list[str]) -> Iterator[str]:
    *_, rows, columns = shape
    gap = " " if 2 * columns <= COLUMNS - 10 else ""
    for row, first in enumerate(range(0, len(marks), columns)):
        if len(shape) > 2 and row % rows == 0:
            yield f"layer {row // rows}"
        yield f"row {row % rows:<3} {gap.join(marks[first : first + columns])}"
    yield ""


def csv_lines(header: Sequence[str], records: Iterable[dict[str, Any]]) -> Iterator[str]:
    """Yield the header, and then a line of CSV for each record."""
    yield ",".join(header)
    line = io.StringIO()
    # Text is always quoted, since some spreadsheets split at a semicolon.
    writer = csv.writer(line, quoting=csv.QUOTE_NONNUMERIC, lineterminator="")
    for record in records:
        writer.writerow([_csv_cell(record.get(key)) for key in header])
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def _csv_cell(value: object) -> object:
    """Return a value in a form that a spreadsheet will not take for a formula or a number.

    Coordinates are written as JSON, since a spreadsheet reads both 2,5 and (2,5) as numbers.
    """
    if isinstance(value, str):
        text = printable(value)
        return f"'{text}" if _TAKEN_FOR_MORE_THAN_TEXT.match(text) else text
    return json.dumps(value) if isinstance(value, tuple | list | dict) else value
