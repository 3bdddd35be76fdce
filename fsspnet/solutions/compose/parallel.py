"""Synchronizations side by side, each on its own bits of the links."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, State, silent
from fsspnet.model.domain import domain, one_of, tuple_of
from fsspnet.model.errors import NoRuleError
from fsspnet.solutions.compose.parts import (
    Countdown,
    Lanes,
    count_down,
    countdowns,
    inner_role,
    saturate,
)


class Track(Enum):
    DROPPED = auto()
    """No longer run: the other was selected, or this one had no rule."""


class Cross(Automaton):
    """The cross product. `fires` is `any` or `all`, of its parts having fired."""

    def __init__(self, parts: Sequence[Automaton], fires: Callable[[Iterable[bool]], bool]) -> None:
        self._parts, self._fires, self._lanes = parts, fires, Lanes(parts)
        self.bits = self._lanes.bits
        self.states = tuple_of(*(part.all_states for part in parts))

    def start(self) -> Move:
        return joined(self._lanes, [part.start() for part in self._parts])

    def role(self, state: State) -> str:
        if not isinstance(state, tuple):
            return super().role(state)
        running = next(lane for lane, inner in enumerate(state) if inner is not FIRING)
        return inner_role(self._parts[running], state[running])

    def step(self, state: State, inbox: Inbox) -> Move:
        before = state if isinstance(state, tuple) else (LATENT,) * len(self._parts)
        moves = [
            step_unless_halted(part, before[lane], self._lanes.read(inbox, lane))
            for lane, part in enumerate(self._parts)
        ]
        if self._fires(inner is FIRING for inner, _ in moves):
            return FIRING, silent(inbox)
        return joined(self._lanes, moves)


@dataclass(frozen=True, slots=True)
class Counted:
    """A cell that has passed a counter on. The general is one too."""

    general: bool


@dataclass(frozen=True, slots=True)
class Knows:
    """A cell that has learned n, as `saturate` keeps it."""

    size: int


class Census(Automaton):
    """Tells every cell n by the minimal time, on any of the six networks.

    Counters run straight out from the general. Where one meets a border, another counter or the
    general again, n is known, and that news floods. Even words are counters, and odd ones news.

    Above `exact_up_to`, only the parity of n is kept.
    """

    def __init__(self, ports: int, one_way: bool, exact_up_to: int) -> None:
        self._ports, self._one_way, self._exact = ports, one_way, exact_up_to
        self.bits = (2 * (exact_up_to + 2) + 1).bit_length()
        self.states = one_of(Counted, domain(Knows, size=range(exact_up_to + 3)))

    def start(self) -> Move:
        return Counted(general=True), (2,) * self._ports

    def step(self, state: State, inbox: Inbox) -> Move:
        if isinstance(state, Knows) or not any(inbox):
            return state, silent(inbox)
        port = max(range(self._ports), key=lambda port: ((word := inbox[port] or 0) % 2, word))
        count, is_news = divmod(inbox[port] or 0, 2)
        ahead = 0 if self._one_way else inbox[port ^ 1]
        if is_news or state == Counted(general=True):
            return self._tell(count)
        if isinstance(state, Counted):
            return self._tell(2 * count - 1)
        if ahead != 0:
            return self._tell(count + 1 if ahead is None else 2 * count)
        onward, word = port if self._one_way else port ^ 1, 2 * saturate(count + 1, self._exact)
        words = tuple(word if out == onward else 0 for out in range(self._ports))
        return Counted(general=False), words

    def _tell(self, size: int) -> Move:
        size = saturate(size, self._exact)
        return Knows(size), (2 * size + 1,) * self._ports


class Select(Automaton):
    """Runs two synchronizations until a census shows which one counts.

    The first does if `first_if(size)`, and is followed by `delays[size]` more steps, if listed.
    """

    def __init__(
        self,
        census: Census,
        choices: tuple[Automaton, Automaton],
        first_if: Callable[[int], bool],
        delays: Mapping[int, int],
    ) -> None:
        self._census, self._choices = census, choices
        self._first_if, self._delays = first_if, delays
        self._lanes = Lanes([census, *choices])
        self.bits = self._lanes.bits
        tracks = (one_of(Track, choice.all_states) for choice in choices)
        longest = max(delays.values(), default=0)
        self.states = one_of(tuple_of(census.all_states, *tracks), countdowns(longest))

    def start(self) -> Move:
        return joined(self._lanes, [part.start() for part in (self._census, *self._choices)])

    def role(self, state: State) -> str:
        match state:
            case (Knows(size), *tracks):
                chosen = int(not self._first_if(size))
                return inner_role(self._choices[chosen], tracks[chosen])
            case tuple():
                return "census"
        return super().role(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        if isinstance(state, Countdown):
            return count_down(state.left, inbox)
        census, *tracks = state if isinstance(state, tuple) else (LATENT,) * 3
        moves = [self._census.step(census, self._lanes.read(inbox, 0))]
        known = moves[0][0]
        if not isinstance(known, Knows):
            moves += [self._attempt(lane, tracks[lane], inbox) for lane in (0, 1)]
            return joined(self._lanes, moves)
        chosen = int(not self._first_if(known.size))
        if tracks[chosen] is Track.DROPPED:
            raise NoRuleError("the selected solution had no rule for an earlier step")
        moves += [(Track.DROPPED, silent(inbox))] * 2
        moves[1 + chosen] = self._advance(chosen, tracks[chosen], inbox)
        if moves[1 + chosen][0] is FIRING:
            return count_down(self._delays.get(known.size, 0), inbox)
        return joined(self._lanes, moves)

    def _advance(self, lane: int, state: State, inbox: Inbox) -> Move:
        return step_unless_halted(self._choices[lane], state, self._lanes.read(inbox, 1 + lane))

    def _attempt(self, lane: int, state: State, inbox: Inbox) -> Move:
        """Step a solution, and drop it if it has no rule: it may yet not be the one selected."""
        try:
            return self._advance(lane, state, inbox)
        except NoRuleError:
            return Track.DROPPED, silent(inbox)


def halted(state: State) -> bool:
    """Tell whether a part takes no more steps, because it has fired or was dropped."""
    return state is FIRING or state is Track.DROPPED


def step_unless_halted(part: Automaton, state: State, inbox: Inbox) -> Move:
    return (state, silent(inbox)) if halted(state) else part.step(state, inbox)


def joined(lanes: Lanes, moves: Sequence[Move]) -> Move:
    """Combine the parts' moves into one. The cell is latent only while all of them are."""
    states = tuple(state for state, _ in moves)
    asleep = all(state is LATENT for state in states)
    return LATENT if asleep else states, lanes.merge(*(words for _, words in moves))
