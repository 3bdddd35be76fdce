"""On the one-way networks: a timer that goes off at the general, which then starts a solution.

A timer is an automaton in which only the general ever fires.
"""

from dataclasses import dataclass
from enum import Enum, auto

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Outbox, State, silent
from fsspnet.model.domain import domain, one_of, tuple_of
from fsspnet.solutions.compose.parts import Lanes, Wrapper, first_move, inner_role, outboxes


class Alarm(Enum):
    SET = auto()
    RINGING = auto()


@dataclass(frozen=True, slots=True)
class Timing:
    timer: State


@dataclass(frozen=True, slots=True)
class Started:
    inner: State


class AfterTimer(Automaton):
    """Runs `timer`, and starts `inner` as that goes off or, with `lag`, a step later.

    On a torus, a timer that was built for the ring runs on row 0.
    """

    def __init__(
        self, timer: Automaton, inner: Automaton, ports: int, *, lag: bool = False
    ) -> None:
        self._timer, self._inner, self._ports, self._lag = timer, inner, ports, lag
        self._timer_ports = len(timer.start()[1])
        self._lanes = Lanes([timer, inner])
        self.bits = self._lanes.bits
        self.states = one_of(
            Alarm, domain(Timing, timer=timer.all_states), domain(Started, inner=inner.all_states)
        )

    def start(self) -> Move:
        return self._timing(self._timer.start(), unused=1)  # A general speaks on every port.

    def role(self, state: State) -> str:
        if isinstance(state, Started):
            return inner_role(self._inner, state.inner)
        return self._timer.role(state.timer) if isinstance(state, Timing) else super().role(state)

    def step(self, state: State, inbox: Inbox) -> Move:
        if state is Alarm.RINGING:
            return self._started(self._inner.start())
        for_inner = self._lanes.read(inbox, 1)
        if isinstance(state, Started) or any(for_inner):
            inner = state.inner if isinstance(state, Started) else LATENT
            return self._started(self._inner.step(inner, for_inner))
        for_timer = self._lanes.read(inbox, 0)[: self._timer_ports]
        move = self._timer.step(state.timer if isinstance(state, Timing) else LATENT, for_timer)
        if move[0] is not FIRING:
            return self._timing(move, unused=0)
        return (Alarm.RINGING, silent(inbox)) if self._lag else self._started(self._inner.start())

    def _timing(self, move: Move, unused: int) -> Move:
        timer, words = move
        words += (unused,) * (self._ports - len(words))
        return LATENT if timer is LATENT else Timing(timer), self._lanes.merge(words, silent(words))

    def _started(self, move: Move) -> Move:
        inner, words = move
        after = FIRING if inner is FIRING else Started(inner)
        return after, self._lanes.merge(silent(words), words)


class OneLap(Automaton):
    """A timer that sends one bit round the ring, and so goes off at time n + 1."""

    states = Alarm

    def start(self) -> Move:
        return Alarm.SET, (1,)

    def step(self, state: State, inbox: Inbox) -> Move:
        if state is Alarm.SET:
            return FIRING if inbox[0] else state, (0,)
        return LATENT, (inbox[0] or 0,)


@dataclass(frozen=True, slots=True)
class Wave:
    """A cell of the slowed automaton, which waits for the next wave."""

    inner: State
    recent: tuple[Outbox, ...]
    """The words of the last few configurations, oldest first."""
    seams: tuple[bool, ...]
    """The ports that the first wave did not come in by. What arrives there is a wave behind."""


class Waves(Wrapper):
    """A timer that goes off at (T - lead) * n + 1, where `inner` fires at T and `lead` >= 2.

    A wave passes every n steps, and takes each cell through one step of `inner`. The first takes
    it to configuration `lead`, which it can while the last cells are still latent: for n >= lead.
    """

    def __init__(self, inner: Automaton, ports: int, lead: int) -> None:
        self._inner, self._ports, self._lead = inner, ports, lead
        self._messages = one_of(None, tuple_of(*[range(1 << inner.bits)] * lead))
        self.bits = self._messages.bits
        self.states = domain(
            Wave,
            inner=inner.all_states,
            recent=tuple_of(*[outboxes(inner, ports)] * (lead - 1)),
            seams=tuple_of(*[bool] * ports),
        )

    def start(self) -> Move:
        return self._first_wave([None] * self._ports, general=True)

    def step(self, state: State, inbox: Inbox) -> Move:
        messages = [self._messages.unpack(word or 0) for word in inbox]
        if not isinstance(state, Wave):
            return (
                self._first_wave(messages, general=False) if any(inbox) else (state, silent(inbox))
            )
        if not all(inbox) or state.inner is FIRING:
            return state, silent(inbox)
        heard = zip(messages, state.seams, strict=True)
        inner, words = self._inner.step(
            state.inner, tuple(m[-1 if seam else -2] for m, seam in heard)
        )
        if inner is FIRING and all(state.seams):
            return FIRING, silent(inbox)
        return self._pass_on(inner, [*state.recent, tuple(words)], state.seams)

    def _first_wave(self, messages: list[Outbox | None], general: bool) -> Move:
        """Take a waking cell through the first `lead` configurations in one step."""
        inner, words = first_move(self._inner, general, self._ports)
        recent = [tuple(words)]
        for age in range(self._lead - 1):
            inner, words = self._inner.step(inner, tuple(m[age] if m else 0 for m in messages))
            recent.append(tuple(words))
        return self._pass_on(inner, recent, tuple(message is None for message in messages))

    def _pass_on(self, inner: State, recent: list[Outbox], seams: tuple[bool, ...]) -> Move:
        by_port = zip(*recent, strict=True)
        return Wave(inner, tuple(recent[1:]), seams), tuple(map(self._messages.pack, by_port))
