"""Minimal time over 2-bit links: n from both ends or four corners, n + 1 on a ring or torus.

The second bit marks the echo, so a cell that meets the other front can answer at once, and the
front itself says whether it belongs to a row or to a column.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Final

from fsspnet.model.automaton import FIRING, LATENT, Inbox, Move, Sending, State, silent
from fsspnet.model.domain import domain, one_of
from fsspnet.solutions.minimal.segment import PLAIN, Count, Halving, Rest

FRONTS: Final = (PLAIN, 3)
"""The front of a row, and of a column. Neither is loud."""


class Follows(Enum):
    ROW = auto()
    COLUMN = auto()
    DIAGONAL = auto()


@dataclass(frozen=True, slots=True)
class Woken:
    """A cell at age 0. One on the diagonal is the general of a row and a column."""

    inner: tuple[int, ...]
    follows: Follows


@dataclass(frozen=True, slots=True)
class Placing:
    """A cell at age 1, which knows its axis and whether it stands next to a general."""

    outward: int
    first: bool


class TwoBit(Halving):
    bits = 2
    loud = 2

    def __init__(self, dimensions: int) -> None:
        super().__init__(dimensions)
        self.states = one_of(
            domain(Woken, inner=self.inner_ports()),
            domain(Placing, outward=self.ports),
            self.segment_states(),
        )

    def start(self) -> Move:
        return self.general(inner=())

    def general(self, inner: tuple[int, ...]) -> Move:
        """Return the first move of a general that neither speaks nor listens on `inner`."""
        fronts = {port: FRONTS[port // 2] for port in self.ports if port not in inner}
        return Woken(inner, Follows.DIAGONAL), self.say(fronts)

    def role(self, state: State) -> str:
        return "front" if isinstance(state, Woken | Placing) else super().role(state)

    def name_word(self, sending: Sending) -> str | None:
        match sending:
            case Sending(before=Woken(_, Follows.DIAGONAL)):
                return "placement"
            case Sending(after=Placing()):
                return "trigger"
            case Sending(after=Woken()):
                return "front"
        return super().name_word(sending)

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Woken(inner, Follows.DIAGONAL):
                outward = [port for port in self.ports if port not in inner]
                if any(inbox[port] for port in outward):
                    return FIRING, silent(inbox)
                return Rest.WAITING, self.say(dict.fromkeys(outward, self.loud))
            case Woken(inner, follows):
                return self._at_age_one(inner[0 if follows is Follows.ROW else -1], inbox)
            case Placing(outward, first):
                position = Count.ONE if first else Count.EVEN if inbox[outward ^ 1] else Count.ODD
                return self.enlist(outward, position, echoed=bool(inbox[outward]))
            case _ if state is not LATENT:
                return super().step(state, inbox)
            case _ if any(inbox):
                return self.far_end(inbox) or self._wake(inbox)
            case _:
                return LATENT, silent(inbox)

    def _wake(self, inbox: Inbox) -> Move:
        """Follow the front's axis. A cell that reads both kinds of front is on the diagonal."""
        inner = tuple(port for port in self.ports if inbox[port])
        if inbox[inner[0]] != inbox[inner[-1]]:
            return self.general(inner)
        axis = inner[0] // 2 if len(inner) == 1 else int(inbox[inner[0]] == FRONTS[1])
        fronts = {port: FRONTS[axis] for port in self.ports if port not in inner}
        return Woken(inner, Follows.COLUMN if axis else Follows.ROW), self.say(fronts)

    def _at_age_one(self, inward: int, inbox: Inbox) -> Move:
        first, met = bool(inbox[inward]), bool(inbox[inward ^ 1])
        if met:
            return Rest.LAST if first else Rest.WAITING, self.say({inward: self.loud})
        return Placing(inward ^ 1, first), self.say({inward: 0 if first else PLAIN})
