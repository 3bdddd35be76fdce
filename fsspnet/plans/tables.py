"""From a scenario's rule table to a solution."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from fsspnet.files.scenario import Scenario
from fsspnet.model.errors import InputError, KeyName, blame
from fsspnet.model.network import Start, Topology
from fsspnet.solutions.solution import Solution
from fsspnet.tables.automaton import table_solution
from fsspnet.tables.kept import KeptTable
from fsspnet.tables.prose import (
    GUESSABLE,
    SIZES_TRIED,
    guesses_to_drop,
    sizes_passed,
    without_wrong_end,
)
from fsspnet.tables.read.source import TableSource
from fsspnet.tables.roles import strays
from fsspnet.tables.settled import SettledTable, settle
from fsspnet.tables.table import ROLES, Table
from fsspnet.tables.words import BORDER_MARK, WordTable, word_solution

_MOST_WARNINGS = 3


@lru_cache(maxsize=16)  # A file is asked for each of its tables, and for a hint in six orders.
def _read_once(source: TableSource) -> list[Table]:
    from fsspnet.tables.read.layouts import read_tables  # Most runs need none of the readers.

    return read_tables(source)


def word_table_in(scenario: Scenario) -> WordTable | None:
    """Return the scenario's table if it is one that sends words, and otherwise None."""
    if scenario.rules is None:
        return None
    if kept := scenario.kept_table:
        return kept.table if isinstance(kept.table, WordTable) else None
    from fsspnet.tables.read.words import read_word_table, sends_words

    with blame(str(scenario.rules)):
        text = scenario.rules.text
        return read_word_table(text) if sends_words(text, scenario.layout) else None


def tables_in(scenario: Scenario) -> list[Table]:
    """Return every table in the scenario's file, unsettled. Refuse one that sends words."""
    if scenario.rules is None:
        return []
    if word_table_in(scenario):
        raise InputError(
            f"{scenario.rules}: is a table that sends words, and this needs one of left, self, "
            "right and next. For a line, `fsspnet export --format table` writes that."
        )
    if (kept := scenario.kept_table) and isinstance(kept.table, SettledTable) and not kept.number:
        return [kept.table.rules]
    with blame(str(scenario.rules)):
        try:
            return _read(scenario)
        except InputError as refusal:
            if plain := _read_plainly(scenario, refusal):
                return plain
            raise


def _read(scenario: Scenario, unheeded: Iterable[str] = ()) -> list[Table]:
    assert scenario.rules is not None
    flags = scenario.order, scenario.border, scenario.layout
    tables = _read_once(TableSource(scenario.rules.text, *flags, frozenset(unheeded)))
    return [replace(table, has_lines=False) for table in tables] if scenario.rules.code else tables


def _read_plainly(scenario: Scenario, refusal: InputError) -> list[Table]:
    """Return a refused file's tables if the first works once prose is passed over, or else none."""
    if not str(refusal).startswith("line "):  # No prose is at fault, so spare a second reading.
        return []
    with suppress(InputError):
        tables = list(map(copy, _read(scenario, GUESSABLE)))
        if sizes_passed(settle(tables[0], _given_roles(scenario))):
            doubt = f"its prose is not followed, since that would refuse it: {refusal}"
            for table in tables:
                table.warnings = [*table.warnings, doubt]
            return tables
    return []


def _given_roles(scenario: Scenario) -> dict[str, str]:
    return {role: symbol for role in ROLES if (symbol := getattr(scenario, role)) is not None}


def settled_table(scenario: Scenario, *, partial: bool = False) -> tuple[SettledTable, int | None]:
    """Return the table that is meant, and its number if the file holds several.

    A table that a run has kept is taken as it is. `partial` is as for `settle`.
    """
    if (kept := scenario.kept_table) and isinstance(kept.table, SettledTable):
        return kept.table, kept.number
    tables = tables_in(scenario)
    if (scenario.table is None and len(tables) > 1) or (scenario.table or 1) > len(tables):
        raise InputError(
            f"{scenario.rules}: holds {len(tables):,} table(s). Pick one with ",
            KeyName("table"),
            f" 1 to {len(tables)}; `fsspnet verify` can check them all.",
        )
    number = scenario.table if tables[1:] else None
    with blame(table_name(scenario.rules, number)):
        table = _best_reading(scenario, tables)
        settled = settle(table, _given_roles(scenario), partial=partial)
        return settled if partial else without_wrong_end(settled), number


def _best_reading(scenario: Scenario, tables: list[Table]) -> Table:
    """Return the table that is meant, without any guess from prose that keeps it from working."""
    at = (scenario.table or 1) - 1
    best, choices = tables[at], list(guesses_to_drop(tables[at]))
    if not choices:
        return best
    passed = frozenset[int]()
    with suppress(InputError):
        passed = sizes_passed(settle(best, _given_roles(scenario)))
    for dropped in choices if passed < SIZES_TRIED else ():
        with suppress(InputError):
            others = _read(scenario, dropped)
            if len(others) != len(tables):
                continue
            if (more := sizes_passed(settle(others[at], _given_roles(scenario)))) > passed:
                best, passed = copy(others[at]), more
                best.passed_over = sorted({*best.passed_over, *dropped.values()})
    return best


