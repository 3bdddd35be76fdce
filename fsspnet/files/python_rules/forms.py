"""The forms that rules may have in Python, each turned into one way to look a rule up."""

import inspect
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any, Final, NamedTuple, TypeAlias

from fsspnet.model import limits
from fsspnet.model.errors import InputError, KeyName
from fsspnet.tables.read.vocabulary import STANDARD_ORDER, Order, order_named
from fsspnet.tables.table import too_many_rules

Arguments: TypeAlias = tuple[Hashable, ...]
"""The three values of a neighbourhood, in the order in which the user's rules take them."""

_FORMS: Final = "a function of (left, self, right), a mapping or a nested list"
_PACKED: Final = 0
"""The width of a key that holds the three states as the letters of one string."""


class RuleLookup(NamedTuple):
    """The user's rules, whatever their form."""

    name: str
    order: Order
    ask: Callable[..., object] | None
    """The user's code, which takes `Arguments`. It is None if `entries` has all the rules."""
    entries: Mapping[Arguments, Hashable]
    doubts: Sequence[str] = ()

    @property
    def symbols(self) -> list[Hashable]:
        """The values that the entries mention."""
        return list(dict.fromkeys(chain(*self.entries, self.entries.values())))


def lookup_of(name: str, value: object, order: Order | None) -> RuleLookup:
    """Return how to look a rule up in the value. Raise InputError if it has no known form."""
    if _is_container(value):
        return _from_container(name, value, order)
    if not callable(value) or isinstance(value, type):
        kind = "class" if isinstance(value, type) else type(value).__name__
        raise InputError(f"{name} must be {_FORMS}, not a {kind}.")
    named = order_named(_parameters(name, value)[:3])
    doubts = []
    if order is None and named not in (None, STANDARD_ORDER):
        doubts.append(
            f"it is called with (left, self, right), but its parameters are named otherwise. "
            f"If they are right, give --order {','.join(named or ())}."
        )
    return RuleLookup(name, order or STANDARD_ORDER, value, {}, doubts)


def _parameters(name: str, function: Callable[..., object]) -> list[str]:
    """Return the names of the function's parameters. Raise InputError unless it takes three."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # A compiled function may have no signature.
        return []
    try:
        signature.bind(*STANDARD_ORDER)
    except TypeError:
        raise InputError(
            f"{name} takes ({', '.join(signature.parameters)}), but must be {_FORMS}."
        ) from None
    return list(signature.parameters)


def _is_container(value: object) -> bool:
    return isinstance(value, Mapping | list | tuple) or getattr(value, "ndim", 0) > 0


def _from_container(name: str, container: Any, order: Order | None) -> RuleLookup:
    """Return the lookup of a mapping or a list, whose keys may be spread over several levels."""
    if not isinstance(container, Mapping) and all(map(_is_row, container)):
        return RuleLookup(name, order or STANDARD_ORDER, None, _from_rows(name, container))
    levels: list[object] = []
    found = list(islice(_entries(name, container, (), (), levels), limits.RULES + 1))
    if len(found) > limits.RULES:
        raise too_many_rules()
    shapes = {shape for shape, _, _ in found} or {(3,)}
    if len(shapes) > 1:
        raise InputError(f"{name} has keys of several shapes. Give a function that reads it.")
    [shape] = shapes
    if 2 in shape and order is None:
        raise InputError(
            f"{name} is indexed by a state and a pair. Say which is which with ",
            KeyName("order"),
            ", as in self,left,right.",
        )
    entries = {cells: as_state(name, cells, result) for _, cells, result in found}
    if not any(isinstance(level, Mapping) for level in levels):
        entries = _indices_only(name, entries)
    entries = {cells: result for cells, result in entries.items() if result is not None}
    ask = _asker(container, shape) if any(map(_may_fall_back, levels)) else None
    return RuleLookup(name, order or STANDARD_ORDER, ask, entries)


def _entries(
    name: str, held: Any, shape: tuple[int, ...], cells: Arguments, levels: list[object]
) -> Iterator[tuple[tuple[int, ...], Arguments, object]]:
    """Yield the widths of each entry's keys, its three states and its result.

    Each container on the way is added to `levels`.
    """
    if len(cells) == 3:
        yield shape, cells, held
    elif len(cells) < 3 and _is_container(held):
        levels.append(held)
        for key, inner in held.items() if isinstance(held, Mapping) else enumerate(held):
            if isinstance(key, str) and len(key) == 3 and not cells and not _is_container(inner):
                yield (_PACKED,), tuple(key), inner
            else:
                parts = key if isinstance(key, tuple) and len(key) > 1 else (key,)
                yield from _entries(name, inner, (*shape, len(parts)), (*cells, *parts), levels)
    elif held is not None:
        raise InputError(
            f"{name} must be indexed by three states, but has an entry at {list(cells)!r:.80}. "
            "Give a function that reads it."
        )


def _is_row(row: Any) -> bool:
    return isinstance(row, list | tuple) and len(row) == 4 and not any(map(_is_container, row))


def _from_rows(name: str, rows: Sequence[Sequence[object]]) -> dict[Arguments, Hashable]:
    """Return the rules in rows of four states. Raise InputError if two of them disagree."""
    entries: dict[Arguments, Hashable] = {}
    for row in rows:
        *cells, result = (as_state(name, tuple(row[:3]), value) for value in row)
        if result is not None and entries.setdefault(tuple(cells), result) != result:
            raise InputError(f"{name} has two different rules for {tuple(cells)!r}. Keep one.")
    return entries


def _indices_only(name: str, entries: dict[Arguments, Any]) -> dict[Arguments, Hashable]:
    """Return a nested list's entries, less the negative ones, which mark a missing rule."""
    for cells, result in entries.items():
        if result is not None and not hasattr(result, "__index__"):
            raise InputError(
                f"{name} has {result!r:.40} at {list(cells)}, but a list's states are its "
                "indices. Give a function that reads it."
            )
    return {cells: to for cells, to in entries.items() if to is not None and to.__index__() >= 0}


def as_state(name: str, cells: tuple[object, ...], result: object) -> Hashable:
    """Return what the rules give for these cells. Raise InputError if it cannot be a state."""
    try:
        hash(result)
    except TypeError:
        raise InputError(
            f"{name} gives a {type(result).__name__} for {cells!r:.80}, but a state must be a "
            "string, a number or a member of an enum."
        ) from None
    return result


def _may_fall_back(level: object) -> bool:
    """Tell whether a container may answer for a key that it does not list."""
    is_plain = isinstance(level, dict) and type(level).__getitem__ is dict.__getitem__
    return isinstance(level, Mapping) and (hasattr(level, "__missing__") or not is_plain)


def _asker(container: Any, shape: tuple[int, ...]) -> Callable[..., object]:
    """Return a function that indexes the container as a program would, and leaves it unchanged."""

    def ask(*cells: Any) -> object:
        held, rest = container, iter(cells)
        for width in shape:
            parts = tuple(islice(rest, width or 3))
            key = "".join(map(str, parts)) if width == _PACKED else parts if width > 1 else parts[0]
            if type(held) is defaultdict and held.default_factory and key not in held:
                held = held.default_factory()
            elif not _may_fall_back(held) and isinstance(held, dict) and key not in held:
                return None
            else:
                held = held[key]
        return held

    return ask
