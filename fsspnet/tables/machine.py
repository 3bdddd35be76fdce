"""An automaton with numbered states, whose steps are worked out as they are needed."""

from collections.abc import Callable, Hashable, Iterator
from itertools import islice, pairwise
from typing import Final, TypeAlias

from fsspnet.model.automaton import FIRING, LATENT, Inbox, Move, Outbox, State
from fsspnet.model.domain import state_key
from fsspnet.model.errors import NoRuleError
from fsspnet.model.lockstep import lockstep
from fsspnet.model.network import Network
from fsspnet.model.squad import Squad

QUIESCENT: Final = 0
FIRE: Final = 1
_STUCK: Final = -1

Situation: TypeAlias = tuple[int, Inbox]
"""A state, and the words that it reads."""
Response: TypeAlias = tuple[int, Outbox]
"""The next state, and the words that it sends."""
Rules: TypeAlias = dict[Situation, Response]


class Machine:
    """Any automaton with its states numbered as they are met, and each step worked out once.

    `step` raises NoRuleError where it has no rule. A word that nobody reads is given as 0, so that
    it tells no two responses apart, unless `keeps_unread` is set.
    """

    def __init__(
        self,
        start: Move,
        step: Callable[[State, Inbox], Move],
        bits: int,
        *,
        keeps_unread: bool = False,
    ) -> None:
        self.bits, self._step, self._keeps_unread = bits, step, keeps_unread
        self.states: list[State] = [LATENT, FIRING]
        """The automaton's own states, by number."""
        self._numbers: dict[Hashable, int] = {state_key(LATENT): QUIESCENT, state_key(FIRING): FIRE}
        self._responses: dict[Situation, Response | None] = {}
        self.start: Response = self.number(start[0]), start[1]

    @classmethod
    def of(cls, squad: Squad, *, keeps_unread: bool = False) -> "Machine":
        """Return the machine of the automaton that this squad runs."""
        start = squad.first_move(general=True, ports=squad.network.topology.ports)
        return cls(start, squad.next_move, squad.bits, keeps_unread=keeps_unread)

    def number(self, state: State) -> int:
        """Return the number of a state, which is a new one if it has not been met before."""
        number = self._numbers.setdefault(state_key(state), len(self.states))
        if number == len(self.states):
            self.states.append(state)
        return number

    def step(self, state: int, inbox: Inbox) -> Response | None:
        """Return the response, or None if there is no rule or a word is too wide for its link."""
        if (state, inbox) not in self._responses:
            self._responses[state, inbox] = self._work_out(state, inbox)
        return self._responses[state, inbox]

    def run(self, network: Network, budget: int) -> Iterator[tuple[list[Response], list[Inbox]]]:
        """Yield, for each step of a run, what the cells held before it and the words they read.

        The run ends with the step in which a cell fires or sticks, or after `budget` steps.
        """
        silence = (0,) * network.topology.ports
        first = [(QUIESCENT, silence)] * network.cells
        for general in network.generals:
            first[general] = self.start
        ticks = lockstep(network, first, lambda *cell: self.step(*cell) or (_STUCK, silence))
        for (_, before), (inboxes, after) in islice(pairwise(ticks), budget):
            yield before, inboxes
            if any(state in (FIRE, _STUCK) for state, _ in after):
                return

    def _work_out(self, state: int, inbox: Inbox) -> Response | None:
        try:
            after, words = self._step(self.states[state], inbox)
        except NoRuleError:
            return None
        number = self.number(after)
        sent = tuple(
            word if is_read(number, heard) else 0 for word, heard in zip(words, inbox, strict=True)
        )
        if max(sent) >> self.bits:
            return None
        return number, words if self._keeps_unread else sent


def is_read(after: int, heard: int | None) -> bool:
    """Tell whether the word sent on a port matters, given the next state and what that port read.

    Nobody reads it beyond the border, nor after the firing. That holds on two-way and on wrapped
    grids, where a port that reads from a cell also sends to one.
    """
    return after != FIRE and heard is not None
