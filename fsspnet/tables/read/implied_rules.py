"""The rules that a comment adds to a program's table, or to a set of matrices."""

import re

from fsspnet.model.errors import InputError
from fsspnet.tables.read.declarations import declared_in_comments
from fsspnet.tables.read.declared import apply_declarations
from fsspnet.tables.read.source import TableSource
from fsspnet.tables.table import Table


def add_implied_rules(table: Table, source: TableSource) -> None:
    """Only `default: Q` counts, since a program's `otherwise Q` is likely about other code."""
    declared = declared_in_comments(source.text, frozenset(table.symbols))
    if (wildcard := declared.get("wildcard")) and wildcard.value in table.symbols:
        raise InputError(f"line {wildcard.line}: no wildcard can be declared in this layout.")
    default = declared.get("default")
    if default and re.search(r"(?i)default( state)? ?[:=]", dict(source.lines)[default.line]):
        apply_declarations(table, {"default": default}, len(table))
