"""Reading a rule table in any of the layouts people keep them in, told apart by content."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Final, TypeAlias

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.network import Start
from fsspnet.tables.read import golly, matrices, programs, rule_lists, sl1
from fsspnet.tables.read.declarations import declared_in_comments
from fsspnet.tables.read.matrices import typeset
from fsspnet.tables.read.oversize import refuse_if_too_large
from fsspnet.tables.read.source import TableSource
from fsspnet.tables.table import ROLES, Table, too_many_rules

Reader: TypeAlias = Callable[[TableSource], list[Table] | None]
"""Gives None for a file that is not in its layout."""


# Each is asked in turn. What none of them knows is taken for a list of rules.
_READERS: Final[list[Reader]] = [
    golly.read,
    programs.read,
    matrices.read,
]


def read_tables(source: TableSource) -> list[Table]:
    """Every table in the file, with its rules in the order left, self, right."""
    with _collector_paused():
        refuse_if_too_large(source.text)
        if (tables := typeset.read(source)) is None:
            tables = _read_by_likeness(source)
    if not tables or not all(map(len, tables)):
        raise InputError("holds no rules. A rule is a line of: left self right next.")
    if sum(map(len, tables)) > limits.RULES:
        raise too_many_rules()
    return tables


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
    for read in _READERS:
        if (tables := read(source)) is not None:
            for table in tables:
                _take_from_comments(table, source)
            return tables
    return sl1.read(source) or rule_lists.read(source)


def _take_from_comments(table: Table, source: TableSource) -> None:
    """A program's comment may use a constant's name, which its reader has looked up already."""
    for key, declared in declared_in_comments(source.text, frozenset(table.symbols)).items():
        if key in ROLES and (declared.value in table.symbols or key not in table.roles):
            table.roles[key] = declared.value
        elif key == "start":
            table.start = Start(declared.value)
