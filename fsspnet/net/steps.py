"""The automaton's step from frames to frames, worked out once and shared by the cells.

An automaton is finite and deterministic, so the same state and the same frames always give the same
step. A `Step` holds all that follows from one: the new state, the frames to send, and what the log
needs. It also has a dictionary from the frames read next to the step after it. The steps thus form
a graph that grows as the run meets them, and a cell's usual work is one look-up.

Without the cache, every cell would decode its frames, call the automaton, check the answer and
encode it again at every tick.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Final

from fsspnet.model.automaton import FIRING, LATENT, Inbox, Move, Outbox, State, silent
from fsspnet.model.domain import pack_state, unpack_state
from fsspnet.model.network import Ports
from fsspnet.model.records import Entry
from fsspnet.model.squad import Squad
from fsspnet.net.link import SILENCE, Frame, decode, encode

MAX_REMEMBERED_STEPS: Final = 200_000
_CRASHED: Final = object()


@dataclass(slots=True, eq=False)
class Step:
    """A state entered, with the words that led to it and the frames sent from it."""

    cache: "StepCache"
    before: State
    state: State
    received: Inbox
    sent: Inbox
    frames: tuple[tuple[int, Frame], ...]
    """The index of each of the cell's output links, with the frame to send on it."""
    words_received: int
    words_sent: int
    milestone: bool
    """Whether the cell leaves LATENT or enters FIRING."""
    eventful: bool
    """Whether there is a word or a milestone for the log to record."""
    successors: dict[tuple[Frame, ...], "Step"]
    """The steps from this state that are known so far, by the frames read."""
    _entry: Entry | None = None

    def entry(self) -> Entry:
        """Return this step as a line of a node's history. It is built on first use."""
        if self._entry is None:
            crashed = self.state is _CRASHED
            squad = self.cache.squad
            label, role = ("crashed",) * 2 if crashed else squad.label_and_role(self.state)
            names = squad.word_names(self.before, self.received, self.state, self.sent)
            self._entry = Entry(label, role, self.received, self.sent).named(names)
        return self._entry

    def inputs(self) -> tuple[bytes | None, tuple[Frame, ...]]:
        """Return the packed state and the frames from which `StepCache.retake` finds this step.

        The state is empty if the cell had crashed, and None if it cannot be packed.
        """
        states = self.cache.squad.automaton.all_states
        before = b"" if self.before is _CRASHED else pack_state(states, self.before)
        ports = zip(self.received, self.cache.ports.reads, strict=True)
        return before, tuple(encode(word or 0) for word, linked in ports if linked)

    def explain_too_wide(self, frame: Frame) -> str:
        """Say which port this step sent the frame on, and that its word does not fit the link."""
        word = decode(frame)
        return self.cache.squad.too_wide(self.sent.index(word), word)


class StepCache:
    """Works out and remembers the steps of those cells that have links on the same ports.

    Cells on a border need a cache of their own, because the same frames mean another inbox there.
    """

    def __init__(self, squad: Squad, ports: Ports) -> None:
        self.squad = squad
        self.ports = ports
        self._successors: dict[Hashable, dict[tuple[Frame, ...], Step]] = {}
        self._inboxes: dict[tuple[Frame, ...], Inbox] = {}
        self._sendings: dict[Outbox, tuple[Inbox, tuple[tuple[int, Frame], ...]]] = {}
        self._remembered = 0
        self._crashed = False

    def unshared(self) -> "StepCache":
        """Return an empty cache for the same ports, for a cell that will crash alone."""
        return StepCache(self.squad, self.ports)

    def crash(self) -> None:
        """Make every further step lead to a dead and silent cell."""
        self._crashed = True
        self._forget()

    def first_step(self, general: bool) -> Step:
        """Return the step of time 1, in which a general starts and any other cell stays latent."""
        inbox = self.ports.quiet
        move = None if self._crashed else self.squad.first_move(general, len(inbox))
        return self._build(LATENT, inbox, move, move and self.squad.key(move[0]))

    def step_before(self, first: Step) -> Step:
        """Return a step of time 0: a latent cell that takes `first` when it reads silence."""
        quiet = self.ports.quiet
        latent = self._build(LATENT, quiet, (LATENT, silent(quiet)), self.squad.key(LATENT))
        latent.successors = {(SILENCE,) * sum(self.ports.reads): first}
        return latent

    def learn(self, last: Step, frames: tuple[Frame, ...]) -> Step:
        """Ask the automaton what follows `last` on reading these frames, and remember it.

        Raises NoRuleError if the automaton has no valid step there.
        """
        inbox = self._inboxes.get(frames) or self._read(frames)
        self._remembered += 1
        if self._remembered > MAX_REMEMBERED_STEPS:
            self._forget()
        move, key = (None, None) if self._crashed else self.squad.keyed_move(last.state, inbox)
        step = self._build(last.state, inbox, move, key)
        last.successors[frames] = step
        return step

    def retake(self, before: bytes, frames: tuple[Frame, ...]) -> Step:
        """Return the step whose `Step.inputs` these are, to restore a cell from a checkpoint."""
        quiet = self.ports.quiet
        if before:
            state = unpack_state(self.squad.automaton.all_states, before)
            last = self._build(state, quiet, (state, silent(quiet)), self.squad.key(state))
        else:
            last = self._build(_CRASHED, quiet, None, None)
        return last.successors.get(frames) or self.learn(last, frames)

    def _read(self, frames: tuple[Frame, ...]) -> Inbox:
        """Decode the frames into an inbox, which also has a place for each port without a link."""
        words = map(decode, frames)
        ports = zip(self.ports.reads, self.ports.quiet, strict=True)
        self._inboxes[frames] = tuple([next(words) if linked else quiet for linked, quiet in ports])
        return self._inboxes[frames]

    def _write(self, words: Outbox) -> tuple[Inbox, tuple[tuple[int, Frame], ...]]:
        """Return the words sent, with None where a port has no link, and the frames for them."""
        ports = zip(words, self.ports.sends, strict=True)
        sent = tuple([word if linked else None for word, linked in ports])
        frames = tuple(enumerate(encode(word) for word in sent if word is not None))
        self._sendings[words] = sent, frames
        return sent, frames

    def _build(self, before: State, inbox: Inbox, move: Move | None, key: Hashable) -> Step:
        """Make the step for a move, whose new state has this key. A crashed cell has no move."""
        state, words = move or (_CRASHED, silent(inbox))
        sent, frames = self._sendings.get(words) or self._write(words)
        words_received, words_sent = _count_words(inbox), _count_words(sent)
        moved = move is not None and state is not before
        milestone = moved and (before is LATENT or state is FIRING)
        return Step(
            cache=self,
            before=before,
            state=state,
            received=inbox,
            sent=sent,
            frames=frames,
            words_received=words_received,
            words_sent=words_sent,
            milestone=milestone,
            eventful=milestone or words_received + words_sent > 0,
            successors=self._successors.setdefault(key, {}),
        )

    def _forget(self) -> None:
        """Drop every step, to keep memory flat for an automaton whose states seldom repeat."""
        for successors in self._successors.values():
            successors.clear()
        self._successors.clear()
        self._inboxes.clear()
        self._sendings.clear()
        self._remembered = 0


def _count_words(words: Inbox) -> int:
    """Count the ports that carry a word, and neither silence nor the border."""
    return len(words) - words.count(0) - words.count(None)
