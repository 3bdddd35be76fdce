"""The lower bound over 1-bit links: n + 1 on a ring or torus, n from both ends or four corners.

The paper's solution loses a step where the fronts meet between two cells, because it knows the
echo by its parity. Here nothing travels inward before the echo, so the first 1 from the outer side
is the echo, whenever it comes. All preparation flows outward instead (see `pulses`), and what the
echo leaves behind is synchronized in stretches (see `stretches`).

This module wakes the cells and gives each its axis. In two dimensions each cell of a diagonal is
the general of the row and the column beyond it.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Sending, State
from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.minimal import stretches
from fsspnet.solutions.minimal.one_bit import OneBit, Woken
from fsspnet.solutions.minimal.pulses import Word
from fsspnet.solutions.minimal.segment import Rest
from fsspnet.solutions.minimal.stretches import Age, Reply

NamedMove: TypeAlias = tuple[State, dict[int, Word]]
"""A move that gives the meaning of each 1, by port."""


@dataclass(frozen=True, slots=True)
class Listening:
    """Has read nothing since the front, which came on the ports `inner`."""

    inner: tuple[int, ...]
    age: Age


@dataclass(frozen=True, slots=True)
class Following:
    """Follows the axis of its port `inward`, and ignores the other."""

    inward: int
    cell: State


class OneBitRing(Automaton):
    def __init__(self, dimensions: int) -> None:
        self.ports = range(2 * dimensions)
        inner = OneBit(dimensions).inner_ports()
        self.states = one_of(
            Rest,
            domain(Woken, inner=inner),
            domain(Listening, inner=inner),
            domain(Following, inward=self.ports, cell=stretches.states()),
        )

    def start(self) -> Move:
        return Woken(()), (1,) * len(self.ports)

    def step(self, state: State, inbox: Inbox) -> Move:
        state, words = self._move(state, inbox)
        return state, tuple(int(port in words) for port in self.ports)

    def role(self, state: State) -> str:
        match state:
            case Woken():
                return "front"
            case Listening():
                return "idle"
            case Following(cell=cell):
                return stretches.role(cell)
            case _:
                return super().role(state)

    def name_word(self, sending: Sending) -> str | None:
        _, words = self._move(sending.before, sending.inbox)
        return words.get(sending.port, Word.FRONT).value  # A general starts without a step.

    def _move(self, state: State, inbox: Inbox) -> NamedMove:
        """Take a step, and keep the meaning of each 1 so that logs can name it."""
        heard = tuple(port for port in self.ports if inbox[port])
        match state:
            case Woken(inner):
                return self._at_age_one(inner, heard)
            case Listening(inner, age):
                return _listen(inner, age.grown(), heard)
            case Following(inward, cell):
                return _along(inward, stretches.step(cell, inward in heard, inward ^ 1 in heard))
            case Rest.LAST:
                return FIRING, {}
            case _ if not heard:
                return state, {}
            case _ if state is LATENT:
                return self._wake(heard)
            case _:  # A general or a middle, which has been waiting for this.
                return FIRING, {}

    def _wake(self, heard: tuple[int, ...]) -> NamedMove:
        front = dict.fromkeys(self._others(heard), Word.FRONT)
        met = [port for port in heard if port ^ 1 in heard]
        if len(_axes(met)) == 2:  # the centre, which the fronts reach last
            return FIRING, {}
        if met:  # a middle
            return Rest.WAITING, front | dict.fromkeys(met, Word.ECHO)
        return Woken(heard), front

    def _at_age_one(self, inner: tuple[int, ...], heard: tuple[int, ...]) -> NamedMove:
        outer = self._others(inner)
        is_general = not inner or len(_axes(heard)) == 2
        if is_general and any(port in outer for port in heard):
            return FIRING, {}
        if is_general:
            return Rest.WAITING, dict.fromkeys(outer, Word.A)
        state, words = _listen(inner, Age.ONE, heard)
        if any(port in inner for port in heard):
            # Position one. Its 1 across the axis helps to make the next cell of the diagonal.
            across = (port for port in outer if port // 2 not in _axes(heard))
            words |= dict.fromkeys(across, Word.PLACEMENT)
        return state, words

    def _others(self, ports: tuple[int, ...]) -> list[int]:
        return [port for port in self.ports if port not in ports]


def _listen(inner: tuple[int, ...], age: Age, heard: tuple[int, ...]) -> NamedMove:
    """Keep listening, or begin to follow the axis on which a 1 has come for the first time."""
    for inward in inner:
        if inward // 2 in _axes(heard):
            return _along(inward, stretches.begin(age, inward in heard, inward ^ 1 in heard))
    return Listening(inner, age), {}


def _along(inward: int, reply: Reply) -> NamedMove:
    """Turn a reply along one axis into a move on the cell's own ports."""
    words = {inward: reply.inward, inward ^ 1: reply.outward}
    state = reply.state if reply.state in (FIRING, Rest.LAST) else Following(inward, reply.state)
    return state, {port: word for port, word in words.items() if word}


def _axes(ports: Iterable[int]) -> set[int]:
    return {port // 2 for port in ports}
