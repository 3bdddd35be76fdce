"""Holding a table to what its file declares."""

import logging
import re
from collections.abc import Container, Sequence

from fsspnet.model.errors import InputError
from fsspnet.model.network import Start
from fsspnet.tables.read.declarations import Declaration, declared_in_comments
from fsspnet.tables.read.source import STANDARD_ORDER, Order, TableSource
from fsspnet.tables.table import ROLES, Rule, Table, Variable

_log = logging.getLogger(__name__)


def apply_declarations(table: Table, declared: dict[str, Declaration], written: int) -> None:
    table.roles |= {role: declared[role].value for role in ROLES if role in declared}
    if start := declared.get("start"):
        table.start = Start(start.value)
    if (states := declared.get("states")) and _states_held(table) > int(states.value):
        _miscounted(states, f"the rules have {_states_held(table)}")
    if (rules := declared.get("rules")) and rules.value not in (str(written), str(len(table))):
        _miscounted(rules, f"{written} follow")
    if default := declared.get("default"):
        if default.value not in table.symbols:
            raise InputError(f"line {default.line}: the default {default.value!r} is no state.")
        last = max(rule.line for rule in table)
        table.add(make_rule("???", default.value, max(default.line, last + 1)))


def _miscounted(count: Declaration, found: str) -> None:
    message = f"line {count.line}: promises {count.value[:20]} {count.key}, but {found}."
    if count.sure:
        raise InputError(message)
    _log.warning(message)


def _states_held(table: Table) -> int:
    """Not every author counts the border, so only what a cell enters or leaves counts."""
    changes = [(rule.pattern[1], rule.result) for rule in table if rule.result != rule.pattern[1]]
    held = {term for change in changes for term in change if isinstance(term, str)}
    return len(held - {table.roles.get("border")})


def add_implied_rules(table: Table, source: TableSource) -> None:
    """Only `default: Q` counts, since a program's `otherwise Q` is likely about other code."""
    declared = declared_in_comments(source.text, frozenset(table.symbols))
    if (wildcard := declared.get("wildcard")) and wildcard.value in table.symbols:
        raise InputError(f"line {wildcard.line}: no wildcard can be declared in this layout.")
    default = declared.get("default")
    if default and re.search(r"(?i)default( state)? ?[:=]", dict(source.lines)[default.line]):
        apply_declarations(table, {"default": default}, len(table))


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
