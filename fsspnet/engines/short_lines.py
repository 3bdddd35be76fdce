"""Short lines of a table with very few states, with a byte for each cell and no set-up.

A row of bytes is also one long number. Multiplying it by `_WEIGHTS` leaves in each byte the index
of that cell's neighbourhood, and `bytes.translate` then looks up all the next states at once.
"""

from functools import cached_property
from itertools import product
from typing import Final, NamedTuple

from fsspnet.model.automaton import FIRING, LATENT, LATENT_AGAIN, Inbox, Move, State
from fsspnet.model.errors import NoRuleError
from fsspnet.model.grid import LEFT, RIGHT, Grid
from fsspnet.model.network import Network, Topology
from fsspnet.model.records import Records
from fsspnet.model.squad import Squad

_CODES: Final = 6
"""For the border and five states, since 6^3 neighbourhoods fit in a byte."""
_WEIGHTS: Final = int.from_bytes(bytes([1, _CODES, _CODES**2]))
_BORDER: Final = 0
_FIRED, _STUCK, _UNKNOWN = 253, 254, 255
_MOST_TICKS: Final = 2_000_000
"""About a second's worth, after which a compiled engine pays."""


class UnsuitedError(Exception):
    """The automaton has too many states, or runs too long. Another engine must take over."""


class _Stop(NamedTuple):
    time: int
    before: bytes
    row: bytes
    """Like `before`, it has the border at both ends."""
    repeats: bool = False


def is_two_way_line(grid: Topology) -> bool:
    return isinstance(grid, Grid) and grid.dimensions == 1 and not (grid.wrapped or grid.one_way)


class ShortLines:
    """Runs two-way lines to their first firing.

    It is for a table's automaton, whose steps need no checks and whose states decide its words.
    """

    def __init__(self, squad: Squad) -> None:
        self._squad = squad
        self._moves: dict[int, Move] = {}
        self._codes: dict[Move, int] = {}
        self._next = bytearray([_UNKNOWN]) * 256
        """By neighbourhood. It is filled in as they are met, and so shows which rules are used."""
        for left, right in product(range(_CODES), repeat=2):
            self._next[_index(left, _BORDER, right)] = _BORDER
        self._going_on = bytearray([_UNKNOWN if code else _BORDER for code in self._next])
        """The same, but with _UNKNOWN also for whatever ends a run."""
        self._reasons: dict[int, str] = {}
        self._steps: set[tuple[State, Inbox]] = set()
        self._ticks_left = _MOST_TICKS
        self._latent = self._code(squad.first_move(False, 2))
        self._general = self._code(squad.first_move(True, 2))

    def run(self, records: Records) -> None:
        """Fill in all but the times of waking."""
        time, before, row, repeats = self._advance(records.network, records.budget)
        fired = row.count(_FIRED)
        if fired:
            for cell, code in enumerate(row[1:-1]):
                if code == _FIRED:
                    records.fired_at[cell] = time
        if _STUCK in row:
            for cell, index in enumerate(_neighbourhoods(before)[1:-1]):
                if index in self._reasons:
                    records.stuck[cell] = self._reasons[index]
        records.close_tick(records.budget if repeats else time, fired, changed=row != before)

    def first_firing(self, network: Network, ticks: int) -> tuple[int | None, int, bool]:
        """The time of the first firing if any, the ticks that were run, and whether it stuck.

        This may try rules that no run uses, so `usage` means nothing afterwards.
        """
        if ticks < 2 or not self._can_end:
            return None, 0, False
        time, _, row, _ = self._advance(network, ticks)
        if _STUCK in row:
            return None, time - 1, True
        return time if _FIRED in row else None, time, False

    @cached_property
    def _can_end(self) -> bool:
        """Whether any row of the states that it can reach fires or sticks."""
        known = 0
        while known < len(self._moves):
            known, sides = len(self._moves), [_BORDER, *self._moves]
            for left, own, right in product(sides, sides[1:], sides):
                index = _index(left, own, right)
                if self._next[index] == _UNKNOWN and (left or right):
                    self._learn(index)
                if self._next[index] in (_FIRED, _STUCK):
                    return True
        return False

    def usage(self) -> tuple[set[int], set[tuple[int, Inbox]]]:
        """The packed states that cells have held; and with the words read, the steps taken."""
        pack = self._squad.automaton.all_states.pack
        held = [state for state, _ in self._moves.values()]
        if _FIRED in self._next:
            held.append(FIRING)
        packed = {state: pack(LATENT if state is LATENT_AGAIN else state) for state in held}
        return set(packed.values()), {(packed[state], inbox) for state, inbox in self._steps}

    def _advance(self, network: Network, budget: int) -> _Stop:
        """Until a cell fires or sticks, the row repeats itself, or the budget is reached."""
        cells = bytearray([_BORDER, *[self._latent] * network.cells, _BORDER])
        for cell in network.generals:
            cells[cell + 1] = self._general
        stop = self._steps_from(bytes(cells), min(budget, self._ticks_left))
        self._ticks_left -= stop.time
        if self._ticks_left <= 0:
            raise UnsuitedError
        return stop

    def _steps_from(self, row: bytes, budget: int) -> _Stop:
        going_on, width, number = self._going_on, len(row) + 2, int.from_bytes
        before, earlier, next_kept = b"", row, 2
        for time in range(2, budget + 1):
            before = row
            met = (number(row) * _WEIGHTS).to_bytes(width)[1:-1]  # `_neighbourhoods`, for speed
            row = met.translate(going_on)
            if _UNKNOWN in row:
                row = self._learnt(met)
                if _FIRED in row or _STUCK in row:
                    return _Stop(time, before, row)
            if row == before:
                return _Stop(time, before, row)
            if row == earlier:
                return _Stop(time, before, row, repeats=True)
            if time == next_kept:  # Brent's way to find a cycle
                earlier, next_kept = row, 2 * time
        return _Stop(budget, before, row)

    def _learnt(self, met: bytes) -> bytes:
        row = met.translate(self._next)
        while (at := row.find(_UNKNOWN)) >= 0:
            self._learn(met[at])
            row = met.translate(self._next)
        return row

    def _learn(self, index: int) -> None:
        left, own, right = index // _CODES**2, index // _CODES % _CODES, index % _CODES
        state = self._moves[own][0]
        inbox = (
            self._moves[left][1][RIGHT] if left else None,
            self._moves[right][1][LEFT] if right else None,
        )
        try:
            move = self._squad.automaton.step(state, inbox)
        except NoRuleError as error:
            self._next[index], self._reasons[index] = _STUCK, str(error)
            return
        self._steps.add((state, inbox))
        if move[0] is FIRING:
            self._next[index] = _FIRED
        else:
            self._next[index] = self._going_on[index] = self._code(move)

    def _code(self, move: Move) -> int:
        code = self._codes.setdefault(move, len(self._codes) + 1)
        if code >= _CODES:
            raise UnsuitedError
        self._moves[code] = move
        return code


def _index(left: int, own: int, right: int) -> int:
    return (left * _CODES + own) * _CODES + right


def _neighbourhoods(row: bytes) -> bytes:
    return (int.from_bytes(row) * _WEIGHTS).to_bytes(len(row) + 2)[1:-1]
