"""What the compositions have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Outbox, State, silent
from fsspnet.model.domain import Domain, domain, tuple_of


@dataclass(frozen=True, slots=True)
class Countdown:
    """Fires after `left` more steps, on which every cell agrees."""

    left: int


def count_down(steps: int, inbox: Inbox) -> Move:
    """Return the silent move of a cell that is to fire so many steps from now."""
    return Countdown(steps - 1) if steps else FIRING, silent(inbox)


def countdowns(longest: int) -> Domain:
    return domain(Countdown, left=range(longest))


def first_move(automaton: Automaton, general: bool, ports: int) -> Move:
    """Return a cell's move in the tick in which `automaton` starts."""
    return automaton.start() if general else (LATENT, (0,) * ports)


def hushed(inbox: Inbox) -> Inbox:
    """Return the inbox with every word made 0, and the borders kept."""
    return tuple(None if word is None else 0 for word in inbox)


def outboxes(automaton: Automaton, ports: int) -> Domain:
    """Return the domain of all that `automaton` may send on so many ports."""
    return tuple_of(*[range(1 << automaton.bits)] * ports)


def inner_role(automaton: Automaton, state: State) -> str:
    """Return the role of a state inside a cell that is awake, so never 'latent' or 'firing'."""
    return "idle" if state is LATENT or state is FIRING else automaton.role(state)


class Wrapper(Automaton):
    """An automaton whose states hold one of `_inner`'s, in a field `inner`, and take its role."""

    _inner: Automaton

    def role(self, state: State) -> str:
        if hasattr(state, "inner"):
            return inner_role(self._inner, state.inner)
        return super().role(state)


def saturate(count: int, exact_up_to: int) -> int:
    """Return `count` while it is small, and beyond that one of two values that keep its parity."""
    return count if count <= exact_up_to else exact_up_to + 1 + (count - exact_up_to - 1) % 2


class Lanes:
    """A link shared by several automata, each with its own bits of the word."""

    def __init__(self, automata: Sequence[Automaton]) -> None:
        self._widths = [automaton.bits for automaton in automata]
        *self._shifts, self.bits = accumulate(self._widths, initial=0)

    def read(self, inbox: Inbox, lane: int) -> Inbox:
        """Return one automaton's share of each word in the inbox."""
        shift, mask = self._shifts[lane], (1 << self._widths[lane]) - 1
        return tuple(None if word is None else word >> shift & mask for word in inbox)

    def merge(self, *outboxes: Outbox) -> Outbox:
        """Pack the automata's outboxes, given in order, into one word for each port."""
        return tuple(
            sum(word << shift for word, shift in zip(words, self._shifts, strict=True))
            for words in zip(*outboxes, strict=True)
        )
