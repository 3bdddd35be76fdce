"""The states and words of a drifting simulation: a phase and some records, as one number."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from typing import Final, TypeAlias

from fsspnet.model.automaton import Move
from fsspnet.model.domain import Domain

Numbers: TypeAlias = tuple[int, ...]
"""Records, each as its number."""

_MOST_REMEMBERED: Final = 1 << 16


@dataclass(frozen=True, slots=True)
class Gathering:
    """The records at most `phase` hops upstream, nearest first."""

    phase: int
    records: tuple[Move, ...]


class PhasedNumbering:
    """Numbers each pair of a phase and its `lengths[phase]` digits, within range(first, end)."""

    def __init__(self, base: int, lengths: Sequence[int], first: int = 0) -> None:
        self._base, self.lengths = base, lengths
        *self._firsts, self.end = accumulate((base**length for length in lengths), initial=first)

    def pack(self, phase: int, digits: Iterable[int]) -> int:
        number, base = 0, self._base
        for digit in digits:
            number = number * base + digit
        return self._firsts[phase] + number

    def unpack(self, number: int) -> tuple[int, Numbers]:
        if not self._firsts[0] <= number < self.end:
            raise IndexError("no value has this number")
        phase = bisect_right(self._firsts, number) - 1
        number, digits = number - self._firsts[phase], []
        for _ in range(self.lengths[phase]):
            number, digit = divmod(number, self._base)
            digits.append(digit)
        return phase, tuple(digits[::-1])


class Gatherings(Domain):
    """The domain of gatherings, each of which has `lengths[phase]` records.

    It remembers the number of each that `make` returns, so that it need not pack that one again.
    """

    def __init__(self, records: Domain, lengths: Sequence[int]) -> None:
        self._records, self.lengths = records, lengths
        self.record: Callable[[int], Move] = lru_cache(_MOST_REMEMBERED)(records.unpack)
        self._numbering = PhasedNumbering(records.size, lengths)
        self.size, self.frozen = self._numbering.end, records.frozen
        self._made: dict[int, tuple[Gathering, Numbers, int]] = {}
        """Keyed by id(). Each entry holds its state, so that no other object can take that id."""

    def make(self, phase: int, records: Numbers) -> Gathering:
        state = Gathering(phase, tuple(map(self.record, records)))
        if len(self._made) >= _MOST_REMEMBERED:
            self._made.clear()
        self._made[id(state)] = state, records, self._numbering.pack(phase, records)
        return state

    def numbers(self, state: Gathering) -> Numbers:
        """Return the numbers of the state's records."""
        made = self._made.get(id(state))
        return made[1] if made else tuple(map(self._records.pack, state.records))

    def admits(self, kind: type) -> bool:
        return kind is Gathering

    def index(self, value: object, exact: bool) -> int | None:
        if made := self._made.get(id(value)):
            return made[2]
        if type(value) is not Gathering or type(value.records) is not tuple:
            return None
        if (value.phase, len(value.records)) not in enumerate(self.lengths):
            return None
        digits = []
        for record in value.records:
            if (digit := self._records.index(record, exact)) is None:
                return None
            digits.append(digit)
        return self._numbering.pack(value.phase, digits)

    def unpack(self, number: int) -> Gathering:
        phase, records = self._numbering.unpack(number)
        return Gathering(phase, tuple(map(self.record, records)))