class ChosenTable(NamedTuple):
    """A settled table, with the file that it came from."""

    table: SettledTable
    path: Path
    number: int | None
    """Which table of the file it is, if the file holds several."""


def chosen_table(scenario: Scenario, *, partial: bool = False) -> ChosenTable | None:
    """Return the scenario's settled table, or None if it has none. `partial` is as for `settle`."""
    if scenario.rules is None:
        return None
    table, number = settled_table(scenario, partial=partial)
    return ChosenTable(table, scenario.rules.path, number)


def file_and_number(scenario: Scenario) -> tuple[str, int]:
    """Return the file of the scenario's table, and the table's number in it, counting from 1."""
    return str(scenario.rules), scenario.table or 1


def table_name(file: object, number: int | None) -> str:
    """Return what titles and errors call this table of this file."""
    return f"{file}, table {number}" if number else str(file)


def with_table_kept(scenario: Scenario) -> Scenario:
    """Return the scenario with its table settled, so that saving or sending it includes that."""
    if scenario.rules is None or scenario.automaton is not None:  # Giving both is refused later.
        return scenario
    words = word_table_in(scenario)
    table, number = (words, None) if words else settled_table(scenario)
    kept = KeptTable(table, scenario.table_source(), number)
    return replace(scenario, rules=replace(scenario.rules, kept=kept))


def with_first_table_alone(scenario: Scenario) -> Scenario:
    """Cut the file's later tables off, if the first is meant and reads the same without them."""
    if scenario.rules is None or scenario.table != 1:
        return scenario
    with suppress(InputError):
        tables = tables_in(scenario)
        last = max(rule.line for rule in tables[0]) if tables[1:] else 0
        text = "\n".join(scenario.rules.text.split("\n", last)[:last])
        alone = replace(scenario, rules=replace(scenario.rules, text=text))
        if text != scenario.rules.text and tables_in(alone) == tables[:1]:
            return alone
    return scenario


def keys_overruled(scenario: Scenario) -> list[str]:
    """Return the keys that the table's file contradicts.

    When one set of flags serves many files, they only fill what each leaves open, and these go. A
    guess overrules a flag only if the table lacks the flag's symbol.
    """
    with suppress(InputError):  # The file is refused when its turn comes.
        if word_table_in(scenario):
            return [*ROLES, "order", "table"]
        for table in tables_in(scenario)[(scenario.table or 1) - 1 :][:1]:
            return [
                role
                for role, given in _given_roles(scenario).items()
                if table.roles.get(role, given) != given
                and (table.declares(role) or table.aliases.get(given, given) not in table.symbols)
            ]
    return []


def each_table(scenario: Scenario, *, among_files: bool) -> list[tuple[Scenario, dict[str, Any]]]:
    """Return a scenario for each table that is meant, with the keys that were changed for it."""
    count = 1
    with suppress(InputError):  # The file is refused when its turn comes.
        count = len(tables_in(scenario))
    choices: list[dict[str, Any]] = [{}]
    if count > 1 and not scenario.table:
        choices = [{"table": number} for number in range(1, count + 1)]
    if among_files:
        for keys in choices:
            keys |= dict.fromkeys(keys_overruled(replace(scenario, **keys)))
    return [(replace(scenario, **keys), keys) for keys in choices]


def from_table(
    scenario: Scenario, topology: Topology, start: Start
) -> tuple[Solution, SettledTable | WordTable]:
    """Return the scenario's table as a solution for this network, and as it was settled."""
    assert scenario.rules is not None
    path, as_is = Path(str(scenario.rules)), bool(scenario.as_is)  # It may end in :NAME.
    if words := word_table_in(scenario):
        with blame(str(path)):
            _check_flags_fit(scenario, words)
            return word_solution(path.name, words, topology, start, as_is), words
    table, number = settled_table(scenario)
    with blame(table_name(path, number)):
        return table_solution(table_name(path.name, number), table, topology, start, as_is), table


def warnings_about(path: Path | None, table: SettledTable) -> Iterator[str]:
    """Yield the doubts about the reading, and the first few symbols that no rule produces."""
    yield from (f"{path}: {warning}" for warning in table.rules.warnings)
    for symbol, line in islice(strays(table.rules, table.roles).items(), _MOST_WARNINGS):
        rule = table.rules.rule_on(line)
        yield f"{path}: {rule} reads {symbol!r}, which no rule produces. A typo?"


def _check_flags_fit(scenario: Scenario, table: WordTable) -> None:
    """Refuse a flag that contradicts a table that sends words, which leaves nothing open."""
    if scenario.order is not None:
        raise InputError(
            "sends words, so its columns have one order. Leave out ", KeyName("order"), "."
        )
    if scenario.table not in (None, 1):
        raise InputError("holds one table. Leave out ", KeyName("table"), ".")
    symbols = table.general[0], table.quiescent, table.firing, BORDER_MARK
    for role, symbol in zip(ROLES, symbols, strict=True):
        if (given := getattr(scenario, role)) not in (None, symbol):
            raise InputError(f"has {role} {symbol}, not {given}. Leave out ", KeyName(role), ".")
