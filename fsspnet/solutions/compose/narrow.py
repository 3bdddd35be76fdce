"""Wide words over narrow links: each goes in pieces, lowest first, at a constant slowdown.

A word other than 0 is led by a 1 bit, from which a latent cell learns where the pieces begin.

Each step of the inner automaton then takes k ticks, one for each piece, so T becomes k(T - 1) + 1.
"""

from dataclasses import dataclass, replace

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Sending, State, silent
from fsspnet.model.domain import Domain, domain, tuple_of, tuples_up_to
from fsspnet.solutions.compose.parts import Wrapper


@dataclass(frozen=True, slots=True)
class Transfer:
    """A cell in the middle of one step of the inner automaton."""

    inner: State
    piece: int
    """The piece just sent. Those before it have been read."""
    unsent: tuple[int, ...]
    """For each port, the pieces that have still to go."""
    read: tuple[int, ...]
    """For each port, the pieces that have come so far."""


class Narrow(Wrapper):
    def __init__(self, inner: Automaton, ports: int, bits: int) -> None:
        self._inner, self.bits = inner, bits
        self.slowdown = -(-(inner.bits + 1) // bits)
        partial = self._for_each_port(ports, range(1 << bits * (self.slowdown - 1)))
        self.states = domain(
            Transfer,
            inner=inner.all_states,
            piece=range(self.slowdown),
            unsent=partial,
            read=partial,
        )

    def _for_each_port(self, ports: int, words: range) -> Domain:
        return tuple_of(*[words] * ports)

    def name_word(self, sending: Sending) -> str | None:
        return "piece"

    def start(self) -> Move:
        return self._begin(self._inner.start())

    def step(self, state: State, inbox: Inbox) -> Move:
        if not isinstance(state, Transfer):
            if not any(inbox):
                return LATENT, silent(inbox)
            state = Transfer(LATENT, 0, silent(inbox), silent(inbox))
        read = tuple(
            earlier | (word or 0) << self.bits * state.piece
            for earlier, word in zip(state.read, inbox, strict=True)
        )
        if state.piece + 1 < self.slowdown:
            return self._send(state.inner, state.piece + 1, state.unsent, read)
        whole = tuple(
            None if word is None else pieces >> 1 for pieces, word in zip(read, inbox, strict=True)
        )
        return self._begin(self._inner.step(state.inner, whole))

    def _begin(self, move: Move) -> Move:
        inner, words = move
        if inner is FIRING or (inner is LATENT and not any(words)):
            return inner, silent(words)
        return self._send(inner, 0, tuple(word and word << 1 | 1 for word in words), silent(words))

    def _send(
        self, inner: State, piece: int, unsent: tuple[int, ...], read: tuple[int, ...]
    ) -> Move:
        rest = tuple(word >> self.bits for word in unsent)
        return Transfer(inner, piece, rest, read), tuple(word % (1 << self.bits) for word in unsent)


class NarrowOnGraph(Narrow):
    """The same for a graph, whose cells have any number of ports up to `ports`."""

    def _for_each_port(self, ports: int, words: range) -> Domain:
        return tuples_up_to(ports, words)

    def step(self, state: State, inbox: Inbox) -> Move:
        if isinstance(state, Transfer) and len(state.read) > len(inbox):
            # The general made its first move without knowing how many ports it has.
            state = replace(state, unsent=state.unsent[: len(inbox)], read=silent(inbox))
        return super().step(state, inbox)

    def label(self, state: State) -> str:
        """Leave out the words in transfer, since a hub has too many to show."""
        if isinstance(state, Transfer):
            return f"{self._inner.label(state.inner)}, piece {state.piece + 1} of {self.slowdown}"
        return super().label(state)
