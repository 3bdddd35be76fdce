"""Reading a rule table in any of the layouts people keep them in, told apart by content."""

import gc
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Final, TypeAlias

from fsspnet.model import limits
from fsspnet.model.errors import InputError, suggest
from fsspnet.model.network import Start
from fsspnet.tables.read import golly, lists, matrices, programs, sl1
from fsspnet.tables.read.declarations import declared_in_comments
from fsspnet.tables.read.matrices import typeset
from fsspnet.tables.read.source import LAYOUTS, TableSource
from fsspnet.tables.table import ROLES, Table, too_many_rules

_LayoutReader: TypeAlias = Callable[[TableSource], list[Table] | None]
"""Gives None for a file that is not in its layout."""


# Each is asked in turn. What none of them knows is taken for a list of rules.
_READERS: Final[list[tuple[str, _LayoutReader]]] = [
    ("matrices", typeset.read),
    ("golly", golly.read),
    ("program", programs.read),
    ("matrices", matrices.read),
    ("sl1", sl1.read),
]


def read_tables(source: TableSource) -> list[Table]:
    """Every table in the file, with its rules in the order left, self, right."""
    with _collector_paused():
        _check_lines(source.text)
        tables = _read_by_likeness(source)
    if not tables or not all(map(len, tables)):
        raise InputError("holds no rules. A rule is a line of: left self right next.")
    if sum(map(len, tables)) > limits.RULES:
        raise too_many_rules()
    return tables


def _check_lines(text: str) -> None:
    """Refuse a file with too many lines that are not blank, before anything is made of them."""
    if text.count("\n") >= limits.TABLE_LINES:
        written = re.finditer(r"\S.*", text)
        if next(islice(written, limits.TABLE_LINES, None), None):
            raise InputError(f"has more than the limit of {limits.TABLE_LINES:,} lines.")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of tuples and no cycles. Searching them would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _read_by_likeness(source: TableSource) -> list[Table]:
    for layout, read in _READERS:
        if source.layout in (None, layout) and (tables := read(source)) is not None:
            for table in tables:
                table.layout = layout
                if read not in (typeset.read, sl1.read):
                    _take_from_comments(table, source)
            return tables
    if source.layout in (None, "list", "flat"):
        return lists.read(source)
    if source.layout not in LAYOUTS:
        raise InputError(f"there is no layout {source.layout!r}. {suggest(source.layout, LAYOUTS)}")
    raise InputError(f"is not in the layout {source.layout}.")


def _take_from_comments(table: Table, source: TableSource) -> None:
    """A program's comment may use a constant's name, which its reader has looked up already."""
    for key, declared in declared_in_comments(source.text, frozenset(table.symbols)).items():
        if key in ROLES and (declared.value in table.symbols or key not in table.roles):
            table.roles[key] = declared.value
        elif key == "start":
            table.start = Start(declared.value)
