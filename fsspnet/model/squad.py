"""One network ready to run, and the one checked step that every engine takes on it."""

import traceback
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, Final

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Sending, Special, State
from fsspnet.model.errors import DeclarationError, InputError, NoRuleError
from fsspnet.model.faults import Fault
from fsspnet.model.network import Network
from fsspnet.model.records import WordNames

_UNDECLARED: Final = "{!r} is not one of the declared states"
MUST_STAY_LATENT: Final = "a latent cell must stay latent and silent until it is woken"


@dataclass(frozen=True)
class Squad:
    """All that decides a run: the automaton, the network, the links' width and any faults."""

    automaton: Automaton
    network: Network
    bits: int
    """The capacity c of every link."""
    faults: tuple[Fault, ...] = ()
    seed: int = 0
    """Makes random faults repeatable."""

    def first_move(self, general: bool, ports: int) -> Move:
        """Return what a cell with so many ports holds and sends at time 1."""
        if general:
            state, words = self.automaton.start()
            return state, tuple(map(int, words[:ports]))
        return LATENT, (0,) * ports

    def new_steps(self, ticks: int, *, in_sweep: bool = False) -> int:
        """Estimate the steps to work out in so many ticks, or 0 if too few to matter."""
        declared = self.automaton.new_steps
        return declared.in_run(self.network.n, ticks, in_sweep=in_sweep) if declared else 0

    def key(self, state: State) -> Hashable:
        """Return a cache's key for the state, or None if the automaton did not declare it."""
        return self.automaton.all_states.key(state)

    def next_move(self, state: State, inbox: Inbox) -> Move:
        """Return the automaton's move, checked as in `keyed_move`."""
        return self.keyed_move(state, inbox)[0]

    def keyed_move(self, state: State, inbox: Inbox) -> tuple[Move, Hashable]:
        """Return the automaton's move, and the key of the new state.

        Raise NoRuleError if the step crashes, returns no proper move or an undeclared state, or
        wakes a latent cell that has read nothing. A cell that has fired is not stepped.
        """
        if state is FIRING:
            return (FIRING, (self.automaton.word_after_firing,) * len(inbox)), self.key(FIRING)
        try:
            move = self.automaton.step(state, inbox)
            problem = _malformed(move, len(inbox))
            if problem is None and (key := self.key(move[0])) is None:
                problem = _UNDECLARED.format(move[0])
        except (NoRuleError, DeclarationError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            cause = "after a fault that it was not built for, " if self.faults else ""
            problem = f"{cause}step raised {crash_text(error)}"
        if problem is None:
            if state is not LATENT or any(inbox) or (move[0] is LATENT and not any(move[1])):
                return (move[0], tuple(map(int, move[1]))), key
            problem = MUST_STAY_LATENT
        ports = zip(self.network.topology.input_names, inbox, strict=False)
        read = ", ".join(f"{name} {'border' if word is None else word}" for name, word in ports)
        raise NoRuleError(f"no rule for {self.label_and_role(state)[0]} reading {read}: {problem}")

    def label_and_role(self, state: State) -> tuple[str, str]:
        """Return the state's label and role.

        Only LATENT and FIRING get the roles 'latent' and 'firing'. Another state that claims one of
        those gets it in quotes.
        """
        try:
            label = str(self.automaton.label(state))
            role = state.value if isinstance(state, Special) else str(self.automaton.role(state))
        except Exception as error:
            raise InputError(f"naming the state {state!r} raised {crash_text(error)}.") from error
        taken = role in (LATENT.value, FIRING.value) and not isinstance(state, Special)
        return label, f"'{role}'" if taken else role

    def word_names(self, before: State, inbox: Inbox, after: State, sent: Inbox) -> WordNames:
        """Return the name of the word sent on each port, or () if none has a name."""
        sendings = (
            word and Sending(before, inbox, after, at, word) for at, word in enumerate(sent)
        )
        try:
            names = [self.automaton.name_word(one) if one else None for one in sendings]
        except Exception as error:
            raise InputError(f"naming the words {sent} raised {crash_text(error)}.") from error
        return tuple(name and str(name) for name in names) if any(names) else ()

    def too_wide(self, port: int, word: int) -> str:
        """Describe the mistake of sending a word that does not fit its link."""
        return (
            f"sent the {word.bit_length()}-bit word {word} on port "
            f"'{self.network.topology.output_names[port]}', whose link carries {self.bits}"
        )


def flaw_in(move: Any, automaton: Automaton, ports: int) -> str | None:
    """Return why `move` is not a proper move of the automaton, or None if it is one."""
    problem = _malformed(move, ports)
    if problem is None and move[0] not in automaton.all_states:
        return _UNDECLARED.format(move[0])
    return problem


def _malformed(move: object, ports: int) -> str | None:
    match move:
        case (_, [*words]):
            if len(words) != ports:
                return f"it sends {len(words)} word(s), and a cell has {ports} port(s)"
            for word in words:
                if not isinstance(word, int) or word < 0:
                    return f"a word is a whole number, 0 or more, not {word!r}"
            return None
        case _:
            return f"it returned {move!r}, not (state, words)"


def crash_text(error: BaseException) -> str:
    """Describe an exception from a user's code, with the file and line that raised it."""
    frames = traceback.extract_tb(error.__traceback__)
    if isinstance(error, SyntaxError) or not frames:
        return f"{type(error).__name__}: {error}"
    place = f"{PurePath(frames[-1].filename).name}, line {frames[-1].lineno}"
    return f"{type(error).__name__}: {error} ({place})"
