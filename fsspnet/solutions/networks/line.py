"""The line from any position, in Moore and Langdon's minimal time n + r, over 2-bit links.

The general wakes both ends, and each end starts a copy of the solution from two ends. The nearer
end starts early, so its front slows to a third of full speed once it has passed the general. It
then meets the other front exactly in the middle. The cells behind it step only when they have
their neighbours' words, which spreads the delay to all of them.

A cell sends its copy's word plus 1 when the copy moves, and 0 while it stands still.
"""

from dataclasses import dataclass
from itertools import product
from typing import Final, TypeAlias

from fsspnet.model.automaton import (
    FIRING,
    LATENT,
    Automaton,
    Inbox,
    Move,
    Sending,
    State,
    describe,
    silent,
)
from fsspnet.model.domain import domain, one_of, tuple_of
from fsspnet.model.grid import LEFT, RIGHT
from fsspnet.solutions.minimal.two_bit import TwoBit

WAKE: Final = 1

Queues: TypeAlias = tuple[tuple[int, ...], ...]
"""For each port, the words of the neighbour's copy that this one has not read yet."""

_EMPTY: Final[Queues] = ((), ())
_COPY_WORDS: Final = range(3)
_LONGEST_QUEUE: Final = 2
_DELAY_AT_THE_GENERAL: Final = 1
_DELAY_BEYOND_THE_GENERAL: Final = 2


@dataclass(frozen=True, slots=True)
class Awake:
    """A cell whose copy is still latent."""

    outer: int | None
    """The port that faces away from the general, which itself has none."""
    queues: Queues = _EMPTY
    held: int = 0
    """For how many ticks it has held up the early front."""


@dataclass(frozen=True, slots=True)
class Running:
    """A cell whose copy has started."""

    copy: State
    queues: Queues
    new: bool
    """The copy has just made its first move. Its second cannot wait for the cell ahead."""


class LineFromAnyCell(Automaton):
    bits = 2

    def __init__(self) -> None:
        self._two_ends = TwoBit(dimensions=1)
        lengths = range(_LONGEST_QUEUE + 1)
        queue = [words for length in lengths for words in product(_COPY_WORDS, repeat=length)]
        queues, held = tuple_of(queue, queue), range(_DELAY_BEYOND_THE_GENERAL + 1)
        self.states = one_of(
            domain(Awake, outer=[None, LEFT, RIGHT], queues=queues, held=held),
            domain(Running, copy=self._two_ends.states, queues=queues),
        )

    def start(self) -> Move:
        return Awake(outer=None), (WAKE, WAKE)

    def label(self, state: State) -> str:
        if not isinstance(state, Awake | Running):
            return super().label(state)
        text = self._two_ends.label(state.copy) if isinstance(state, Running) else self.role(state)
        for side, queue in zip(("left", "right"), state.queues, strict=True):
            if queue:
                text += f", {side} queue {describe(queue)}"
        return text

    def role(self, state: State) -> str:
        match state:
            case Running(copy):
                return self._two_ends.role(copy)
            case Awake(held=held) if held:
                return "front"
        return super().role(state)

    def name_word(self, sending: Sending) -> str | None:
        return "step" if isinstance(sending.after, Running) else "front"

    def step(self, state: State, inbox: Inbox) -> Move:
        match state:
            case Awake(outer=None) if None in inbox:
                alone = inbox == (None, None)
                return (FIRING, silent(inbox)) if alone else self._start_copy()
            case Awake():
                return self._await_a_front(state, inbox)
            case Running(copy, queues, new):
                queues = _joined(queues, inbox)
                if new or all(queues[port] or inbox[port] is None for port in (LEFT, RIGHT)):
                    return self._step_copy(copy, queues, inbox)
                return Running(copy, queues, new=False), silent(inbox)
            case _ if not any(inbox):
                return LATENT, silent(inbox)
            case _ if None in inbox:
                return self._start_copy()
            case _ if inbox[LEFT]:
                return Awake(outer=RIGHT), (0, WAKE)
            case _:
                return Awake(outer=LEFT), (WAKE, 0)

    def _await_a_front(self, cell: Awake, inbox: Inbox) -> Move:
        """Let a front on its way to the general pass at once, and hold up one that goes beyond."""
        queues = _joined(cell.queues, inbox)
        if not any(queues):
            return cell, silent(inbox)
        if cell.outer is None:
            due = all(queues) or cell.held == _DELAY_AT_THE_GENERAL
        else:
            due = bool(queues[cell.outer]) or cell.held == _DELAY_BEYOND_THE_GENERAL
        if due:
            return self._step_copy(LATENT, queues, inbox)
        return Awake(cell.outer, queues, cell.held + 1), silent(inbox)

    def _start_copy(self) -> Move:
        return _moved(self._two_ends.start(), _EMPTY, new=True)

    def _step_copy(self, copy: State, queues: Queues, inbox: Inbox) -> Move:
        # A port with an empty queue has just read 0, or None at a border.
        read = tuple(queues[port][0] if queues[port] else inbox[port] for port in (LEFT, RIGHT))
        rest = tuple(queue[1:] for queue in queues)
        return _moved(self._two_ends.step(copy, read), rest, new=copy is LATENT)


def _joined(queues: Queues, inbox: Inbox) -> Queues:
    """Add each word of a neighbour's copy to its port's queue."""
    ports = zip(queues, inbox, strict=True)
    return tuple((*queue, word - 1) if word else queue for queue, word in ports)


def _moved(move: Move, queues: Queues, *, new: bool) -> Move:
    copy, words = move
    if copy is FIRING:
        return move
    return Running(copy, queues, new), tuple(word + 1 for word in words)
