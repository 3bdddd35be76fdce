"""The automaton's steps between numbered values, worked out in Python as they are first met.

A cell's value is its state, which of its ports have links, and the words that it sends. Arrays hold
only the numbers of values, so every kernel learns of the automaton through this table.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from operator import mul
from threading import RLock
from typing import Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fsspnet.model import limits
from fsspnet.model.automaton import FIRING, LATENT, LATENT_AGAIN, Inbox, Move, Outbox, State, silent
from fsspnet.model.errors import NoRuleError, RunError
from fsspnet.model.network import Network, Ports
from fsspnet.model.records import Entry
from fsspnet.model.squad import Squad

Codes: TypeAlias = NDArray[np.uint32]
"""A number for each cell, which stands for its value and may carry the flags below."""
Sources: TypeAlias = Sequence[NDArray[np.intp]]
"""The indices of the cells that each cell reads from, in the form that a look-up prefers."""

StatesAndSteps: TypeAlias = tuple[set[int], set[tuple[int, Inbox]]]
"""The packed states that cells have held, and each step taken, as a packed state and its inbox."""

# A transition's result carries these flags above its number. They are in order of urgency, so
# that `flags >= FIRED` asks whether a cell fired, is stuck, or needs a step not yet worked out.
UNKNOWN: Final = 1 << 31
STUCK: Final = 1 << 30
FIRED: Final = 1 << 29
WOKE: Final = 1 << 28
NUMBER: Final = WOKE - 1

VOID: Final = 0
"""The value, and the wired state, of what lies beyond the border. It never sends or changes."""


_ASLEEP: Final = object()
"""The state of a cell that has been latent from the start. Leaving it counts as waking."""


@dataclass(frozen=True)
class Stuck:
    """Takes the place of the state of a cell that had no rule, or sent too wide a word."""

    reason: str


class WiredState(NamedTuple):
    """A state, and which ports have links. With the words read, it decides the next value."""

    ports: Ports
    state: State


class CellValue(NamedTuple):
    """What the arrays hold for a cell: the number of its wired state, and the words it sends."""

    wired: int
    words: Outbox


class WordNumbers:
    """Small numbers for words that may be too wide for an array. The word 0 has the number 0."""

    def __init__(self) -> None:
        self.words, self._numbers = [0], {0: 0}

    def number(self, word: int) -> int:
        """Return the word's number, giving it the next one if it is new."""
        number = self._numbers.setdefault(word, len(self.words))
        if number == len(self.words):
            self.words.append(word)
        return number


