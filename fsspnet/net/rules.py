"""The automaton's step from frames to frames, worked out once and shared by the cells."""

from dataclasses import dataclass
from typing import Final

from fsspnet.model.automaton import FIRING, LATENT, Inbox, Move, State
from fsspnet.model.records import Entry
from fsspnet.model.squad import Squad
from fsspnet.net.frame import Frame, decode, encode

MAX_REMEMBERED_STEPS: Final = 200_000


class Stance(dict[tuple[Frame, ...], "Step"]):
    """A state, as the map from the frames a cell may read in it to the step that it then takes."""

    __slots__ = ("rules", "state")

    def __init__(self, state: State, rules: "Rules") -> None:
        self.state, self.rules = state, rules

    def __missing__(self, frames: tuple[Frame, ...]) -> "Step":
        step = self[frames] = self.rules.step(self.state, frames)
        return step


@dataclass(slots=True, eq=False)
class Step:
    stance: Stance
    """The state entered."""
    frames: tuple[Frame, ...]
    """One for each outgoing link."""
    received: Inbox
    sent: Inbox
    words_received: int
    words_sent: int
    milestone: bool
    """Whether the cell leaves LATENT or enters FIRING."""
    _entry: Entry | None = None

    def entry(self) -> Entry:
        if self._entry is None:
            state, automaton = self.stance.state, self.stance.rules.squad.automaton
            label, role = automaton.label(state), automaton.role(state)
            self._entry = Entry(label, role, self.received, self.sent)
        return self._entry


class Rules:
    """The steps of those cells that have links on the same ports."""

    def __init__(self, squad: Squad, reads: tuple[bool, ...], sends: tuple[bool, ...]) -> None:
        self.squad = squad
        self._reads, self._sends = reads, sends
        self._stances: dict[State, Stance] = {}
        self._remembered = 0

    def first_step(self, move: Move) -> Step:
        return self._build(LATENT, tuple(0 if linked else None for linked in self._reads), move)

    def step(self, state: State, frames: tuple[Frame, ...]) -> Step:
        words = map(decode, frames)
        inbox = tuple(next(words) if linked else None for linked in self._reads)
        self._remembered += 1
        if self._remembered > MAX_REMEMBERED_STEPS:
            self._forget()
        return self._build(state, inbox, self.squad.next_move(state, inbox))

    def _build(self, before: State, inbox: Inbox, move: Move) -> Step:
        state, words = move
        sent = tuple(word if on else None for word, on in zip(words, self._sends, strict=True))
        return Step(
            stance=self._stances.setdefault(state, Stance(state, self)),
            frames=tuple(encode(word) for word in sent if word is not None),
            received=inbox,
            sent=sent,
            words_received=sum(map(bool, inbox)),
            words_sent=sum(map(bool, sent)),
            milestone=state is not before and (before is LATENT or state is FIRING),
        )

    def _forget(self) -> None:
        """Keep memory flat for an automaton whose states seldom repeat."""
        for stance in self._stances.values():
            stance.clear()
        self._stances.clear()
        self._remembered = 0
