"""Proving that two automata fire together, by the closure of one that runs them side by side."""

from typing import cast

from fsspnet.model.automaton import FIRING, LATENT, Inbox, Move, State, silent
from fsspnet.model.errors import NoRuleError
from fsspnet.tables.closure import MOST_STEPS, Networks, close
from fsspnet.tables.machine import FIRE, QUIESCENT, Machine, Response


def fire_together(
    original: Machine, other: Machine, networks: Networks, width: int, most_steps: int = MOST_STEPS
) -> bool:
    """True proves that `other` synchronizes wherever `original` does, and at the same time.

    False proves nothing: a wider window, or more steps, may yet succeed.
    """
    if max(other.start[1]) >> other.bits:
        return False
    pair = _Pair(original, other)
    both = Machine(
        pair.joined(original.start, other.start), pair.step, original.bits + other.bits + 1
    )
    closure = close(both, networks, width, most_steps)
    return closure is not None and all(
        pair.responses(both.states[state], inbox)[1] is not None for state, inbox in closure.rules
    )


class _Pair:
    """A word holds one of each. Only the original decides when the pair fires or sticks."""

    def __init__(self, original: Machine, other: Machine) -> None:
        self._original, self._other = original, other
        self._astray = 1 << other.bits
        self._radix = 2 * self._astray

    def joined(self, first: Response, second: Response | None) -> Move:
        """Once the other has gone astray, it has no state, and its neighbours go astray too."""
        state, words = second or (None, (self._astray,) * len(first[1]))
        pairs = zip(first[1], words, strict=True)
        return (first[0], state), tuple(high * self._radix + low for high, low in pairs)

    def step(self, state: State, inbox: Inbox) -> Move:
        first, second = self.responses(state, inbox)
        if first is None:
            raise NoRuleError
        if first[0] == FIRE:
            return FIRING, silent(inbox)
        after, words = self.joined(first, second)
        return LATENT if after == (QUIESCENT, QUIESCENT) else after, words

    def responses(self, state: State, inbox: Inbox) -> tuple[Response | None, Response | None]:
        """The second is None if the other sticks, or fires at another time than the original."""
        own, others = (QUIESCENT,) * 2 if state is LATENT else cast("tuple[int, int | None]", state)
        first = self._original.step(own, tuple(word and word // self._radix for word in inbox))
        heard = tuple(word and word % self._radix for word in inbox)
        if first is None or others is None or self._astray in heard:
            return first, None
        second = self._other.step(others, heard)
        in_step = second is not None and (first[0] == FIRE) == (second[0] == FIRE)
        return first, second if in_step else None