class Transitions:
    """The values and steps of one automaton, at every size. Threads may share it."""

    def __init__(self, squad: Squad) -> None:
        self.squad = squad
        self.lock = RLock()
        self.numbering = 0
        """This goes up whenever the values get new numbers."""
        self._empty()

    def _empty(self) -> None:
        self.wired_states = [WiredState(Ports((), (), ()), None)]
        self.values = [CellValue(VOID, (0,) * self.squad.network.topology.ports)]
        self._wired_numbers: dict[tuple[Ports, Hashable], int] = {}
        self._value_numbers: dict[tuple[int, Outbox], int] = {}
        self._results: dict[tuple[int, Outbox], int] = {}
        self._steps_taken: list[tuple[int, Inbox]] = []

    def keep_only(self, values: Sequence[CellValue]) -> list[int]:
        """Forget all other values, and return these ones' new numbers. Only one thread may run."""
        keys = {number: key for (_, key), number in self._wired_numbers.items()}
        states = self.wired_states
        self._empty()
        self.numbering += 1
        return [
            VOID if wired == VOID else self._number(*states[wired], keys[wired], words)
            for wired, words in values
        ]

    def usage(self) -> StatesAndSteps:
        """Return the states that cells have held and the steps that they have taken."""
        pack, packed = self.squad.automaton.all_states.pack, {}
        for (_, key), number in self._wired_numbers.items():
            state = self.wired_states[number].state
            if state is _ASLEEP or state is LATENT_AGAIN:
                packed[number] = pack(LATENT)
            elif not isinstance(state, Stuck):
                packed[number] = key if isinstance(key, int) else pack(state)
        steps = {(packed[wired], inbox) for wired, inbox in self._steps_taken}
        return {pack(LATENT), *packed.values()}, steps

    def start(self, network: Network) -> Codes:
        """Return each cell's value at time 1, with its flags."""
        values = np.empty(network.shape, np.uint32)
        for cell, block in network.blocks():
            values[block] = self.first_value(network.ports(cell), general=False)
        for cell in network.generals:
            values.flat[cell] = self.first_value(network.ports(cell), general=True)
        return values.ravel()

    def first_value(self, ports: Ports, *, general: bool) -> int:
        with self.lock:
            move = self.squad.first_move(general, len(ports.quiet))
            return self._enter(WiredState(ports, _ASLEEP), move, self.squad.key(move[0]))

    def after(self, wired: int, heard: Outbox) -> int:
        """Return the next value with its flags. `heard` has a word for each port, 0 at a border."""
        result = self._results.get((wired, heard))
        if result is None:
            with self.lock:
                result = self._results[wired, heard] = self._learn(wired, heard)
        return result

    def entry(self, value: CellValue) -> Entry:
        """Return the value as a history shows it, but without the words that were read."""
        state = self.wired_states[value.wired].state
        if isinstance(state, Stuck):
            return Entry("stuck", "stuck", (), value.words)
        return Entry(
            *self.squad.label_and_role(LATENT if state is _ASLEEP else state), (), value.words
        )

    def stuck_reason(self, value: CellValue) -> str:
        stuck = self.wired_states[value.wired].state
        assert isinstance(stuck, Stuck)
        return stuck.reason

    def _learn(self, wired: int, heard: Outbox) -> int:
        before = self.wired_states[wired]
        if wired == VOID or isinstance(before.state, Stuck):
            return VOID
        state = LATENT if before.state is _ASLEEP else before.state
        inbox: Inbox = heard
        if None in before.ports.quiet:
            ports = zip(heard, before.ports.quiet, strict=True)
            inbox = tuple([None if quiet is None else word for word, quiet in ports])
        try:
            move, key = self.squad.keyed_move(state, inbox)
        except NoRuleError as error:
            return self._stick(before, str(error))
        if state is not FIRING:
            self._steps_taken.append((wired, inbox))
        return self._enter(before, move, key)

    def _enter(self, before: WiredState, move: Move, key: Hashable) -> int:
        """Return the number and flags of the value that a move leads to."""
        (state, words), asleep = move, before.state is _ASLEEP
        if not all(before.ports.sends):
            words = tuple(map(mul, words, before.ports.sends))
        for port, word in enumerate(words):
            if word >> self.squad.bits:
                return self._stick(before, self.squad.too_wide(port, word))
        if asleep and state is LATENT:
            return self._number(before.ports, _ASLEEP, _ASLEEP, words)
        code = self._number(before.ports, state, key, words)
        if asleep:
            code |= WOKE
        if state is FIRING and before.state is not FIRING:
            code |= FIRED
        return code

    def _stick(self, before: WiredState, reason: str) -> int:
        stuck = Stuck(reason)
        return self._number(before.ports, stuck, stuck, silent(before.ports.quiet)) | STUCK

    def _number(self, ports: Ports, state: State, key: Hashable, words: Outbox) -> int:
        """Return the number of a value, or raise RunError if there are too many to tabulate."""
        wired = self._wired_numbers.setdefault((ports, key), len(self.wired_states))
        if wired == len(self.wired_states):
            self.wired_states.append(WiredState(ports, state))
        number = self._value_numbers.setdefault((wired, words), len(self.values))
        if number == len(self.values):
            self.values.append(CellValue(wired, words))
        if number >= limits.TABULATED_STATES:
            raise RunError(
                f"the automaton has met more than {limits.TABULATED_STATES:,} states, too many "
                "to tabulate. Use fewer or smaller sizes, or `run` with the emulator"
            )
        return number
