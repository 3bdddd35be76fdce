"""Finite sets of states: when two states are the same, and the number and bytes of each.

Python's == will not do. It equates 1 with True, two named tuples with the same items, and two
IntEnums with the same value, all of which a step can tell apart.

A domain numbers its values from 0 to size - 1. That one packing proves an automaton finite, and
turns a state into a word that means the same in every process.
"""

import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from enum import Enum
from itertools import accumulate
from types import NoneType, UnionType
from typing import (
    Annotated,
    Any,
    Final,
    Literal,
    TypeVar,
    TypeVarTuple,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)
from zlib import crc32

from fsspnet.model.errors import InputError, RunError

_FIELD_NAMES: dict[type, tuple[str, ...] | None] = {}
_MOST_RECENT: Final = 1 << 13
_CHECKSUM_BYTES: Final = 4


def state_key(value: object) -> Hashable:
    """Return a cache's key for a state. Equal keys mean equal types and values throughout."""
    kind = type(value)
    if kind is int or kind is str or kind is NoneType:
        return value
    if kind is bool or isinstance(value, Enum):
        return kind, value
    if isinstance(value, tuple):
        return kind, *map(state_key, value)
    if (names := field_names(kind)) is not None:
        return kind, *[state_key(getattr(value, name)) for name in names]
    if isinstance(value, frozenset):
        return type(value), frozenset(map(state_key, value))
    text = None if kind.__repr__ is object.__repr__ else repr(value)  # 0.0 is not -0.0
    return kind, value if isinstance(value, Hashable) else None, text


def field_names(record: type) -> tuple[str, ...] | None:
    """Return the fields of a dataclass or a named tuple, or None for any other type."""
    if record not in _FIELD_NAMES:
        if dataclasses.is_dataclass(record):
            _FIELD_NAMES[record] = tuple(field.name for field in dataclasses.fields(record))
        else:
            _FIELD_NAMES[record] = getattr(record, "_fields", None)
    return _FIELD_NAMES[record]


class Domain(ABC):
    """A finite set of immutable values, each with a number."""

    size: int
    frozen = True
    """Whether no value can be changed in place."""

    @abstractmethod
    def index(self, value: object, exact: bool) -> int | None:
        """Return the number of `value`, or None. Unless `exact`, True may pass for 1, and so on."""

    @abstractmethod
    def unpack(self, number: int) -> Any:
        """Return the value that has this number."""

    def admits(self, kind: type) -> bool:
        """Tell whether a value may have this type, so that a union can skip the other parts."""
        return True

    def pack(self, value: object) -> int:
        """Return the number of `value` or of an equal one. Raise ValueError if there is none."""
        number = self.index(value, exact=True)
        if number is None:
            number = self.index(value, exact=False)
        if number is None:
            raise ValueError(f"{value!r} is outside its declared domain")
        return number

    def key(self, value: object) -> Hashable | None:
        """Return a cache's key for `value`, or None if it is not in the set.

        The key is the value's number, unless it only equals a member, as True equals 1.
        """
        number = self.index(value, exact=True)
        if number is None and value in self:
            return "like", state_key(value)
        return number

    def __contains__(self, value: object) -> bool:
        return self.index(value, exact=False) is not None

    @property
    def bits(self) -> int:
        return (self.size - 1).bit_length()


def one_of(*declarations: object) -> Domain:
    """Return the union of the declarations, numbered in the order given."""
    return _Alternatives([domain(declaration) for declaration in declarations])


def tuple_of(*declarations: object) -> Domain:
    """Return the domain of tuples with one value from each declaration."""
    return _Tuples(map(domain, declarations))


def tuples_up_to(longest: int, declaration: object) -> Domain:
    """Return the domain of tuples of at most `longest` values, such as one for each port."""
    return _Sequences(domain(declaration), longest)


def domain(declaration: Any, /, **fields: object) -> Domain:
    """Return the domain of an enum, bool, range or list, or of a record, tuple or union of such.

    A record is a frozen dataclass or a named tuple. `fields` declares those of its fields whose
    bounds are not in their annotations, as in `domain(Countdown, left=range(delay))`. A `type`
    alias stands for its value.

    Raise InputError if the declaration is not finite, or its values could be changed in place.
    """
    try:
        return _domain(_without_alias(declaration), fields)
    except RecursionError:
        raise InputError("a state that contains itself is not a finite set of states.") from None


