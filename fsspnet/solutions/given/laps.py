"""Timers for the one-way networks. Each goes off at time T(n) - spare * n + 1.

`spare` is the laps that the finale needs: 2 on the ring, 3 on the torus.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Final

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, State
from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.compose.parts import saturate


class Sieve(Enum):
    """Which live cells a lap crosses off."""

    FIRST = auto()
    EVERY_SECOND = auto()


@dataclass(frozen=True, slots=True)
class Station:
    """A cell that the signal passes on each lap. It is `live` while it holds a token."""

    live: bool
    general: bool = False
    walls: int = 0
    """The half-speed walls that it is holding, as bits."""


class Laps(Automaton):
    """A timer whose signal counts the live cells on each lap, and crosses some off.

    It goes off after a lap that counts `last` or fewer. Crossing off the first cell gives about n
    laps, and every second cell about log n. The signal's word is one more than its count.
    """

    def __init__(self, sieve: Sieve, last: int) -> None:
        self._sieve, self._last = sieve, last
        self.bits = (last + 3).bit_length()
        self.states = domain(Station, walls=[0])

    def start(self) -> Move:
        return self._visit(Station(live=True, general=True), 0)

    def role(self, state: State) -> str:
        if isinstance(state, Station):
            return "token" if state.live else "idle"
        return super().role(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        if not inbox[0]:
            return state, (0,)
        cell, count = state if isinstance(state, Station) else Station(live=True), inbox[0] - 1
        if cell.general and 0 < count <= self._last:
            return FIRING, (0,)
        return self._visit(cell, 0 if cell.general else count)

    def _visit(self, cell: Station, count: int) -> Move:
        crossed = count == 0 if self._sieve is Sieve.FIRST else count % 2 == 1
        after = replace(cell, live=cell.live and not crossed)
        return after, (saturate(count + cell.live, self._last) + 1,)


_FRONT, _DASH, _REAR, _RUNNER = 1, 2, 4, 8
_MARKING_BITS: Final = 4


class RootLaps(Automaton):
    """A timer of about sqrt n laps, in which only the cells 0, 1, 4, 9, ... are live.

    Those are marked behind the first lap, which counts nothing.

    Two walls move at half speed, the front one 2k + 1 steps ahead. As the rear one reaches cell
    k^2, a runner sets off at full speed, and catches the front one at (k + 1)^2. The front wall
    then dashes two cells, which widens its lead by 2.
    """

    def __init__(self, spare: int) -> None:
        self._laps = Laps(Sieve.FIRST, last=spare + 2)
        self.bits = self._laps.bits + _MARKING_BITS
        self.states = domain(Station, walls=[0, _FRONT, _REAR, _FRONT | _REAR])

    def start(self) -> Move:
        word = 1 << _MARKING_BITS | _FRONT | _RUNNER
        return Station(live=True, general=True, walls=_REAR), (word,)

    def role(self, state: State) -> str:
        return self._laps.role(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        if state is LATENT and not inbox[0]:
            return state, (0,)
        signal, arrived = divmod(inbox[0] or 0, 1 << _MARKING_BITS)
        cell, (signal,) = self._laps.step(
            Station(live=False) if state is LATENT else state, (signal,)
        )
        if not isinstance(cell, Station):
            return cell, (0,)
        if cell.general:
            arrived = 0
        caught = arrived & (_FRONT | _RUNNER) == _FRONT | _RUNNER
        leaving = cell.walls | (_DASH if caught else arrived & _RUNNER)
        if arrived & _DASH:
            leaving |= _FRONT
        if arrived & _REAR and cell.live:
            leaving |= _RUNNER
        walls = arrived & (_REAR if caught else _REAR | _FRONT)
        word = signal << _MARKING_BITS | leaving
        return Station(cell.live or caught, cell.general, walls), (word,)


@dataclass(frozen=True, slots=True)
class Digit:
    one: bool


@dataclass(frozen=True, slots=True)
class LowestDigit:
    one: bool
    laps: int
    """The laps for which the general has still to count in twos."""


_CARRY, _LAP_BIT = 1, 2


class BinaryCounter(Automaton):
    """The cells are the n digits of a counter, whose last carry comes back to the general.

    That takes 2^n + n steps, so the general counts in twos while a second bit makes spare + 1 laps.
    """

    bits = 2

    def __init__(self, spare: int) -> None:
        self._laps = spare + 1
        self.states = one_of(Digit, domain(LowestDigit, laps=range(self._laps + 1)))

    def start(self) -> Move:
        return LowestDigit(False, self._laps), (_LAP_BIT,)

    def role(self, state: State) -> str:
        if isinstance(state, Digit | LowestDigit):
            return "token" if state.one else "idle"
        return super().role(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        carry, signal = (inbox[0] or 0) & _CARRY, (inbox[0] or 0) & _LAP_BIT
        match state:
            case LowestDigit() if carry:
                return FIRING, (0,)
            case LowestDigit(one, laps=0):
                return LowestDigit(not one, 0), (_CARRY if one else 0,)
            case LowestDigit(one, laps):
                if signal:
                    laps -= 1
                return LowestDigit(one, laps), (_CARRY | signal if laps else _CARRY,)
        if not inbox[0]:
            return state, (0,)
        one = state == Digit(True)
        return Digit(one != bool(carry)), (carry | signal if one else signal,)
