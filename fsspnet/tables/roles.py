"""Settling a table's special symbols: from the flags, the file, or where only one can be meant.

The rules give most roles away. No cell enters or leaves the border, cells enter the firing state
and never leave it, the quiescent state stays as it is among its like, and the general wakes a
quiescent neighbour. A role is inferred only if exactly one symbol fits.
"""

from collections.abc import Iterable, Mapping
from itertools import islice, product
from typing import Final

from fsspnet.model.errors import InputError, suggest
from fsspnet.tables.table import RIGHT_BORDER, ROLES, Table, Variable

_MOST_LISTED: Final = 12
_MOST_TRIED: Final = 3


def settle_roles(table: Table, given: Mapping[str, str]) -> dict[str, str]:
    """Return the symbol for each role, and for RIGHT_BORDER too if the two ends differ.

    The roles that are `given` override the file's. Raises InputError if a symbol is not in the
    table or has two roles, or if a role stays open, in which case the message lists its candidates.
    """
    roles = _named_roles(table, given)
    for role, value in roles.items():
        symbols = _borders(table, value) if role == "border" else [value]
        for symbol in symbols:
            if symbol not in table.symbols and (role != "border" or value != table.roles.get(role)):
                mend = suggest(symbol, list(table.symbols)[:40])
                raise InputError(f"the {role} symbol {symbol!r} is not in the table. {mend}")
    states = [symbol for role, symbol in roles.items() if role != "border"]
    if len(set(states)) < len(states):
        stated = ", ".join(f"{role} {symbol!r}" for role, symbol in roles.items())
        raise InputError(f"one symbol cannot play two roles: {stated}.")

    search = _RoleSearch(table, roles)
    if open_roles := search.open_roles():
        asks = (f"--{role} ({search.listed(role)})" for role in open_roles)
        raise InputError(f"the file leaves its special symbols open. Give {', '.join(asks)}.")
    roles = {role: search.candidates[role][0] for role in ROLES}
    left, right = search.both_borders(roles["border"])
    return roles | {"border": left} | ({RIGHT_BORDER: right} if right != left else {})


def _named_roles(table: Table, given: Mapping[str, str]) -> dict[str, str]:
    """Return the roles that the user or the file names, less the guesses that these overrule."""
    named = table.roles | dict(given)
    roles = {role: table.aliases.get(name, name) for role, name in named.items()}
    states = roles.keys() - {"border"}  # The border may be a state that has another role.
    guessed = {role for role in states - given.keys() if not table.declares(role)}
    taken = {roles[role] for role in states - guessed}
    return {role: name for role, name in roles.items() if role not in guessed or name not in taken}


def _borders(table: Table, value: str) -> list[str]:
    """Return the one border symbol in the value, or the two in such as `<,>`."""
    pair = [part.strip() for part in value.split(",")]
    return [value] if value in table.symbols or len(pair) != 2 or not all(pair) else pair


