"""A two-way network simulated on a one-way one.

News cannot travel against the flow, so the simulated network drifts with it. A record is one
simulated cell: its state and the words it sends. Each cell gathers the records upstream of it
until it holds all the neighbours of the record one hop back along each axis, advances that one,
and forgets the rest. A simulated step takes 2 ticks on a ring and 3 on a torus.

Latent cells have no clock, so every word carries the phase of this cycle. Word 0 stands for latent
records.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import product
from operator import itemgetter
from typing import Final, TypeAlias

from fsspnet.model.automaton import FIRING, LATENT, Automaton, Inbox, Move, Sending, State, silent
from fsspnet.model.domain import state_key, tuple_of
from fsspnet.model.errors import DeclarationError, NoRuleError
from fsspnet.solutions.gathering import Gathering, Gatherings, Numbers, PhasedNumbering

_MOST_BITS_TRIED: Final = 16
_MOST_REMEMBERED: Final = 1 << 16

Offset: TypeAlias = tuple[int, ...]
"""How many hops upstream a record lies, along each axis."""
Picker: TypeAlias = Callable[[Numbers], Numbers]


class Drift(Automaton):
    """Runs the two-way automaton `inner` on a one-way ring or torus.

    A sweep takes tens of thousands of different steps, so records are handled by their numbers.
    """

    def __init__(self, inner: Automaton, dimensions: int) -> None:
        self.inner = inner
        self.dimensions = dimensions
        self._ports = range(2 * dimensions)
        words = tuple_of(*[range(1 << inner.bits)] * len(self._ports))
        self._records = tuple_of(inner.all_states, words)
        self._rest, self._firing = (
            self._records.pack((state, (0,) * len(self._ports))) for state in (LATENT, FIRING)
        )

        held = [_within(dimensions, phase) for phase in range(dimensions + 1)]
        sent = [_sent_at(dimensions, phase) for phase in range(dimensions + 1)]
        self.states = self._gatherings = Gatherings(self._records, list(map(len, held)))
        self._messages = PhasedNumbering(self._records.size, list(map(len, sent)), first=1)
        self.bits = (self._messages.end - 1).bit_length()

        needed = [*held[1:], _neighbourhood((1,) * dimensions)]
        self._pick_needed = list(map(_picker, map(_in_hand, held, sent), needed))
        self._pick_sent = list(map(_picker, held, sent))
        self._pick_neighbourhoods = [_picker(held[-1], _neighbourhood(at)) for at in held[-1]]

        remember = lru_cache(_MOST_REMEMBERED)
        self._record, self._word_from = self._gatherings.record, remember(self._word_sent)
        self._read, self._gather = remember(self._messages.unpack), remember(self._gathered)
        self._advance, self._inner_step = remember(self._advanced), remember(self._stepped)

    def start(self) -> Move:
        return self.hold(self._sendable(self.inner.start()))

    def role(self, state: State) -> str:
        if isinstance(state, Gathering):
            held = state.records[0][0]
            return "relaying" if held is LATENT else self.inner.role(held)
        return super().role(state)

    def name_word(self, sending: Sending) -> str | None:
        return "state"

    def hold(self, record: Move) -> Move:
        """Return the move that begins a cycle with this record."""
        return self._gather(0, (self._records.pack(record),))

    def step(self, state: State, inbox: Inbox) -> Move:
        messages = [self._read(word) if word else None for word in inbox]
        if isinstance(state, Gathering):
            phase, in_hand = state.phase, self._gatherings.numbers(state)
        elif any(messages):
            phase, _ = next(filter(None, messages))
            in_hand = (self._rest,) * self._gatherings.lengths[phase]
        else:
            return LATENT, silent(inbox)
        length = self._messages.lengths[phase]
        for message in messages:
            arriving = message[1] if message else (self._rest,) * length
            if len(arriving) != length:
                raise ValueError("a word belongs to another phase")
            in_hand += arriving
        needed = self._pick_needed[phase](in_hand)
        if phase < self.dimensions:
            return self._gather(phase + 1, needed)
        record = self._advance(needed)
        return (FIRING, silent(inbox)) if record == self._firing else self._gather(0, (record,))

    def foresees_firing(self, state: Gathering) -> bool:
        """Tell whether, in a cycle's last phase, any record in hand would fire in its next step.

        A neighbour that is not in hand is taken to be silent.
        """
        in_hand = (*self._gatherings.numbers(state), self._rest)
        return self._firing in (self._advance(pick(in_hand)) for pick in self._pick_neighbourhoods)

    def _advanced(self, neighbourhood: Numbers) -> int:
        """Step the first record of a neighbourhood, which reads the words of the others."""
        inbox = tuple(map(self._word_from, neighbourhood[1:], self._ports))
        return self._inner_step(neighbourhood[0], inbox)

    def _word_sent(self, sender: int, port: int) -> int:
        """Return the word that a record reads on this port, if the port leads to `sender`."""
        return self._record(sender)[1][port ^ 1]

    def _stepped(self, record: int, inbox: Inbox) -> int:
        move = self._sendable(self.inner.step(self._record(record)[0], inbox))
        return self._firing if move[0] is FIRING else self._records.pack(move)

    def _sendable(self, move: Move) -> Move:
        """Return the move with its state as it will arrive: True, say, as a declared 1.

        Raise DeclarationError if the two might not behave alike.
        """
        (state, words), states = move, self.inner.all_states
        if states.index(state, exact=True) is not None:
            return move
        arriving = states.unpack(states.pack(state))
        if not _interchangeable(self.inner, state, arriving, ports=len(words)):
            raise DeclarationError(
                f"the state {state!r} is declared only as {arriving!r}, and may not act like it. "
                "One-way links carry declared states, so declare both, or return just one."
            )
        return arriving, words

    def _gathered(self, phase: int, records: Numbers) -> Move:
        """Return the move of a cell that holds these records, and passes on the farthest."""
        word = self._messages.pack(phase, self._pick_sent[phase](records))
        return self._gatherings.make(phase, records), (word,) * self.dimensions


def _within(dimensions: int, hops: int) -> list[Offset]:
    """List the offsets at most so many hops upstream, nearest first."""
    return [at for distance in range(hops + 1) for at in _offsets(dimensions, distance)]


def _sent_at(dimensions: int, phase: int) -> list[Offset]:
    """List the records sent in a phase: the farthest, or at the end the one still needed."""
    return _offsets(dimensions, phase) if phase < dimensions else [(1,) * dimensions]


def _in_hand(held: list[Offset], sent: list[Offset]) -> list[Offset]:
    """List a cell's own records, and then those that arrive along each axis."""
    return held + [_moved(at, axis, 1) for axis in range(len(held[0])) for at in sent]


