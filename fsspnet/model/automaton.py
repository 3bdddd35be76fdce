"""The finite automaton that every cell of a network runs."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from enum import Enum
from functools import cached_property
from types import MappingProxyType
from typing import Final, NamedTuple, TypeAlias

from fsspnet.model.domain import Domain, field_names, one_of, state_key

State: TypeAlias = Hashable
Inbox: TypeAlias = tuple[int | None, ...]
"""The word read on each port, or None where the port faces the border."""
Outbox: TypeAlias = tuple[int, ...]
"""The word sent on each port. The word 0 is silence."""
Move: TypeAlias = tuple[State, Outbox]
"""The state that a cell takes in a tick, and the words that it sends with it."""

_MOST_NUMBERS_AS_ROLES: Final = 16
_MOST_REMEMBERED: Final = 1 << 16


class Special(Enum):
    """The two states that every automaton has."""

    LATENT = "latent"
    FIRING = "firing"


LATENT: Final = Special.LATENT
FIRING: Final = Special.FIRING


class Returned(Enum):
    LATENT_AGAIN = "latent again"


LATENT_AGAIN: Final = Returned.LATENT_AGAIN
"""Stands for LATENT in a cell that has been woken before, and so is not bound to stay latent."""


class Sending(NamedTuple):
    """A word other than 0, and the step in which it is sent."""

    before: State
    inbox: Inbox
    after: State
    port: int
    word: int

    def inside(self, field: str = "inner") -> "Sending":
        """Return this step as seen by an inner automaton, whose state is kept in `field`."""
        before, after = (getattr(state, field, LATENT) for state in (self.before, self.after))
        return self._replace(before=before, after=after)


class NewSteps(NamedTuple):
    """Roughly how many different steps a run takes, each of which an engine must work out."""

    per_side: float
    """The new steps in one tick, divided by the number of cells along a side."""
    unshared: float
    """The part of them that a sweep has not already met at other sizes."""
    most: float = math.inf
    """The most new steps that a run of any size takes."""

    def in_run(self, n: int, ticks: int, *, in_sweep: bool) -> int:
        """Estimate the new steps in a run of size n that lasts so many ticks."""
        alone = min(self.per_side * n * ticks, self.most)
        return round(alone * self.unshared if in_sweep else alone)


class Automaton(ABC):
    """The rule that every cell runs. It is built without n, and sees neither index nor time.

    A subclass declares its `states`, sets `bits` if it sends words above 1, and defines `start` and
    `step`. Every cell but a general begins in LATENT, and must stay there in silence until it reads
    a word other than 0. The cells are synchronized if all first enter FIRING at the same tick.

    Two-way ports are (left, right), followed in two dimensions by (up, down). A one-way cell has
    one port for each axis: it reads from (left, up) and sends to (right, down).

    This automaton synchronizes a line of two cells, but no longer one:

    >>> from fsspnet import FIRING, Automaton, run
    >>> class Pair(Automaton):
    ...     states = ["ready"]
    ...     def start(self):
    ...         return "ready", (1, 1)
    ...     def step(self, state, inbox):
    ...         if state == "ready" or any(inbox):
    ...             return FIRING, (0, 0)
    ...         return state, (0, 0)
    >>> run(automaton=Pair(), n=2).fired_at
    2
    >>> print(run(automaton=Pair(), n=3).verdict)
    misfired
    """

    bits: int = 1
    """The width of the widest word it sends."""

    states: object
    """Its states other than LATENT and FIRING, declared in any form that `domain` takes."""

    word_after_firing: int = 0
    """A cell that has fired takes no more steps, and keeps sending this word."""

    word_names: Mapping[int, str] = MappingProxyType({})
    """What a node's log calls each word, in place of its number."""

    new_steps: NewSteps | None = None
    """Set if its states are too many to tabulate. It changes how engines work, not results."""

    @abstractmethod
    def start(self) -> Move:
        """Return a general's state at time 1, and the nonzero word that it sends on each port."""

    @abstractmethod
    def step(self, state: State, inbox: Inbox) -> Move:
        """Return a cell's next state, and the word that it sends on each port.

        `inbox` holds what the neighbours sent in the tick before, with None for a border. This must
        be a pure function, since one result is reused by all cells. Raise NoRuleError if no rule
        applies, which ends the run as stuck.
        """

    def label(self, state: State) -> str:
        """Return the state as a node's log shows it."""
        return describe(state)

    def role(self, state: State) -> str:
        """Return the state's family, which is one of a few. Pictures give each role a colour."""
        if field_names(type(state)) is not None:
            return type(state).__name__.lower()
        named = isinstance(state, Enum | str) or self.all_states.size <= _MOST_NUMBERS_AS_ROLES
        return self.label(state) if named else "awake"

    def name_word(self, sending: Sending) -> str | None:
        """Return what a log calls a word, or None. Override this if that depends on the sender."""
        return self.word_names.get(sending.word)

    @cached_property
    def all_states(self) -> Domain:
        """Every state it may take, with LATENT numbered 0."""
        return one_of(Special, self.states)


class Adapter(Automaton):
    """A wrapper that behaves just as `inner` does, for subclasses that change one thing."""

    def __init__(self, inner: Automaton) -> None:
        self.inner = inner
        self.name: str = inner.name if isinstance(inner, Adapter) else type(inner).__name__
        self.bits, self.states = inner.bits, inner.states
        self.word_after_firing = inner.word_after_firing
        self.new_steps = inner.new_steps

    def start(self) -> Move:
        return self.inner.start()

    def step(self, state: State, inbox: Inbox) -> Move:
        return self.inner.step(state, inbox)

    def label(self, state: State) -> str:
        return self.inner.label(state)

    def role(self, state: State) -> str:
        return self.inner.role(state)

    def name_word(self, sending: Sending) -> str | None:
        return self.inner.name_word(sending)


def remembered(step: Callable[[State, Inbox], Move]) -> Callable[[State, Inbox], Move]:
    """Return `step` with a bounded cache, which tells apart states such as 1 and True."""
    moves: dict[tuple[Hashable, Inbox], Move] = {}

    def recall(state: State, inbox: Inbox) -> Move:
        key = state_key(state), inbox
        if (move := moves.get(key)) is None:
            if len(moves) >= _MOST_REMEMBERED:
                moves.clear()
            move = moves[key] = step(state, inbox)
        return move

    return recall


def silent(inbox: Inbox) -> Outbox:
    return (0,) * len(inbox)


def describe(value: object) -> str:
    """Return a short text for a state. A record shows only the fields that are set."""
    if isinstance(value, Enum):
        return str(value.name).lower()
    if (names := field_names(type(value))) is not None:
        fields = ((name, getattr(value, name)) for name in names)
        shown = " ".join(
            name if item is True else f"{name}={describe(item)}"
            for name, item in fields
            if item is not False and item is not None
        )
        return type(value).__name__.lower() + (f"({shown})" if shown else "")
    if isinstance(value, tuple):
        return f"[{' '.join(map(describe, value))}]"
    return str(value)
