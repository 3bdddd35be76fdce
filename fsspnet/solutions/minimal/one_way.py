"""Minimal time on the one-way ring (2n) and the one-way torus (3n - 1).

Both simulate the 2-bit solution from two ends or four corners, which takes time n. Its generals are
neighbours across the seam, so the first ticks only have to hand them out to the cells next to the
real general. They face away from the seam, and no cell needs to know where the border is.
"""

from dataclasses import dataclass
from typing import Final

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Sending, State, silent
from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.drift import Drift
from fsspnet.solutions.gathering import Gathering
from fsspnet.solutions.minimal.two_bit import TwoBit

CALL: Final = 1
"""The word that summons a general. Words of the simulation are even."""


@dataclass(frozen=True, slots=True)
class Summoned:
    """A cell that will hold a general: the one at the near end of each axis it was called on."""

    called: tuple[bool, ...]
    age: int


class OneWayMinimal(Automaton):
    def __init__(self, dimensions: int) -> None:
        self.dimensions = dimensions
        self._two_way = TwoBit(dimensions)
        self._drift = Drift(self._two_way, dimensions)
        self.bits = self._drift.bits + 1
        calls = tuple[bool] if dimensions == 1 else tuple[bool, bool]
        summoned = domain(Summoned, called=calls, age=range(dimensions))
        self.states = one_of(summoned, self._drift.states)

    def start(self) -> Move:
        return Summoned((False,) * self.dimensions, 0), (CALL,) * self.dimensions

    def role(self, state: State) -> str:
        return "front" if isinstance(state, Summoned) else self._drift.role(state)

    def name_word(self, sending: Sending) -> str | None:
        return "front" if sending.word == CALL else "state"

    def step(self, state: State, inbox: Inbox) -> Move:
        if isinstance(state, Summoned):
            return self._summon(state.called, state.age + 1, calls=silent(inbox))
        if state is LATENT and CALL in inbox:
            called = tuple(word == CALL for word in inbox)
            return self._summon(called, sum(called), calls=tuple(int(not on) for on in called))
        move = self._drift.step(state, tuple([(word or 0) >> 1 for word in inbox]))
        return (FIRING, silent(inbox)) if self._about_to_fire(move[0]) else _tagged(move)

    def _summon(self, called: tuple[bool, ...], age: int, calls: tuple[int, ...]) -> Move:
        """Wait until all the generals are called, and then hold one as a drifting record."""
        if age < self.dimensions:
            return Summoned(called, age), calls
        seam = tuple(2 * axis + (0 if near else 1) for axis, near in enumerate(called))
        return _tagged(self._drift.hold(self._two_way.general(inner=seam)))

    def _about_to_fire(self, state: State) -> bool:
        """Tell whether one of a torus cell's six records would fire next, which saves a tick."""
        return (
            isinstance(state, Gathering) and state.phase == 2 and self._drift.foresees_firing(state)
        )


def _tagged(move: Move) -> Move:
    state, words = move
    return state, tuple([word << 1 for word in words])
