"""The table that is to be repaired: a rule for each neighbourhood, and the text it is saved as."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count, product
from typing import Final, NamedTuple

from fsspnet.design.finished import plain_lines, text_of
from fsspnet.design.repair.runs import Edits
from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.network import Start
from fsspnet.tables.read.layouts import read_tables
from fsspnet.tables.read.source import TableSource
from fsspnet.tables.settled import SettledTable, Triple
from fsspnet.tables.table import Variable

_BORDER: Final = "*"


class WrittenRule(NamedTuple):
    """What the file gives for one neighbourhood."""

    result: str
    line: int
    """The line that says so, or 0 if none does, as when a Golly rule leaves a cell as it is."""
    shared: bool
    """Whether the line has wildcards or variables, and so may serve other neighbourhoods too."""


class FaultyTable:
    """A settled table with its wildcards spelt out, so that each rule can be edited alone."""

    def __init__(self, table: SettledTable) -> None:
        self.table = table
        for border in table.borders:
            if border not in table.mere_borders:
                raise InputError(
                    f"the border {border!r} is also a state, so one rule serves both. "
                    "To repair the table, give the border a symbol of its own."
                )
        self.entries = dict(self._read_entries())
        implied = dict.fromkeys(table.idle, WrittenRule(table.quiescent, 0, False))
        self.rules = implied | self.entries
        """The file's entries, and the rules by which a cell with no entry stays quiescent."""
        self._names = self._choose_names()

    def other_results(self, cells: Triple) -> list[str]:
        """Return every state but the one that the table gives for this neighbourhood."""
        rule = self.rules.get(cells)
        return [state for state in self.table.states if rule is None or state != rule.result]

    def _read_entries(self) -> Iterator[tuple[Triple, WrittenRule]]:
        """Yield the rule for each neighbourhood that a line can have."""
        table, (left, right) = self.table.rules, self.table.borders
        terms = (term for rule in table for term in rule.pattern)
        if not table.keeps_unmatched and not any(isinstance(term, Variable) for term in terms):
            for rule in table:
                west, own, east = map(str, rule.pattern)
                is_misplaced = left != right and (west == right or east == left)
                if own not in self.table.borders and not is_misplaced:
                    yield (west, own, east), WrittenRule(str(rule.result), rule.line, False)
            return
        live = [state for state in self.table.states if state != self.table.firing]
        if len(live) * (len(live) + 1) ** 2 > limits.RULES:
            raise InputError(
                f"with its wildcards spelt out, it may have over {limits.RULES:,} rules. "
                "Repair what `fsspnet export` makes of it."
            )
        for cells in product([left, *live], live, [*live, right]):
            if found := table.match(self.table.around(cells)):
                yield cells, WrittenRule(*found, shared=not table.has(cells))

    def text(self, edits: Edits, title: str) -> str:
        """Return the table with these rules replaced or added, in the layout of `export`."""
        return self._text(self._names, edits, title)

    def _text(self, names: Mapping[str, str], edits: Edits, title: str) -> str:
        rules = {cells: entry.result for cells, entry in self.entries.items()} | dict(edits)
        ranked = [
            *self.table.borders,
            self.table.quiescent,
            self.table.general,
            self.table.firing,
            *self.table.states,
        ]
        rank = {symbol: at for at, symbol in enumerate(dict.fromkeys(ranked))}
        ordered = sorted(rules, key=lambda cells: (rank[cells[1]], rank[cells[0]], rank[cells[2]]))
        rows = ([names[symbol] for symbol in (*cells, rules[cells])] for cells in ordered)
        roles = {role: names[symbol] for role, symbol in self.table.roles.items()}
        heading, *lines = plain_lines(rows, roles, title)
        start = self.table.rules.start
        notes = [f"# start: {start}"] if start in (Start.LAST, Start.ENDS) else []
        notes += [f"# State {new} was written {old!r}." for old, new in self.renamed(names).items()]
        return text_of([heading, *notes, *lines])

    def renamed(self, names: Mapping[str, str] | None = None) -> dict[str, str]:
        """Return the new name of each state whose own name a plain table cannot hold."""
        names = names or self._names
        return {state: names[state] for state in self.table.states if names[state] != state}

    def _choose_names(self) -> dict[str, str]:
        """Return each symbol's name. Punctuation is kept if the table reads back the same."""
        names = {state: state for state in self.table.states} | dict.fromkeys(
            self.table.borders, _BORDER
        )
        odd = [state for state in self.table.states if not re.fullmatch(r"\w+", state)]
        if not odd or (_BORDER not in odd and self._reads_back(names)):
            return names
        fresh = (f"S{number}" for number in count(1) if f"S{number}" not in names)
        return names | dict(zip(odd, fresh, strict=False))

    def _reads_back(self, names: Mapping[str, str]) -> bool:
        meant = {
            (tuple(names[symbol] for symbol in cells), names[entry.result])
            for cells, entry in self.entries.items()
        }
        with suppress(InputError):
            table, *others = read_tables(TableSource(self._text(names, (), "A trial")))
            same_roles = all(names[self.table.roles[r]] == name for r, name in table.roles.items())
            return not others and same_roles and {rule[:2] for rule in table} == meant
        return False
