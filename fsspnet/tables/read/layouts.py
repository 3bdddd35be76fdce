"""Choosing the reader for a file, by the layout's name or else by what the text looks like."""

import re
from collections.abc import Callable
from itertools import islice
from typing import Final, TypeAlias

from fsspnet.model import limits
from fsspnet.model.collector import collector_paused
from fsspnet.model.errors import InputError, suggest
from fsspnet.tables.read import golly, lists, matrices, programs, sl1
from fsspnet.tables.read.matrices import typeset
from fsspnet.tables.read.source import LAYOUTS, TableSource
from fsspnet.tables.read.transcript import Transcript, apply_declarations
from fsspnet.tables.table import Table, too_many_rules

_LayoutReader: TypeAlias = Callable[[TableSource], list[Transcript] | None]
"""A reader returns None for a file that is not in its layout."""

_READERS: Final[list[tuple[list[str], _LayoutReader]]] = [
    (["matrices"], typeset.read),
    (["golly"], golly.read),
    (["program"], programs.read),
    (["matrices"], matrices.read),
    (["sl1"], sl1.read),
    (["list", "flat"], lists.read),
]
"""They are asked in this order. The last takes any text, and names the line that is no rule."""

_SIGNS: Final = {
    "golly": "it has no @TABLE or @TREE, and none of their settings",
    "matrices": "it does not begin with a row of states that has labelled rows under it",
    "sl1": "it does not begin with the line SL1rule",
}
"""What a file lacks if one of these readers declines it. The others raise their own errors."""


def read_tables(source: TableSource) -> list[Table]:
    """Return every table in the file, with its rules in the order left, self, right.

    Raises InputError if the file is past a limit, is not in the layout that the source names, or
    has a line that is not understood.
    """
    with collector_paused():
        _check_lines(source.text)
        tables = [apply_declarations(found, source.unheeded) for found in _transcripts(source)]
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


def _transcripts(source: TableSource) -> list[Transcript]:
    """Return what the first reader that knows the file makes of it."""
    if source.layout is not None and source.layout not in LAYOUTS:
        raise InputError(f"there is no layout {source.layout!r}. {suggest(source.layout, LAYOUTS)}")
    for layouts, read in _READERS:
        if source.layout in (None, *layouts) and (found := read(source)) is not None:
            return found
    if source.layout == "words":
        raise InputError("is said to send words, but this needs rules of left, self, right, next.")
    raise InputError(f"is not in the layout {source.layout}: {_SIGNS[str(source.layout)]}.")
