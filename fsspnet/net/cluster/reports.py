"""A worker's report of a tick as it is sent, and the flags that sum it up."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Final

from fsspnet.model.records import Entry, Event, Happening, Report, palette
from fsspnet.net.cluster.exchange import CHANGED, FIRED, STUCK
from fsspnet.net.link import decode, encode

_ROWS_IN_A_MESSAGE: Final = 10_000
_FLAGS: Final = {Happening.FIRED: FIRED, Happening.STUCK: STUCK}


def flags_of(report: Report) -> int:
    """Return the flags that say whether any cell of the report changed, fired or got stuck."""
    flags = CHANGED if report.changed else 0
    for event in report.events:
        flags |= _FLAGS.get(event.what, 0)
    return flags


def may_end_the_run(flags: int) -> bool:
    """Tell whether a cell fired or got stuck, or none changed.

    Workers pause after such a tick. Whether the run has really ended is for the coordinator's
    records to decide.
    """
    return flags & (CHANGED | FIRED | STUCK) != CHANGED


def in_pieces(rows: Sequence[object]) -> Iterator[Sequence[object]]:
    """Cut the rows into pieces, since a row for each cell could be too much for one message."""
    for start in range(0, len(rows), _ROWS_IN_A_MESSAGE):
        yield rows[start : start + _ROWS_IN_A_MESSAGE]


def report_fields(report: Report) -> tuple[object, ...]:
    """Return a report as plain data, which `read_report` turns back.

    Most cells have the same few entries, so each is sent once, with an index for each cell.
    """
    if not report.entries:
        return report.time, report.events, report.changed, (), ()
    distinct, indices = palette(report.entries)
    entries = [(*_with_words(entry, encode), entry.names) for entry in distinct]
    return report.time, report.events, report.changed, entries, indices


def read_report(time: int, events: Any, changed: bool, entries: Any, indices: Any) -> Report:
    """Return the report that `report_fields` took apart."""
    distinct = [_with_words(Entry(*fields), decode).named(names) for *fields, names in entries]
    return Report(
        time,
        [Event(cell, Happening(what), detail) for cell, what, detail in events],
        changed,
        [distinct[index] for index in indices],
    )


def _with_words(entry: Entry, convert: Callable[[Any], Any]) -> Entry:
    """Return the entry with each word converted.

    Words are sent as frames, since they may be too wide for msgpack's integers.
    """
    received, sent = (
        tuple(None if word is None else convert(word) for word in words)
        for words in (entry.received, entry.sent)
    )
    return Entry(entry.state, entry.role, received, sent)