def _without_alias(declaration: Any) -> Any:
    """Return what a `type` alias stands for, with its arguments put in, and anything else as it is.

    An alias is known by its class's name, since typing_extensions has a class of its own.
    """
    alias = get_origin(declaration) or declaration
    if type(alias).__name__ != "TypeAliasType":
        return declaration
    value, arguments = alias.__value__, get_args(declaration)
    if not arguments:
        return _without_alias(value)
    given, spare = {}, len(arguments) - len(alias.__type_params__)
    for parameter in alias.__type_params__:
        count = 1 + spare if isinstance(parameter, TypeVarTuple) else 1
        given[parameter], arguments = arguments[:count], arguments[count:]
    if isinstance(value, TypeVar):
        [value] = given.get(value) or [value]
    elif used := getattr(value, "__parameters__", ()):
        value = value[tuple(each for parameter in used for each in given.get(parameter, ()))]
    return _without_alias(value)


def _domain(declaration: Any, fields: dict[str, object]) -> Domain:
    origin, arguments = get_origin(declaration), get_args(declaration)
    if isinstance(declaration, Domain):
        return declaration
    if isinstance(declaration, range):
        return _Integers(declaration)
    if isinstance(declaration, list | tuple):
        return _Listed(declaration)
    if declaration in (None, NoneType):
        return _Listed([None])
    if declaration is bool:
        return _Listed([False, True])
    if origin is Literal:
        return _Listed(_literals(declaration))
    if origin is Annotated:
        return domain(arguments[1])
    if origin in (Union, UnionType):
        return one_of(*arguments)
    if origin is tuple and Ellipsis not in arguments:
        return tuple_of(*arguments)
    if isinstance(declaration, type) and issubclass(declaration, Enum):
        return _Listed(declaration)
    if isinstance(declaration, type) and (names := field_names(declaration)) is not None:
        if not getattr(declaration, "__hash__", None):
            name = declaration.__name__
            raise InputError(f"a state cannot change: declare {name} with @dataclass(frozen=True).")
        declared = get_type_hints(declaration, include_extras=True) | fields
        return _Records(declaration, {name: domain(declared.get(name)) for name in names})
    raise InputError(
        f"{declaration!r} is not a finite set of states. Use an enum, bool, a range, a list of "
        "names, Annotated[int, range(k)], or a frozen dataclass, tuple or union of these."
    )


def _literals(value: object) -> list[Hashable]:
    """Return the values of a Literal, which may list aliases of other Literals among them."""
    value = _without_alias(value)
    if get_origin(value) is not Literal:
        return [value]
    values = (each for part in get_args(value) for each in _literals(part))
    return list({state_key(each): each for each in values}.values())


