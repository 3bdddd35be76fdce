"""T + n on the two-way networks: one bit takes n steps along the top row, and then T starts.

The bit floods the other rows as well, so that every cell knows that its next word belongs to T.
"""

from dataclasses import dataclass
from enum import Enum, auto

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Outbox, State, silent
from fsspnet.model.domain import domain, one_of
from fsspnet.model.grid import DOWN, LEFT, RIGHT, UP
from fsspnet.solutions.compose.parts import Wrapper, hushed


class Delay(Enum):
    SENT = auto()
    """The general, at time 1."""
    PASSED = auto()
    """Has just passed the bit on, and ignores what it reads next."""
    RELAY = auto()
    """Still has to pass the bit on to the right."""
    NEW_GENERAL = auto()


@dataclass(frozen=True, slots=True)
class Delivered:
    """The bit has passed this cell, which from now on runs T."""

    inner: State


class _PlusN(Wrapper):
    """What the three ways to add n have in common."""

    def __init__(self, inner: Automaton, ports: int) -> None:
        self._inner, self._ports, self.bits = inner, ports, inner.bits
        self.states = one_of(Delay, domain(Delivered, inner=inner.all_states))

    def start(self) -> Move:
        return Delay.SENT, (1,) * self._ports

    def role(self, state: State) -> str:
        return "courier" if isinstance(state, Delay) else super().role(state)

    def _send_on(self, *ports: int) -> Outbox:
        return tuple(int(port in ports) for port in range(self._ports))

    @staticmethod
    def _delivered(move: Move) -> Move:
        return FIRING if move[0] is FIRING else Delivered(move[0]), move[1]


class _FromTheFarEnd(_PlusN):
    """T runs mirrored, with the far end of the top row as its general."""

    def _mirrored(self, move: Move) -> Move:
        state, (left, right, *others) = move
        return self._delivered((state, (right, left, *others)))


class AlongTheLine(_FromTheFarEnd):
    """Fires at T + n - 1: the far end sends T's first word in the step that wakes it.

    The old general repeats its bit, which its neighbour ignores. At n = 2 these are the words of a
    survey, as `plus_n` promises.
    """

    def __init__(self, inner: Automaton) -> None:
        super().__init__(inner, ports=2)

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Delivered(inner):
                return self._mirrored(self._inner.step(inner, _mirror(inbox)))
            case Delay.NEW_GENERAL:
                general, _ = self._inner.start()
                return self._mirrored(self._inner.step(general, _mirror(hushed(inbox))))
            case Delay.SENT:
                return Delivered(LATENT), self._send_on(LEFT, RIGHT)
            case Delay():
                return Delivered(LATENT), silent(inbox)
        if not any(inbox):
            return LATENT, silent(inbox)
        if inbox[RIGHT] is None:
            _, first_words = self._mirrored(self._inner.start())
            return Delay.NEW_GENERAL, first_words
        return Delay.PASSED, self._send_on(RIGHT)


class AcrossTheSquare(_FromTheFarEnd):
    """The top right corner starts T in the step after the bit reaches it."""

    def __init__(self, inner: Automaton) -> None:
        super().__init__(inner, ports=4)

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Delivered(inner):
                return self._mirrored(self._inner.step(inner, _mirror(inbox)))
            case Delay.NEW_GENERAL:
                return self._mirrored(self._inner.start())
            case Delay():
                return Delivered(LATENT), silent(inbox)
        if not any(inbox):
            return LATENT, silent(inbox)
        if inbox[RIGHT] is None and inbox[UP] is None:
            return Delay.NEW_GENERAL, self._send_on(RIGHT, DOWN)
        return Delivered(LATENT), self._send_on(RIGHT, DOWN)


class RoundTrip(_PlusN):
    """On a ring or torus, the bit goes right round the top row and back to the general."""

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Delivered(inner):
                return self._delivered(self._inner.step(inner, inbox))
            case Delay.PASSED:
                return Delivered(LATENT), silent(inbox)
            case Delay.SENT if inbox[LEFT]:
                return self._delivered(self._inner.start())
            case Delay.RELAY if inbox[LEFT]:
                return Delivered(LATENT), self._send_on(RIGHT)
        if state is not LATENT or not any(inbox):
            return state, silent(inbox)
        unheard = [port for port, word in enumerate(inbox) if not word]
        if any(inbox[UP:]):  # Below the top row, the bit only floods.
            return Delay.PASSED, self._send_on(*unheard)
        if inbox[LEFT]:
            return Delay.PASSED, self._send_on(RIGHT, UP, DOWN)
        return Delay.RELAY, self._send_on(*unheard)


def _mirror(inbox: Inbox) -> Inbox:
    return inbox[RIGHT], inbox[LEFT], *inbox[2:]
