"""The settled table as a run keeps it, so that a replay does not depend on a reader's guesses.

The JSON has every rule in the order left, self, right, next and line, with null for a wildcard:

    {"format": 1, "source": {"sha256": "9f2c...", "order": ["self", "left", "right"]},
     "number": null, "layout": "list", "general": "G", "quiescent": "L", "firing": "F",
     "borders": ["*", "*"], "general_end": "one", ..., "rules": [["*", "G", "L", "A", 7], ...]}

A Golly rule and a table that sends words state their rules in a fixed grammar, and Golly's may be
far too many to list. Of those it keeps the layout and what was settled, and the rules are taken
from the text by that layout's reader alone.
"""

import json
from collections.abc import Container, Mapping
from typing import Any, Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.model.network import Start
from fsspnet.tables.read.source import TableSource
from fsspnet.tables.settled import SettledTable
from fsspnet.tables.table import Declaration, Rule, Table, Variable
from fsspnet.tables.words import WordTable

_FORMAT: Final = 1
_WILDCARD: Final = Variable("?")


class KeptTable(NamedTuple):
    """A settled table, with what it was settled from."""

    table: SettledTable | WordTable
    source: Mapping[str, object]
    """The digest of the text, and the keys that said how to read it. It holds only for those."""
    number: int | None = None
    """Which table of the file it is, if the file has several."""


def kept_text(kept: KeptTable) -> str:
    """Return the JSON from which `read_kept` builds the same table."""
    saved = {"format": _FORMAT, "source": kept.source, "number": kept.number}
    table = kept.table
    fields = {"layout": "words"} if isinstance(table, WordTable) else _fields_of(table)
    return json.dumps(saved | fields) + "\n"


def _fields_of(table: SettledTable) -> dict[str, object]:
    rules = table.rules
    fields: dict[str, object] = {
        "layout": rules.layout,
        "general": table.general,
        "quiescent": table.quiescent,
        "firing": table.firing,
        "borders": table.borders,
        "general_end": table.general_end,
        "start": rules.start,
        "declared": rules.roles,
        "colours": rules.colours,
        "positional": rules.positional,
        "symbols": list(rules.symbols),
        "order": rules.order,
        "facts": [fact[:4] for fact in rules.declared.values()],
        "passed_over": rules.passed_over,
        "warnings": rules.warnings,
    }
    if rules.layout != "golly":
        fields["rules"] = [
            [*(term if isinstance(term, str) else None for term in pattern), result, line]
            for pattern, result, line in rules
        ]
    return fields


def read_kept(saved_text: str, source: Mapping[str, object], text: str) -> KeptTable | None:
    """Return the kept table, or None if it was settled from another source than this `text`.

    Raise InputError if the JSON is damaged, or is of a later format.
    """
    try:
        saved = json.loads(saved_text)
        if saved["format"] != _FORMAT:
            raise ValueError(f"its format is {saved['format']!r}, and not {_FORMAT}")
        if dict(saved["source"]) != source:
            return None
        number = None if saved["number"] is None else int(saved["number"])
        return KeptTable(_table_from(saved, text), source, number)
    except (InputError, ValueError, LookupError, TypeError, OverflowError, RecursionError) as error:
        problem = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(
            f"is damaged ({problem}). Delete it, and the table will be read from its text again."
        ) from error


def _table_from(saved: dict[str, Any], text: str) -> SettledTable | WordTable:
    if saved["layout"] == "words":
        from fsspnet.tables.read.words import read_word_table

        return read_word_table(text)
    left, right = map(str, saved["borders"])
    if saved["layout"] == "golly":
        from fsspnet.tables.read.layouts import read_tables  # The readers are slow to load.

        [rules] = read_tables(TableSource(text, border=left, layout="golly"))
        _symbol(left, rules.symbols)
    else:
        rules = _listed_rules(saved)
    rules.start = _end(saved["start"])
    rules.roles, rules.colours = _names(saved["declared"]), _names(saved["colours"])
    _restore_reading(rules, saved)
    general, rest, firing = (
        _symbol(saved[role], rules.symbols) for role in ("general", "quiescent", "firing")
    )
    if len({general, rest, firing}) < 3:
        raise ValueError("one symbol has two roles")
    return SettledTable(rules, general, rest, firing, (left, right), _end(saved["general_end"]))


def _restore_reading(table: Table, saved: dict[str, Any]) -> None:
    """Tell the table how it was read. An older file has no order, and of the facts no lines."""
    stated = table.roles | ({"start": table.start} if table.start else {})
    facts = saved.get("facts", [(key, value, 0, True) for key, value in stated.items()])
    table.declared = {
        str(key): Declaration(str(key), str(value), int(line), bool(sure))
        for key, value, line, sure in facts
    }
    table.order = tuple(map(str, saved.get("order", ())))
    table.passed_over = list(map(int, saved.get("passed_over", ())))
    table.warnings = list(map(str, saved.get("warnings", ())))


def _listed_rules(saved: dict[str, Any]) -> Table:
    table = Table(layout=str(saved["layout"]), positional=bool(saved["positional"]))
    table.declare(*map(str, saved["symbols"]))
    known, rules = table.symbols, []
    for left, own, right, result, line in saved["rules"]:
        terms = (_WILDCARD if term is None else _symbol(term, known) for term in (left, own, right))
        rules.append(Rule(tuple(terms), _symbol(result, known), int(line)))
    table.extend(rules)
    return table


def _symbol(saved: Any, symbols: Container[str]) -> str:
    if saved not in symbols:
        raise ValueError(f"{saved!r} is not one of its symbols")
    return str(saved)


def _names(saved: Any) -> dict[str, str]:
    return {str(key): str(value) for key, value in dict(saved).items()}


def _end(saved: Any) -> Start | None:
    return None if saved is None else Start(saved)
