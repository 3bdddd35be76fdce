"""One signal after another on the same 1-bit links, and a synchronization after a timer."""

from dataclasses import dataclass

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, State
from fsspnet.model.domain import domain, one_of
from fsspnet.model.errors import InputError, NoRuleError
from fsspnet.model.expression import parse_time
from fsspnet.model.formula import UNKNOWN
from fsspnet.model.grid import LEFT, LINE, RIGHT
from fsspnet.model.network import Start
from fsspnet.solutions.compose.operands import Operand, as_part
from fsspnet.solutions.compose.parts import inner_role
from fsspnet.solutions.signals.basic import Signal, Tail
from fsspnet.solutions.signals.zigzag import QUIET
from fsspnet.solutions.solution import Solution, up_to


@dataclass(frozen=True, slots=True)
class Both:
    first: State
    second: State
    due: int | None = None
    """At the second signal's source, the steps until it starts."""


class Concatenation(Signal):
    """A cell runs both signals. A bit belongs to the first for as long as that listens for one."""

    def __init__(self, first: Signal, second: Signal, delay: int, *, from_end: bool) -> None:
        if delay < 0:
            raise InputError(f"delay must be 0 or more, not {delay}.")
        self._first, self._second, self._delay, self._from_end = first, second, delay, from_end
        self.bits, self.starts_at_mark = max(first.bits, second.bits), first.starts_at_mark
        self.least_n = max(first.least_n, second.least_n)
        due = one_of(None, range(delay + 1))
        self.states = one_of(
            Tail, domain(Both, first=first.all_states, second=second.all_states, due=due)
        )

    def start(self) -> Move:
        waiting = Both(LATENT, LATENT, None if self._from_end else self._delay + 1)
        return self._join(waiting, self._first.start(), (LATENT, QUIET), not self.starts_at_mark)

    def ready(self, side: Tail) -> State:
        ready = self._first.ready(side), QUIET
        return self._join(Both(LATENT, LATENT), ready, (LATENT, QUIET), at_cell_1=False)[0]

    def role(self, state: State) -> str:
        if not isinstance(state, Both):
            return super().role(state)
        if isinstance(state.first, Tail):
            return inner_role(self._second, state.second)
        return inner_role(self._first, state.first)

    def listens(self, state: State, port: int) -> bool:
        cell = state if isinstance(state, Both) else Both(state, state)
        return self._first.listens(cell.first, port) or self._second.listens(cell.second, port)

    def step(self, state: State, inbox: Inbox) -> Move:
        if isinstance(state, Tail):
            return state, QUIET
        cell = state if isinstance(state, Both) else Both(LATENT, LATENT)
        claimed = [self._first.listens(cell.first, port) for port in (LEFT, RIGHT)]
        shares = [
            tuple(
                0 if word and claim != mine else word
                for word, claim in zip(inbox, claimed, strict=True)
            )
            for mine in (True, False)
        ]
        first, second = (
            self._first.step(cell.first, shares[0]),
            self._second.step(cell.second, shares[1]),
        )
        return self._join(cell, first, second, at_cell_1=inbox[LEFT] is None)

    def _join(self, before: Both, first: Move, second: Move, at_cell_1: bool) -> Move:
        """Combine the two signals' moves, and start the second in its source when that is due."""
        due = None if before.due is None else before.due - 1
        if isinstance(tail := first[0], Tail) and not isinstance(before.first, Tail):
            if second[0] is LATENT:
                second = self._second.ready(tail), second[1]
            if self._from_end and (
                tail is Tail.MARKED if self._second.starts_at_mark else at_cell_1
            ):
                due = self._delay
        if due == 0:
            second, due = self._second.start(), None
        if any(map(min, first[1], second[1])):
            raise NoRuleError("both signals sent on one link at once: lengthen the delay")
        words = tuple(map(max, first[1], second[1]))
        if second[0] is FIRING or (isinstance(tail, Tail) and isinstance(second[0], Tail)):
            return second[0], words
        after = Both(tail, second[0], due)
        return LATENT if after == Both(LATENT, LATENT) else after, words


class _Synchronization(Signal):
    """A solution in the place of a signal. It needs every cell, whichever is marked."""

    def __init__(self, inner: Automaton) -> None:
        self._inner, self.bits, self.states = inner, inner.bits, inner.states

    def start(self) -> Move:
        return self._inner.start()

    def ready(self, side: Tail) -> State:
        return LATENT

    def role(self, state: State) -> str:
        return self._inner.role(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        return self._inner.step(state, inbox)


def concatenate(first: Signal, second: Signal, delay: int = 1) -> Signal:
    """Return a signal in which `second` starts `delay` steps after `first` started.

    This is the paper's cat. Both must start from the same cell, or InputError is raised. They share
    the links, so check with `trace` that the delay keeps them apart.

    >>> from fsspnet.signals import Mark, Quad, concatenate, trace
    >>> trace(concatenate(Mark(1), Quad()), 5).length
    16
    """
    if first.starts_at_mark != second.starts_at_mark:
        raise InputError("these signals start from different cells. Use then().")
    return Concatenation(first, second, delay, from_end=False)


def then(first: Signal, second: Signal, delay: int = 1) -> Signal:
    """Return a signal in which `second` starts `delay` steps after `first` has ended.

    What counts is the time at which `first` ends in the cell that `second` starts from.

    >>> from fsspnet.signals import Max, then, trace
    >>> trace(then(Max(), Max(back=True)), 5).length
    10
    """
    return Concatenation(first, second, delay, from_end=True)


def followed_by(
    timer: Signal, solution: Operand, delay: int = 1, *, time: str | None = None, least_n: int = 2
) -> Solution:
    """Return a solution that starts a line's `solution` after `timer` has ended in cell 1.

    It starts `delay` steps later. `time` is the caller's claim of when the whole fires, as a
    formula in n, and `least_n` is the least size for which that is claimed. Runs are judged against
    them. Raise InputError unless both parts start from cell 1 of a line.

    >>> from fsspnet import run, solve
    >>> from fsspnet.signals import Mark, Quad, concatenate, followed_by
    >>> timer = concatenate(Mark(1), Quad())
    >>> squared = followed_by(timer, solve("line"), time="n^2", least_n=4)
    >>> run(automaton=squared, n=5).fired_at
    25
    """
    solution = as_part(solution)
    if (solution.topology, solution.start) != (LINE, Start.ONE) or timer.starts_at_mark:
        raise InputError("a timer starts from cell 1 of a line, and so must the solution after it.")
    automaton = Concatenation(timer, _Synchronization(solution.automaton), delay, from_end=True)
    return Solution(
        "a timer of signals, then a synchronization",
        automaton,
        solution.topology,
        UNKNOWN if time is None else parse_time(time),
        excluded=solution.excluded | up_to(least_n - 1),
        parts=(solution,),
    )