def pack_state(states: Domain, state: Hashable) -> bytes | None:
    """Return the state's checksum and number, or None if those would not restore it exactly."""
    number = states.index(state, exact=True)
    if number is not None:
        with suppress(Exception):  # A user's record may not be built from its fields alone.
            if state_key(states.unpack(number)) == state_key(state):
                return _checksum(state) + number.to_bytes((number.bit_length() + 7) // 8)
    return None


def unpack_state(states: Domain, packed: bytes) -> Hashable:
    """Return the state that `pack_state` packed. Raise RunError if its number has changed.

    That happens to states that were listed from a set, whose order varies from process to process.
    """
    number = int.from_bytes(packed[_CHECKSUM_BYTES:])
    if number < states.size:
        state: Hashable = states.unpack(number)
        if _checksum(state) == packed[:_CHECKSUM_BYTES]:
            return state
    raise RunError(
        "the automaton's states are not numbered as they were at the checkpoint. "
        "Declare them in a fixed order"
    )


def _checksum(state: Hashable) -> bytes:
    return crc32(repr(state).encode(errors="backslashreplace")).to_bytes(_CHECKSUM_BYTES)


class _Listed(Domain):
    """Values that are listed one by one, and numbered in that order."""

    def __init__(self, values: Iterable[Hashable]) -> None:
        self._values = tuple(values)
        self._numbers = {value: number for number, value in enumerate(self._values)}
        self._exact = {state_key(value): number for number, value in enumerate(self._values)}
        self._types = {type(value) for value in self._values}
        self.size = len(self._values)
        simple = all(issubclass(kind, Enum | int | str | NoneType) for kind in self._types)
        self._plain = simple and len(self._types) == 1
        """Whether == is exact enough, which is quicker."""
        self.frozen = simple or all(map(_is_frozen, self._values))

    def admits(self, kind: type) -> bool:
        return kind in self._types

    def index(self, value: object, exact: bool) -> int | None:
        if type(value) not in self._types:
            return None
        if exact and not self._plain:
            return self._exact.get(state_key(value))
        return self._numbers.get(value)

    def unpack(self, number: int) -> Any:
        return self._values[number]


class _Integers(Domain):
    def __init__(self, span: range) -> None:
        self._span = span
        self.size = span.index(span[-1]) + 1 if span else 0  # len() stops at 63 bits

    def index(self, value: object, exact: bool) -> int | None:
        if type(value) is int:
            return self._span.index(value) if value in self._span else None
        if not exact and isinstance(value, int) and int(value) in self._span:
            return self._span.index(int(value))
        return None

    def unpack(self, number: int) -> Any:
        return self._span[number]


class _Tuples(Domain):
    """One value from each part, numbered in mixed radix."""

    def __init__(self, parts: Iterable[Domain]) -> None:
        self._parts = tuple(parts)
        self.size = math.prod(part.size for part in self._parts)
        self.frozen = all(part.frozen for part in self._parts)

    def index(self, value: object, exact: bool) -> int | None:
        if not isinstance(value, tuple) or len(value) != len(self._parts):
            return None
        if exact and type(value) is not tuple:
            return None
        number = 0
        for part, item in zip(self._parts, value, strict=False):
            digit = part.index(item, exact)
            if digit is None:
                return None
            number = number * part.size + digit
        return number

    def unpack(self, number: int) -> Any:
        items = []
        for part in reversed(self._parts):
            number, digit = divmod(number, part.size)
            items.append(part.unpack(digit))
        return tuple(reversed(items))


class _Sequences(Domain):
    """Tuples of any length up to `longest`, numbered from the shortest."""

    def __init__(self, item: Domain, longest: int) -> None:
        self._item, self._longest = item, longest
        base, self.frozen = item.size, item.frozen
        self.size = longest + 1 if base == 1 else (base ** (longest + 1) - 1) // (base - 1)

    def index(self, value: object, exact: bool) -> int | None:
        if not isinstance(value, tuple) or len(value) > self._longest:
            return None
        if exact and type(value) is not tuple:
            return None
        number = 0
        for item in value:
            digit = self._item.index(item, exact)
            if digit is None:
                return None
            number = number * self._item.size + digit + 1
        return number

    def unpack(self, number: int) -> Any:
        items = []
        while number:
            number, digit = divmod(number - 1, self._item.size)
            items.append(self._item.unpack(digit))
        return tuple(reversed(items))


class _Records(_Tuples):
    """The instances of a dataclass or named tuple, numbered as the tuples of their fields."""

    def __init__(self, record: type, fields: dict[str, Domain]) -> None:
        super().__init__(fields.values())
        self._record = record
        settings = getattr(record, "__dataclass_params__", None)
        self.frozen &= settings is None or settings.frozen
        self._names = tuple(fields)
        self._recent: dict[int, tuple[object, int]] = {}
        """Exact numbers by the value's identity, since a new state reuses parts of older ones."""

    def index(self, value: object, exact: bool) -> int | None:
        if type(value) is not self._record:
            return None
        if (known := self._recent.get(id(value))) and known[0] is value:
            return known[1]
        number = 0
        for name, part in zip(self._names, self._parts, strict=False):
            digit = part.index(getattr(value, name), exact)
            if digit is None:
                return None
            number = number * part.size + digit
        if exact and self.frozen:
            if len(self._recent) >= _MOST_RECENT:
                self._recent.clear()
            self._recent[id(value)] = value, number
        return number

    def admits(self, kind: type) -> bool:
        return kind is self._record

    def unpack(self, number: int) -> Any:
        return self._record(**dict(zip(self._names, super().unpack(number), strict=True)))


class _Alternatives(Domain):
    """A union, in which each option's numbers follow those of the option before."""

    def __init__(self, options: Sequence[Domain]) -> None:
        self._options: list[Domain] = []
        for option in options:  # Nested alternatives are numbered just as one list of them is.
            self._options += option._options if isinstance(option, _Alternatives) else [option]
        self.size = sum(option.size for option in options)
        self.frozen = all(option.frozen for option in options)
        self._by_type: dict[type, list[tuple[int, Domain]]] = {}

    def index(self, value: object, exact: bool) -> int | None:
        for offset, option in self._by_type.get(type(value)) or self._admitting(type(value)):
            number = option.index(value, exact)
            if number is not None:
                return offset + number
        return None

    def admits(self, kind: type) -> bool:
        return any(option.admits(kind) for option in self._options)

    def _admitting(self, kind: type) -> list[tuple[int, Domain]]:
        """Return the options that may hold a value of this type, each with its first number."""
        offsets = accumulate((option.size for option in self._options), initial=0)
        numbered = zip(offsets, self._options, strict=False)
        self._by_type[kind] = [(first, option) for first, option in numbered if option.admits(kind)]
        return self._by_type[kind]

    def unpack(self, number: int) -> Any:
        for option in self._options:
            if number < option.size:
                return option.unpack(number)
            number -= option.size
        raise IndexError("no value has this number")


def _is_frozen(value: object) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_frozen, value))
    return isinstance(value, Enum | int | str | NoneType)
