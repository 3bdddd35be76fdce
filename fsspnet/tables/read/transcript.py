"""What a reader returns, and the one function that turns it into a finished table.

A reader only writes down what its file says: the rules, and each declaration with its line. What
a declaration then does, and which of two wins, is decided here, and so is the same in any layout.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from fsspnet.model.errors import InputError
from fsspnet.model.network import Start
from fsspnet.tables.read.declarations import declared_in_comments, heeded, settle
from fsspnet.tables.read.source import StatedOrder, TableSource
from fsspnet.tables.read.vocabulary import STANDARD_ORDER, Order
from fsspnet.tables.table import ROLES, Declaration, Rule, Table, Variable


@dataclass
class Transcript:
    """One table as its file gives it."""

    layout: str
    table: Table
    """The rules and the symbols. No declaration has been applied to it."""
    order: StatedOrder
    declarations: list[Declaration] = field(default_factory=list)
    presumed: list[Declaration] = field(default_factory=list)
    """What holds unless a later entry or `declarations` say otherwise, as Golly's border does."""
    written: int = 0
    """How many rules a list gives, counting repeats."""
    warnings: list[str] = field(default_factory=list)
    """Doubts about this reading. Each is a sentence that begins `line N: ` if it has a line."""
    filled: Declaration | None = None
    """A program's own default, which is already written out among the rules."""


def apply_declarations(transcript: Transcript, unheeded: Container[str] = ()) -> Table:
    """Return the transcript's table, with its roles, start and default set and its counts checked.

    Nothing is guessed from prose for the `unheeded` keys. Raises InputError if two declarations
    contradict each other, or one contradicts the rules.
    """
    table, order = transcript.table, transcript.order
    declared = heeded(transcript.presumed, unheeded)
    for key, fact in heeded(settle(transcript.declarations).values(), unheeded).items():
        if fact.sure or not (key in declared and declared[key].sure):
            declared[key] = fact
    if order.line:
        declared["order"] = Declaration("order", ",".join(order.order), order.line, order.sure)
    table.layout, table.order, table.declared = transcript.layout, order.order, declared
    table.roles = {role: declared[role].value for role in ROLES if role in declared}
    if start := declared.get("start"):
        table.start = Start(start.value)
    table.warnings += [*transcript.warnings, *_doubts_about_wildcards(table)]
    _check_counts(table, transcript.written or len(table))
    if default := declared.get("default"):
        _apply_default(table, default)
    if transcript.filled and not table.declares("default"):
        declared["default"] = transcript.filled
    return table


def _apply_default(table: Table, default: Declaration) -> None:
    """Add the default as the last rule. Prose gives none, as it could only hide a missing rule."""
    if not default.sure:
        table.passed_over.append(default.line)
    elif default.value not in table.symbols:
        raise InputError(f"line {default.line}: the default {default.value!r} is no state.")
    else:
        last = max((rule.line for rule in table), default=0)
        table.add(make_rule("???", default.value, max(default.line, last + 1)))


def _doubts_about_wildcards(table: Table) -> Iterator[str]:
    if (wildcard := table.declared.get("wildcard")) and not wildcard.sure:
        yield (
            f"line {wildcard.line}: {wildcard.value} is guessed to be the wildcard. "
            f"To declare it, write `wildcard: {wildcard.value}`."
        )
    if hidden := list(table.hidden_rules()):
        line, wildcard_line = hidden[0]
        more = f", and {len(hidden) - 1:,} more like it" if hidden[1:] else ""
        yield (
            f"line {wildcard_line}: its wildcard hides the rule on line {line}{more}, since "
            "the first rule that matches wins. Put the rules with wildcards last."
        )


def _check_counts(table: Table, written: int) -> None:
    if (states := table.declared.get("states")) and _states_held(table) > int(states.value):
        _miscounted(table, states, f"the rules have {_states_held(table)}")
    if (rules := table.declared.get("rules")) and rules.value not in map(
        str, (written, len(table))
    ):
        _miscounted(table, rules, f"{written} follow")


def _miscounted(table: Table, count: Declaration, found: str) -> None:
    """Refuse a wrong count, or only warn of it if it stands in a comment."""
    message = f"line {count.line}: promises {count.value[:20]} {count.key}, but {found}."
    if count.sure:
        raise InputError(message)
    table.warnings.append(message)


def _states_held(table: Table) -> int:
    """Count the states that cells enter or leave, since not every author counts the border."""
    changes = [(rule.pattern[1], rule.result) for rule in table if rule.result != rule.pattern[1]]
    held = {term for change in changes for term in change if isinstance(term, str)}
    return len(held - {table.roles.get("border")})


def from_comments(
    source: TableSource, table: Table, presumed: Iterable[Declaration] = ()
) -> list[Declaration]:
    """Return what the comments of a program, of matrices or of a Golly rule declare.

    Such comments are often about other things than the table. So counts are passed over. A role
    that is `presumed` yields only to a symbol of the table, since a comment may call the same state
    by the name of a constant.

    Raises InputError for a wildcard, which these layouts cannot honour.
    """
    found, known = [], {declaration.key for declaration in presumed}
    for key, declared in declared_in_comments(source.text, frozenset(table.symbols)).items():
        is_symbol = declared.value in table.symbols
        if key == "start" or (key in ROLES and (is_symbol or key not in known)):
            found.append(declared)
        elif table.keeps_unmatched:  # Golly has its own default, and variables for wildcards.
            continue
        elif key == "wildcard" and is_symbol and declared.sure:
            raise InputError(f"line {declared.line}: no wildcard can be declared in this layout.")
        elif key == "default":
            found.append(declared)
    return found


def make_rule(
    inputs: Sequence[str],
    result: str,
    line: int,
    order: Order = STANDARD_ORDER,
    wildcards: Container[str] = ("?",),
) -> Rule:
    """Return the rule whose three inputs are given in `order`. A wildcard matches any symbol."""
    if result in wildcards:
        raise InputError(f"line {line}: the next state cannot be the wildcard.")
    if order == STANDARD_ORDER and not any(map(wildcards.__contains__, inputs)):
        return Rule(tuple(inputs), result, line)
    cells = {column: inputs[order.index(column)] for column in STANDARD_ORDER}
    pattern = (Variable(column) if cell in wildcards else cell for column, cell in cells.items())
    return Rule(tuple(pattern), result, line)
