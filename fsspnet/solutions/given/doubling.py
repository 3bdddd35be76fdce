"""The timer for 2^n on a 1-bit row: the EXP zigzag at half speed, under a top that sinks.

The top starts two cells from the far end. It answers the zigzag a step early and retires. Its
neighbour knows the answer by its being off the beat, holds it for the lost step, and is the new
top. When the general hears an answer off the beat, it starts the finale.
"""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Annotated

from fsspnet.model.automaton import Inbox, Move, State
from fsspnet.model.grid import LEFT, RIGHT
from fsspnet.solutions.compose.survey import Place
from fsspnet.solutions.given.two_way import Handover, RowTimer
from fsspnet.solutions.signals.zigzag import QUIET, Zigzag, toward


class Post(Enum):
    TOP = auto()
    RETIRED = auto()
    CATCHING_UP = auto()
    RISING = auto()
    STOPPED = auto()


@dataclass(frozen=True, slots=True)
class Relay:
    reflects: bool = True
    holding: Annotated[int, range(2)] | None = None
    """The port by which the bit that it holds will leave."""
    odd_age: bool | None = None
    """The parity of the steps since it sent the bit to the right, while the bit is away."""


class Doubling(RowTimer):
    states = Post | Relay

    def begin(self, place: Place) -> Move:
        if place.position == 0:
            return Relay(odd_age=False), toward(RIGHT)
        if place.remaining > 2:
            return Relay(), QUIET
        return Post.TOP if place.remaining == 2 else Post.RETIRED, QUIET

    def role(self, state: State) -> str:
        if isinstance(state, Relay):
            return "soldier" if state.holding is None else "pilot"
        return "idle" if state is Post.RETIRED else "marker"

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Relay():
                return _relay(state, inbox)
            case Post.CATCHING_UP:
                return Post.RISING, QUIET
            case Post.RISING:
                return Post.TOP, toward(LEFT)
            case Post.STOPPED:
                return Handover.GENERAL, QUIET
            case Post.TOP if inbox[LEFT]:
                return Post.RETIRED, toward(LEFT)
            case Post.RETIRED if inbox[LEFT]:
                return Handover.WOKEN, QUIET
        return state, QUIET


def _relay(cell: Relay, inbox: Inbox) -> Move:
    general = inbox[LEFT] is None
    if cell.holding is not None:
        odd_age = False if cell.holding == RIGHT else None
        return Relay(cell.reflects, odd_age=odd_age), toward(cell.holding)
    if inbox[LEFT]:
        onward = LEFT if cell.reflects else RIGHT
        return Relay(Zigzag.EXP.reflects_next(cell.reflects), onward), QUIET
    if inbox[RIGHT] and cell.odd_age:
        return Post.STOPPED if general else Post.CATCHING_UP, QUIET
    if inbox[RIGHT]:
        return Relay(cell.reflects, RIGHT if general else LEFT), QUIET
    return cell if cell.odd_age is None else replace(cell, odd_age=not cell.odd_age), QUIET