def _neighbourhood(offset: Offset) -> list[Offset]:
    """List a record, and then the one that it reads on each port."""
    return [
        offset,
        *(_moved(offset, axis, hops) for axis in range(len(offset)) for hops in (1, -1)),
    ]


def _picker(given: Sequence[Offset], wanted: Sequence[Offset]) -> Picker:
    """Return a function that takes the wanted records from a tuple of the given ones.

    For a record that is not given, it takes the item after those, which the caller must supply.
    """
    places = {at: place for place, at in enumerate(given)}
    first, *others = (places.get(at, len(given)) for at in wanted)
    return itemgetter(first, *others) if others else itemgetter(slice(first, first + 1))


def _offsets(dimensions: int, distance: int) -> list[Offset]:
    return [at for at in product(range(distance + 1), repeat=dimensions) if sum(at) == distance]


def _moved(offset: Offset, axis: int, hops: int) -> Offset:
    return tuple(place + hops if index == axis else place for index, place in enumerate(offset))


def _interchangeable(automaton: Automaton, state: State, other: State, ports: int) -> bool:
    """Tell whether no input can tell the states apart. Say no if there is too much to try."""
    if automaton.bits * ports > _MOST_BITS_TRIED:
        return False
    pack, pairs, seen = automaton.all_states.pack, [(state, other)], set()
    for pair in pairs:  # which grows
        for inbox in product(range(1 << automaton.bits), repeat=ports):
            (first, words), (second, others) = (_attempt(automaton, each, inbox) for each in pair)
            if words != others or pack(first) != pack(second):
                return False
            keys = state_key(first), state_key(second)
            if keys[0] != keys[1] and keys not in seen:
                seen.add(keys)
                pairs.append((first, second))
    return True


def _attempt(automaton: Automaton, state: State, inbox: Inbox) -> Move:
    try:
        return automaton.step(state, inbox)
    except (NoRuleError, DeclarationError):
        return LATENT, ()
