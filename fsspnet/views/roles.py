"""How a role is shown: its name, its meaning, its letter and its colour.

The terminal, the pictures and the page all ask a `RoleLegend`, so that they agree. Every run
imports this module, which therefore needs no numpy.
"""

import re
import string
from collections.abc import Mapping
from typing import Final

from fsspnet.model.glossary import BUILT_IN_ROLES, RunSource, Term, role_term
from fsspnet.model.records import Entry
from fsspnet.views.colours import OTHER, PARTLY_FIRED, Legend

NO_LETTER: Final = "+"
"""The letter of every role that appears once all others are taken."""
_FIXED_LETTERS: Final = {"latent": ".", "idle": "_", "firing": "F", "crashed": "@"}
_BOTH_WAYS: Final = "x"
"""The terminal's mark for words sent both ways, which no role may take."""
_RELAYING, _RELAYING_LETTER = "relaying", "~"
_COMPOSED_LABEL: Final = re.compile(r"\w+\(.*\)")
_LONGEST_ROLE_AS_SYMBOL: Final = 3
_MEANINGS: Final = {
    OTHER: "has a role for which no colour was left",
    PARTLY_FIRED: "stands for several cells, of which only some have fired",
}


class RoleLegend(Legend):
    """The roles of one run, each given a letter and a colour when it is first met.

    `table_symbols` holds the symbols that the user gave for the roles "latent" and "firing".
    """

    def __init__(
        self,
        source: RunSource,
        own_colours: Mapping[str, str],
        table_symbols: Mapping[str, str | None] | None = None,
    ) -> None:
        super().__init__(own_colours)
        self.source, self._table_symbols = source, table_symbols or {}
        self.letters: dict[str, str] = {}
        """What the terminal and the page write for each role, in order of appearance."""
        self.symbols: dict[str, str] = {}
        """What a picture writes for each role. It is empty text where the colour must do."""
        self._taken = {_BOTH_WAYS, *_FIXED_LETTERS.values()}

    def meet(self, entry: Entry) -> int:
        """Return the number of the entry's role, after adding the role if it is new."""
        if entry.role not in self.letters:
            self.letters[entry.role] = self._letter(entry)
            self.symbols[entry.role] = self._symbol(entry)
        return self.number(entry.role)

    def colour(self, role: str) -> str:
        return self.colours[self.number(role)]

    def term(self, role: str) -> Term:
        """Return the name by which a role is shown, and its meaning."""
        if role in _MEANINGS:
            return Term(role, _MEANINGS[role])
        return role_term(role, built_in=self.source.is_built_in)

    def term_of_letter(self, role: str) -> Term:
        """Return what explains the role's letter. A tilde is no symbol of the table that ran."""
        is_relaying = role == _RELAYING and self.letters[role] == _RELAYING_LETTER
        return BUILT_IN_ROLES[role] if is_relaying else self.term(role)

    def _letter(self, entry: Entry) -> str:
        """Return a table's own symbol, or else the first free letter of the role's name."""
        role = entry.role
        if self.source.is_table:
            # A cell that carries a table over to one-way links may hold none of its states.
            is_relaying = role == _RELAYING and entry.state != role
            return _RELAYING_LETTER if is_relaying else _table_symbol(entry)
        if role in _FIXED_LETTERS:
            return _FIXED_LETTERS[role]
        wishes = self.term(role).name + string.ascii_letters
        free = (c for c in wishes if c.isascii() and c.isalnum() and c not in self._taken)
        self._taken.add(letter := next(free, NO_LETTER))
        return letter

    def _symbol(self, entry: Entry) -> str:
        """Return a table's own symbol, or a user's role if it is short enough for a cell."""
        role = entry.role
        if not self.source.is_table:
            fits = len(role) <= _LONGEST_ROLE_AS_SYMBOL
            return role if fits and not self.source.is_built_in else ""
        if role in ("latent", "firing"):
            return str(self._table_symbols.get(role) or _table_symbol(entry))
        from_a_composition = role in BUILT_IN_ROLES and role != entry.state
        return "" if from_a_composition or role in ("crashed", "stuck") else role


def _table_symbol(entry: Entry) -> str:
    """Return the table's symbol for an entry.

    That is its role, except that the quiescent and firing symbols have the roles "latent" and
    "firing". Their label has the symbol, unless a composition has wrapped the state.
    """
    if entry.role not in _FIXED_LETTERS:
        return entry.role
    is_wrapped = entry.state in (entry.role, "latent") or _COMPOSED_LABEL.fullmatch(entry.state)
    return _FIXED_LETTERS[entry.role] if is_wrapped else entry.state
