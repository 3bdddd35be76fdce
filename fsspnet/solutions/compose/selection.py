"""Lemma 13: two synchronizations side by side, and a third automaton that says which one counts."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TypeAlias

from fsspnet.model.automaton import (
    FIRING,
    LATENT,
    LATENT_AGAIN,
    Automaton,
    Inbox,
    Move,
    State,
    silent,
)
from fsspnet.model.domain import one_of, tuple_of
from fsspnet.model.errors import DeclarationError, InputError, NoRuleError
from fsspnet.model.formula import Factor, Formula, N
from fsspnet.model.squad import crash_text
from fsspnet.solutions.compose.parallel import Track, halted, joined, step_unless_halted
from fsspnet.solutions.compose.parts import Lanes, inner_role

StateTest: TypeAlias = Callable[[State], object]
Subset: TypeAlias = Collection[State] | StateTest
"""Some states of an automaton: listed, or as a test that they pass."""


class Selected(Automaton):
    """A cell fires if one of `choices` does while its selector is in the subset for that one.

    The selector may change its mind until then, so both choices run to their end.
    """

    def __init__(
        self,
        selector: Automaton,
        choices: tuple[Automaton, Automaton],
        subsets: tuple[StateTest, StateTest],
    ) -> None:
        self._selector, self._choices, self._subsets = selector, choices, subsets
        self._lanes = Lanes([selector, *choices])
        self.bits = self._lanes.bits
        tracks = (one_of(Track, choice.all_states) for choice in choices)
        self.states = tuple_of(selector.all_states, *tracks)

    def start(self) -> Move:
        return joined(self._lanes, [part.start() for part in (self._selector, *self._choices)])

    def role(self, state: State) -> str:
        if not isinstance(state, tuple):
            return super().role(state)
        selector, *tracks = state
        chosen = self._chosen(selector)
        if chosen is None or halted(tracks[chosen]):
            return inner_role(self._selector, selector)
        return inner_role(self._choices[chosen], tracks[chosen])

    def step(self, state: State, inbox: Inbox) -> Move:
        selector, *tracks = state if isinstance(state, tuple) else (LATENT,) * 3
        selecting = step_unless_halted(self._selector, selector, self._lanes.read(inbox, 0))
        moves = [self._attempt(choice, tracks[choice], inbox) for choice in (0, 1)]
        chosen = self._chosen(selecting[0])
        if chosen is not None and tracks[chosen] is FIRING:
            raise NoRuleError("the selector chose a solution after that had fired")
        if chosen is not None and moves[chosen][0] is FIRING:
            return FIRING, silent(inbox)
        if all(halted(track) for track, _ in moves):
            raise NoRuleError("each solution has fired without being selected, or had no rule")
        return joined(self._lanes, [selecting, *moves])

    def _attempt(self, choice: int, state: State, inbox: Inbox) -> Move:
        """Step a solution, and drop it if it has no rule: it may yet not be the one selected."""
        try:
            heard = self._lanes.read(inbox, 1 + choice)
            return step_unless_halted(self._choices[choice], state, heard)
        except NoRuleError:
            return Track.DROPPED, silent(inbox)

    def _chosen(self, selector: State) -> int | None:
        """Return 0 or 1 for the solution that this state selects, or None for neither."""
        state = LATENT if selector is LATENT_AGAIN else selector
        if state is LATENT:
            return None
        in_first, in_second = (holds(state) for holds in self._subsets)
        if in_first and in_second:
            raise DeclarationError(f"the selector's state {state!r} selects both solutions.")
        if in_first:
            return 0
        return 1 if in_second else None


def as_test(subset: Subset, selector: Automaton, name: str) -> StateTest:
    """Return a user's subset of the selector's states as a test. Errors call it `name`."""
    if callable(subset) and not isinstance(subset, Collection):
        return subset
    if isinstance(subset, str) or not isinstance(subset, Collection):
        raise InputError(f"{name} must be a set of states or a test of a state, not {subset!r}.")
    for state in subset:
        if state is LATENT:
            raise InputError(f"{name} holds LATENT, but a latent cell cannot select.")
        if state not in selector.all_states:
            raise InputError(f"{name} holds {state!r}, which is not a state of the selector.")
    key = selector.all_states.key
    keys = {key(state) for state in subset}
    return lambda state: key(state) in keys


@dataclass(frozen=True)
class _Claim(Factor):
    """A user's condition on n. All print alike, so the user's function tells them apart."""

    first_if: object = None


def claimed_condition(first_if: Callable[[int], bool]) -> Formula:
    """Return the formula that is 1 where `first_if(n)` holds, and 0 elsewhere."""
    if not callable(first_if):
        raise InputError(f"first_if must be a function of n, not {first_if!r}.")

    def holds(n: int) -> int:
        try:
            return 1 if first_if(n) else 0
        except Exception as error:
            raise InputError(f"first_if({n}) raised {crash_text(error)}.") from error

    return Formula.of(_Claim("selected({})", holds, (N,), first_if=first_if))
