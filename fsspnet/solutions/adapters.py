"""Wrappers that fit a user's automaton to what the engines and the compositions rely on."""

from typing import Any, TypeVar, cast

from fsspnet.model.automaton import (
    LATENT,
    LATENT_AGAIN,
    Adapter,
    Automaton,
    Inbox,
    Move,
    Sending,
    State,
    silent,
)
from fsspnet.model.domain import one_of
from fsspnet.model.errors import DeclarationError, InputError, NoRuleError
from fsspnet.model.graph import Graph
from fsspnet.model.network import Topology
from fsspnet.model.squad import MUST_STAY_LATENT, crash_text, flaw_in
from fsspnet.solutions.purity import PurityCheck

Word = TypeVar("Word", bound=int | None)


def adapted(automaton: Automaton, topology: Topology) -> Automaton:
    """Return the automaton with the wrappers that it needs to be run, alone or as a part."""
    if is_foreign(automaton):
        automaton = WordForEachPort(PurityCheck(automaton), topology)
    elif isinstance(topology, Graph):
        return automaton  # Built in, so there is no need to try every kind of cell.
    if LATENT_AGAIN not in automaton.all_states and _leaves_latent_by_itself(automaton, topology):
        automaton = RemembersWaking(automaton)
    return automaton


def check_automaton(automaton: Automaton, topology: Topology) -> None:
    """Refuse an automaton that breaks the rules of the problem before it has even started."""
    name = type(automaton).__name__
    if not hasattr(automaton, "states"):
        raise InputError(f"{name} must declare its `states`, to show that it is finite.")
    if type(automaton.bits) is not int or automaton.bits < 1:
        raise InputError(f"{name}.bits must be a whole number, 1 or more.")
    automaton, quiet = WordForEachPort(automaton, topology), (0,) * topology.ports
    try:
        problem = flaw_in(automaton.start(), automaton, topology.ports)
        rested = None if problem else automaton.step(LATENT, quiet)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{name} raised {crash_text(error)}.") from error
    if problem:
        raise InputError(f"{name}.start() does not fit the {topology}: {problem}.")
    if flaw_in(rested, automaton, topology.ports) or rested is None or rested[0] is not LATENT:
        raise InputError(f"{name}.step(LATENT, {quiet}) must return (LATENT, {silent(quiet)}).")
    if any(rested[1]):
        raise InputError(f"a latent cell of {name} must send 0 on every port until it is woken.")


def is_foreign(automaton: Automaton) -> bool:
    """Tell whether the automaton's class is a user's, and not one of fsspnet's."""
    return not type(automaton).__module__.startswith("fsspnet.")


def _leaves_latent_by_itself(automaton: Automaton, topology: Topology) -> bool:
    """Tell whether some kind of cell would leave LATENT, or speak, with nothing to read."""
    for inbox in topology.quiet_inboxes():
        try:
            state, words = automaton.step(LATENT, inbox)
        except (Exception, SystemExit):  # A run reports this, if it ever comes to it.
            continue
        if state is not LATENT or any(words):
            return True
    return False


class WordForEachPort(Adapter):
    """Lets a user's automaton give one word for all its ports, however many a cell has."""

    def __init__(self, inner: Automaton, topology: Topology) -> None:
        super().__init__(inner)
        self._ports, self._ports_vary = topology.ports, isinstance(topology, Graph)

    def start(self) -> Move:
        move: Any = self.inner.start()
        match move:
            case (state, int(word)):
                return state, (word,) * self._ports
            case (state, [*words]) if self._ports_vary and len(words) >= self._ports:
                return state, tuple(words[: self._ports])
            case (state, [word, *others]) if self._ports_vary and all(w == word for w in others):
                return state, (word,) * self._ports
        return cast(Move, move)

    def step(self, state: State, inbox: Inbox) -> Move:
        move: object = self.inner.step(state, inbox)
        match move:
            case (after, int(word)):
                return after, (word,) * len(inbox)
        return cast(Move, move)


class Mirrored(Adapter):
    """A two-way grid's automaton with every axis reversed, so that it starts from the last cell."""

    def start(self) -> Move:
        state, words = self.inner.start()
        return state, _swapped(words)

    def name_word(self, sending: Sending) -> str | None:
        turned = sending._replace(inbox=_swapped(sending.inbox), port=sending.port ^ 1)
        return self.inner.name_word(turned)

    def step(self, state: State, inbox: Inbox) -> Move:
        state, words = self.inner.step(state, _swapped(inbox))
        return state, _swapped(words)


def _swapped(words: tuple[Word, ...]) -> tuple[Word, ...]:
    """Exchange the two ports of each axis."""
    return tuple(words[port ^ 1] for port in range(len(words)))


class RemembersWaking(Adapter):
    """Wraps an automaton in which a cell at the border may leave LATENT with nothing to read.

    Only a cell that was never woken is bound to stay latent. Everything else takes LATENT to mean
    such a cell, so one that returns to it holds LATENT_AGAIN instead.
    """

    def __init__(self, inner: Automaton) -> None:
        super().__init__(inner)
        self.states = one_of(inner.states, [LATENT_AGAIN])

    def start(self) -> Move:
        state, words = self.inner.start()
        return LATENT_AGAIN if state is LATENT else state, words

    def step(self, state: State, inbox: Inbox) -> Move:
        move = self.inner.step(LATENT if state is LATENT_AGAIN else state, inbox)
        match move:
            case (after, [*words]) if state is LATENT and not any(inbox):
                if after is not LATENT or any(words):
                    raise NoRuleError(f"{self.label(state)} read nothing, but {MUST_STAY_LATENT}")
            case (after, [*words]) if state is not LATENT and after is LATENT:
                return LATENT_AGAIN, tuple(words)
        return move

    def label(self, state: State) -> str:
        return self.inner.label(LATENT if state is LATENT_AGAIN else state)

    def role(self, state: State) -> str:
        return "idle" if state is LATENT_AGAIN else self.inner.role(state)


class CheckedPart(Adapter):
    """Checks each step of a user's automaton inside a composition.

    The composition would otherwise hide a malformed move, or let a wide word spill into the bits of
    another part.
    """

    def __init__(self, inner: Automaton) -> None:
        super().__init__(inner)
        self.start()

    def start(self) -> Move:
        state, words = self.inner.start()
        return state, tuple(map(self._within_bits, words))

    def step(self, state: State, inbox: Inbox) -> Move:
        try:
            move = self.inner.step(state, inbox)
            problem = flaw_in(move, self.inner, len(inbox))
        except (NoRuleError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            problem = f"step raised {crash_text(error)}"
        if problem:
            raise NoRuleError(f"{self.name} has no rule for {state!r} reading {inbox}: {problem}")
        after, words = move
        return after, tuple(
            0 if read is None and word >> self.bits else self._within_bits(word)
            for word, read in zip(words, inbox, strict=True)  # A border discards any word.
        )

    def _within_bits(self, word: int) -> int:
        if word >> self.bits:
            raise DeclarationError(
                f"{self.name} declares bits = {self.bits}, but sends the word {word}. A "
                f"composition gives it only that many, so declare bits = {word.bit_length()} "
                "or more."
            )
        return int(word)
