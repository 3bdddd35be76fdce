"""One rule, from the symbols that a file gives for it."""

import re
from collections.abc import Container, Sequence
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.tables.read.fields import Row
from fsspnet.tables.read.source import STANDARD_ORDER, Order
from fsspnet.tables.table import Rule, Variable

_RULE_NUMBER: Final = re.compile(r"[rR#]?\d+[.:)]?")


def make_rule(
    inputs: Sequence[str],
    result: str,
    line: int,
    order: Order = STANDARD_ORDER,
    wildcards: Container[str] = ("?",),
) -> Rule:
    """The rule whose three inputs are given in `order`. A wildcard matches any symbol."""
    if result in wildcards:
        raise InputError(f"line {line}: the next state cannot be the wildcard.")
    if order == STANDARD_ORDER and not any(map(wildcards.__contains__, inputs)):
        return Rule(tuple(inputs), result, line)
    cells = {column: inputs[order.index(column)] for column in STANDARD_ORDER}
    pattern = (Variable(column) if cell in wildcards else cell for column, cell in cells.items())
    return Rule(tuple(pattern), result, line)


def are_numbered(rows: Sequence[Row]) -> bool:
    """Whether the rows have five fields for each rule, of which the first is its own number."""
    if any(len(row.fields) % 5 for row in rows):
        return False
    numbers = [number for row in rows for number in row.fields[::5]]
    return len(set(numbers)) == len(numbers) > 1 and all(map(_RULE_NUMBER.fullmatch, numbers))
