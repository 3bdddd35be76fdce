"""The kernel for short lines and very few states, with a byte for each cell and no set-up.

A row of bytes is also one long number. Multiplying it by `_WEIGHTS` leaves in each byte the index
of that cell's neighbourhood, and `bytes.translate` then looks up all the next states at once.

A file of 200 small tables takes 4 times as long to verify without it (benchmarks/tables.py).
"""

from collections.abc import Hashable
from functools import cached_property
from itertools import product
from typing import Final, NamedTuple

from fsspnet.engines.transitions import StatesAndSteps
from fsspnet.model.automaton import FIRING, LATENT, LATENT_AGAIN, Inbox, Move, Outbox
from fsspnet.model.errors import NoRuleError
from fsspnet.model.grid import LEFT, RIGHT, Grid
from fsspnet.model.network import Network
from fsspnet.model.records import Records
from fsspnet.model.squad import Squad

_CODES: Final = 6
"""The codes stand for the border and five moves, since 6^3 neighbourhoods fit in a byte."""
_WEIGHTS: Final = int.from_bytes(bytes([1, _CODES, _CODES**2]))
_BORDER: Final = 0
_FIRED, _STUCK, _UNKNOWN = 253, 254, 255
_LONGEST_LINE: Final = 128
_MOST_TICKS: Final = 2_000_000
"""So many ticks take about a second, after which a compiled loop repays its set-up."""


class UnsuitedError(Exception):
    """This kernel cannot finish the run, so another must take it from the start."""


class _Stop(NamedTuple):
    """The time at which stepping stopped, with that row and the one before it."""

    time: int
    before: bytes
    row: bytes
    """Like `before`, it has the border at both ends."""
    repeats: int = 0
    """The earlier time that had the same row, if the line is in a cycle."""


def has_few_states(squad: Squad) -> bool:
    """Tell whether the automaton runs on two-way lines, with states few enough for the codes."""
    grid = squad.network.topology
    if not isinstance(grid, Grid) or grid.dimensions > 1 or grid.wrapped or grid.one_way:
        return False
    # FIRING needs no code, and LATENT_AGAIN needs one only if a cell ever returns to LATENT.
    return squad.automaton.all_states.size <= _CODES + 1


def is_short(records: Records) -> bool:
    """Tell whether a run is on a short line, and needs no times of waking."""
    return records.until_first_firing and records.network.cells <= _LONGEST_LINE


class ShortLines:
    """Runs two-way lines to their first firing. Only one thread may use it at a time."""

    def __init__(self, squad: Squad) -> None:
        self._squad = squad
        self._moves: dict[int, Move] = {}
        self._codes: dict[tuple[Hashable, Outbox], int] = {}
        self._next = bytearray([_UNKNOWN]) * 256
        """The next code for each neighbourhood, which is _UNKNOWN until a run meets it."""
        for left, right in product(range(_CODES), repeat=2):
            self._next[_index(left, _BORDER, right)] = _BORDER
        self._going_on = bytearray([_UNKNOWN if code else _BORDER for code in self._next])
        """The same, but with _UNKNOWN also for whatever ends a run."""
        self._reasons: dict[int, str] = {}
        self._steps: set[tuple[int, Inbox]] = set()
        """The steps taken, each as the cell's code and the words that it read."""
        self._ticks_left = _MOST_TICKS

    def run(self, records: Records) -> None:
        """Fill in the records, but for the times of waking. UnsuitedError leaves them untouched."""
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
        if repeats and not records.deadline and row != before:
            records.close_in_cycle(repeats, time)

    def usage(self) -> StatesAndSteps:
        """Return the states that cells have held and the steps that they have taken."""
        pack = self._squad.automaton.all_states.pack
        packed = {
            code: pack(LATENT if state is LATENT_AGAIN else state)
            for code, (state, _) in self._moves.items()
        }
        fired = [pack(FIRING)] if _FIRED in self._next else []
        return {*packed.values(), *fired}, {(packed[code], inbox) for code, inbox in self._steps}

    @cached_property
    def _first_codes(self) -> list[int]:
        """The codes of a latent cell and of a general at time 1."""
        moves = [self._squad.first_move(general, 2) for general in (False, True)]
        return [self._code(move, self._squad.key(move[0])) for move in moves]

    def _advance(self, network: Network, budget: int) -> _Stop:
        """Step until a cell fires or sticks, the row repeats itself, or the budget is reached."""
        if self._ticks_left <= 0:
            raise UnsuitedError
        latent, general = self._first_codes
        cells = bytearray([_BORDER, *[latent] * network.cells, _BORDER])
        for cell in network.generals:
            cells[cell + 1] = general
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
            met = (number(row) * _WEIGHTS).to_bytes(width)[1:-1]  # `_neighbourhoods`, inlined
            row = met.translate(going_on)
            if _UNKNOWN in row:
                row = self._learnt(met)
                if _FIRED in row or _STUCK in row:
                    return _Stop(time, before, row)
            if row == before:
                return _Stop(time, before, row)
            if row == earlier:
                return _Stop(time, before, row, repeats=next_kept // 2)
            if time == next_kept:  # Comparing with the row at each power of 2 finds any cycle.
                earlier, next_kept = row, 2 * time
        return _Stop(budget, before, row)

    def _learnt(self, met: bytes) -> bytes:
        """Return the next row for these neighbourhoods, working out those that are new."""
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
            move, key = self._squad.keyed_move(state, inbox)
        except NoRuleError as error:
            self._next[index], self._reasons[index] = _STUCK, str(error)
            return
        if move[0] is FIRING and not max(move[1]) >> self._squad.bits:
            self._next[index] = _FIRED
        else:
            self._next[index] = self._going_on[index] = self._code(move, key)
        self._steps.add((own, inbox))

    def _code(self, move: Move, key: Hashable) -> int:
        """Return the code of a move whose state has this key, or raise UnsuitedError.

        The other kernels deal with a word that is too wide, and with a general that starts fired.
        """
        state, words = move
        code = self._codes.get((key, words), len(self._codes) + 1)
        if code >= _CODES or state is FIRING or max(words) >> self._squad.bits:
            self._ticks_left = 0
            raise UnsuitedError
        self._codes[key, words], self._moves[code] = code, move
        return code


def _index(left: int, own: int, right: int) -> int:
    return (left * _CODES + own) * _CODES + right


def _neighbourhoods(row: bytes) -> bytes:
    return (int.from_bytes(row) * _WEIGHTS).to_bytes(len(row) + 2)[1:-1]
