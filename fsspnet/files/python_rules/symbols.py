"""The Python values that the flags for the roles may mean, and the names of states in a table."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum
from itertools import count
from typing import Final, NamedTuple

from fsspnet.tables.read.vocabulary import role_named
from fsspnet.tables.table import RIGHT_BORDER

_WRITABLE: Final = re.compile(r"(?!.*->)[\w<>-][\w.'+<>-]{0,39}|[*.+@$!^~]")
"""The names that a plain list can hold, since no notation for a rule has a use for them."""


class Role(NamedTuple):
    """What the user gave for one role."""

    spelling: str
    """The state's name in the table, so that the same flag suits the table and the code."""
    value: Hashable
    """The value as it was given, which from a flag is always a string."""


@dataclass(frozen=True)
class Meaning:
    """One way to take the flags."""

    roles: Mapping[str, Role]

    def __str__(self) -> str:
        return ", ".join(f"{role} {given.value!r}" for role, given in self.roles.items())

    def values(self, *roles: str) -> list[Hashable]:
        """Return the values of those of these roles that were given."""
        return [self.roles[role].value for role in roles if role in self.roles]

    def mismatch(self, symbols: Sequence[Hashable]) -> str | None:
        """Return a message if a symbol is spelt like a role's value, and yet is not equal to it."""
        of_role = dict(self.roles.values())
        for symbol in symbols:
            if _name(symbol) in of_role and symbol not in of_role.values():
                return (
                    f"the rules have the state {symbol!r}, but the flags are taken to mean "
                    f"{of_role[_name(symbol)]!r}. Name a constant of the file, as in "
                    "--general GENERAL."
                )
        return None

    def names(self, symbols: Sequence[Hashable]) -> dict[Hashable, str]:
        """Return a name for each symbol: its own if a table can hold that, and else a new one."""
        names = {given.value: given.spelling for given in self.roles.values()}
        others = sorted((one for one in symbols if one not in names), key=repr)
        taken = set(names.values())
        wanted = taken | set(map(_name, others))
        fresh = (f"S{number}" for number in count(1) if f"S{number}" not in wanted)
        for symbol in others:
            name = _name(symbol)
            names[symbol] = name if _WRITABLE.fullmatch(name) and name not in taken else next(fresh)
            taken.add(names[symbol])
        return names


def _name(symbol: object) -> str:
    return str(symbol.name if isinstance(symbol, Enum) else symbol)


def meanings_of(
    roles: Mapping[str, Role], symbols: Sequence[Hashable], namespace: Mapping[str, object]
) -> list[Meaning]:
    """Return the different ways to take the flags, with the likeliest first.

    `symbols` are the values that a mapping lists, and `namespace` has the code's global names.
    """
    listed = _by_spelling(symbols)
    roles = _with_both_borders(roles, listed)
    spellings = {given.spelling for role, given in roles.items() if "border" not in role}
    constants = {
        name: value
        for name, value in namespace.items()
        if isinstance(value, Hashable) and not callable(value)
    }
    sure = {name: value for name, value in constants.items() if role_named(name)} | listed
    numbers = dict(_numbers([given.spelling for given in roles.values()]))
    kinds = [*map(_by_spelling, _enums(namespace, roles)), constants]
    meanings: list[Meaning] = []
    for kind in [*(numbers | kind for kind in kinds if spellings <= kind.keys()), numbers, {}]:
        known = {"None": None} | kind | sure
        meaning = Meaning({role: _meant(given, known, listed) for role, given in roles.items()})
        if meaning not in meanings:
            meanings.append(meaning)
    return meanings


def _meant(given: Role, known: Mapping[str, Hashable], listed: Mapping[str, Hashable]) -> Role:
    """Return the role with its value. One that was given as more than text is taken as it is."""
    is_text = type(given.value) is str or given.spelling in listed
    return given._replace(value=known.get(given.spelling, given.value)) if is_text else given


def _with_both_borders(roles: Mapping[str, Role], listed: Mapping[str, object]) -> dict[str, Role]:
    """Return the roles, with a border such as `<,>` split into those of the two ends."""
    spelling = roles["border"].spelling if "border" in roles else ""
    ends = [part.strip() for part in spelling.split(",")]
    if len(ends) != 2 or not all(ends) or spelling in listed:
        return dict(roles)
    return {**roles, "border": Role(ends[0], ends[0]), RIGHT_BORDER: Role(ends[1], ends[1])}


def _by_spelling(symbols: Sequence[Hashable]) -> dict[str, Hashable]:
    """Return the symbols under each spelling. An enum's member has three: S.G, G and its value."""
    members = [symbol for symbol in symbols if isinstance(symbol, Enum)]
    spelt: dict[str, Hashable] = {str(member.value): member for member in members}
    spelt |= {f"{type(member).__name__}.{member.name}": member for member in members}
    return spelt | {_name(symbol): symbol for symbol in symbols}


def _numbers(spellings: Sequence[str]) -> Iterator[tuple[str, Hashable]]:
    for spelling in spellings:
        if re.fullmatch(r"-?\d+(\.\d+)?", spelling):
            with suppress(ValueError):  # Python refuses a number with thousands of digits.
                yield spelling, float(spelling) if "." in spelling else int(spelling)


def _enums(namespace: Mapping[str, object], roles: Mapping[str, Role]) -> list[list[Enum]]:
    """Return the members of each enum that the code names, or of which a member was given."""
    values = [*(given.value for given in roles.values()), *namespace.values()]
    kinds = dict.fromkeys(value if isinstance(value, type) else type(value) for value in values)
    return [list(kind) for kind in kinds if issubclass(kind, Enum)]
