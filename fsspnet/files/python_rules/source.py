"""Rules in Python, which are run and tabulated once, when their table is first needed."""

import logging
import sys
from collections.abc import Iterator, Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from fsspnet.files.automata import load_name
from fsspnet.files.python_rules.forms import RuleLookup, lookup_of
from fsspnet.files.python_rules.rule_list import rule_list
from fsspnet.files.python_rules.symbols import Role, meanings_of
from fsspnet.files.python_rules.tabulation import Tabulation
from fsspnet.model.errors import InputError, KeyName
from fsspnet.tables.read.vocabulary import Order
from fsspnet.tables.table import ROLES

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class PythonRules:
    """A name in a Python file, or an object, with the keys that say how to tabulate it."""

    name: str
    file: Path | None = None
    """The file that defines the name, or None if the object itself was given as `value`."""
    value: object = None
    roles: Mapping[str, Role] = field(default_factory=dict)
    order: Order | None = None
    warnings: list[str] = field(default_factory=list, init=False)
    """The doubts about the rules, once they have been tabulated."""
    has_gaps: bool = field(default=False, init=False)
    """Whether they proved to be plain entries, with no code that answers for a missing one."""

    def __str__(self) -> str:
        return f"{self.file}:{self.name}" if self.file else f"<{self.name} object>"

    @property
    def reference(self) -> str:
        """The name, after the absolute path of the file if there is one."""
        return f"{self.file.resolve()}:{self.name}" if self.file else str(self)

    def text(self) -> str:
        """Return the rules as a plain list. Raise InputError if they cannot be tabulated."""
        if isinstance(self._outcome, InputError):
            raise self._outcome
        return self._outcome

    @cached_property
    def _outcome(self) -> str | InputError:
        """The text or the refusal. Both are kept, so that the user's file runs only once."""
        try:
            if self.file is None:
                return self._tabulated(self.value, getattr(self.value, "__globals__", {}))
            with redirect_stdout(sys.stderr):
                return self._tabulated(*load_name(self.reference))
        except InputError as error:
            return error

    def _tabulated(self, value: object, namespace: Mapping[str, object]) -> str:
        name = f"{self.name} in {self.file.name}" if self.file else self.name
        lookup = lookup_of(name, value, self.order)
        missing = [role for role in ROLES if role not in self.roles]
        if missing and not lookup.symbols:
            asked = [part for role in missing for part in (", ", KeyName(role))][1:]
            raise InputError(f"{name} does not list its states. Give ", *asked, ".")
        table, *rivals = self._tabulations(lookup, namespace)
        if not table.rules:
            raise InputError(table.why_empty())
        doubts = (*lookup.doubts, *table.doubts(), *_rival_meanings(table, rivals))
        self.warnings, self.has_gaps = [f"{self}: {doubt}" for doubt in doubts], lookup.ask is None
        for warning in self.warnings:
            _log.warning(warning)
        return rule_list(table)

    def _tabulations(self, lookup: RuleLookup, namespace: Mapping[str, object]) -> list[Tabulation]:
        """Return a table for each meaning of the flags, with the one that fits the code first.

        A flag is text, so `--general 1` may mean a number, a string or a member of an enum. Given
        values of the wrong type, a function gives no rule, or never gives the firing state.
        """
        tables, mismatches, refusals = [], [], []
        for meaning in meanings_of(self.roles, lookup.symbols, namespace):
            try:
                table = Tabulation(lookup, meaning)
            except InputError as error:
                refusals.append(error)
                continue
            table.check_purity()  # Each is checked, since a function may misbehave only at first.
            if mismatch := meaning.mismatch(list(table.names)):
                mismatches.append(InputError(mismatch))
            else:
                tables.append(table)
        if refusals and not any(table.fires for table in tables):
            raise refusals[0]
        if mismatches and not any(table.rules for table in tables):
            raise mismatches[0]
        return sorted(tables, key=lambda table: (table.fires, len(table.rules)), reverse=True)


def _rival_meanings(table: Tabulation, rivals: list[Tabulation]) -> Iterator[str]:
    """Yield a warning if the flags, taken in another way, give other rules that also fire."""
    for rival in rivals:
        if rival.fires and rival.named_rules() != table.named_rules():
            yield (
                f"the flags are taken to mean {table.meaning}, but could mean {rival.meaning}. "
                "To be sure, name the file's constants, as in --border BORDER."
            )
            return