class _RoleSearch:
    """Finds the symbols that may play each role, given those that may play the roles before it."""

    def __init__(self, table: Table, roles: Mapping[str, str]) -> None:
        self._table = table
        changes = [rule for rule in table if rule.result != rule.pattern[1]]
        self._produced = {rule.result for rule in changes}
        self._changing = {rule.pattern[1] for rule in changes}
        self._lefts, self._rights = ({rule.pattern[at] for rule in table} for at in (0, 2))
        self.candidates = {role: [symbol] for role, symbol in roles.items()}
        self._unsure: set[str] = set()
        """The roles whose candidates rest on a role that is open."""
        for role, find in (
            ("border", self._find_border),
            ("firing", self._find_firing),
            ("quiescent", self._find_quiescent),
            ("general", self._find_general),
        ):
            if role not in roles:
                self.candidates[role] = list(islice(find(), _MOST_LISTED + 1))

    def open_roles(self) -> list[str]:
        found = self.candidates.items()
        return [role for role, symbols in found if len(symbols) != 1 or role in self._unsure]

    def listed(self, role: str) -> str:
        """Return the role's candidates as text for a message."""
        symbols = self.candidates[role] or self._free()
        if role == "border" and not self.candidates[role]:  # One number may serve for both.
            symbols = [*dict.fromkeys([*self.candidates["firing"], *symbols])]
        more = " or ..." if symbols[_MOST_LISTED:] else ""
        return " or ".join(symbols[:_MOST_LISTED]) + more or "no symbol is left"

    def both_borders(self, value: str) -> tuple[str, str]:
        """Return the borders of the left and the right end, where the value may name only one."""
        borders = _borders(self._table, value)
        left, right = borders[0], borders[-1]
        if left != right and (self._table.keeps_unmatched or self._table.dimensions > 1):
            raise InputError("a Golly rule has only one border. Give one symbol with --border.")
        if left != right and self._only_on(right, "left") and self._only_on(left, "right"):
            raise InputError(f"the left border comes first. Give --border '{right},{left}'.")
        if left == right and not self._table.keeps_unmatched:  # A file may name one of two.
            for pair in self._pairs([*self._unchanging(self._free()), left]):
                if left in pair:
                    return pair
        return left, right

    def _free(self) -> list[str]:
        """Return the symbols without a role. A border that changes is a state, and may have one."""
        taken = set()
        for role, symbols in self.candidates.items():
            if len(symbols) == 1 and role != "border":
                taken.add(symbols[0])
            elif len(symbols) == 1:
                taken |= set(_borders(self._table, symbols[0])) - self._changing
        return [symbol for symbol in self._table.symbols if symbol not in taken]

    def _unchanging(self, symbols: Iterable[str]) -> list[str]:
        return [s for s in symbols if s not in self._produced and s not in self._changing]

    def _only_on(self, symbol: str, side: str) -> bool:
        here, there = (self._lefts, self._rights)[:: 1 if side == "left" else -1]
        has_wildcard = any(isinstance(term, Variable) for term in there)
        return symbol in here and symbol not in there and not has_wildcard

    def _pairs(self, symbols: list[str]) -> list[tuple[str, str]]:
        """Return two symbols as a pair if one is only on the left, and the other on the right."""
        pairs = [(symbols[0], symbols[1]), (symbols[1], symbols[0])] if len(symbols) == 2 else []
        return [(a, b) for a, b in pairs if self._only_on(a, "left") and self._only_on(b, "right")]

    def _find_border(self) -> list[str]:
        free = self._free()
        if self._table.keeps_unmatched:  # Golly surrounds a pattern with state 0.
            return [symbol for symbol in free if symbol == "0" and symbol not in self._changing]
        found = self._unchanging(free)
        return [",".join(pair) for pair in self._pairs(found)] or found

    def _find_firing(self) -> list[str]:
        """Return the states that cells enter and never leave, or else a border that is one."""
        final = self._produced - self._changing
        borders = [symbol for symbol in self.candidates["border"] if symbol in final]
        return [symbol for symbol in self._free() if symbol in final] or borders

    def _tried_borders(self, role: str) -> list[tuple[str, str]]:
        """Return the borders to try for this role, which is unsure unless the border is settled."""
        if len(self.candidates["border"]) != 1:
            self._unsure.add(role)
        values = self.candidates["border"][:_MOST_TRIED] or list(self._table.symbols)[::-1]
        return [self.both_borders(value) for value in values[:_MOST_LISTED]]

    def _find_quiescent(self) -> list[str]:
        """Return the symbols that rest beside both borders, or failing that, beside one."""
        table, at_both, at_one = self._table, dict[str, None](), dict[str, None]()
        for (left, right), own in product(self._tried_borders("quiescent"), self._free()):
            if table.next_in_row(own, own, own, border=left) == own:
                ends = [(left, own, own), (own, own, right)]
                stays = [table.next_in_row(*end, border=left) in (own, None) for end in ends]
                if all(stays) and not (left in self._produced and left in self._changing):
                    at_both[own] = None
                if any(stays):
                    at_one[own] = None
        return list(at_both or at_one)

    def _find_general(self) -> Iterable[str]:
        rests = self.candidates["quiescent"]
        if len(rests) != 1:
            self._unsure.add("general")
        settings = list(product(self._tried_borders("general"), rests[:_MOST_TRIED]))
        if len(free := self._free()) == 1:
            return free
        return (
            symbol
            for symbol in free
            if any(
                self._table.can_start(symbol, rest, border, way)
                for borders, rest in settings
                for border, way in zip(borders, (1, -1), strict=True)
                if symbol != rest
            )
        )


def strays(table: Table, roles: Mapping[str, str]) -> dict[str, int]:
    """Return the likely typos, each with its line: symbols that rules read but no cell can hold."""
    results = [rule.result for rule in table]
    if table.positional or any(isinstance(result, Variable) for result in results):
        return {}
    possible, found = {*results, *roles.values()}, dict[str, int]()
    for rule in table:
        for term in rule.pattern:
            if isinstance(term, str) and term not in possible:
                found.setdefault(term, rule.line)
    return found
