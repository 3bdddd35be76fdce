"""A line's or a square's automaton on a ring or torus, cut open beside the general.

A cell that the first front reaches along one axis only stands at the near border of the other. It
says so the wrong way round, and the cell that hears this before it wakes is the far border.
"""

from dataclasses import dataclass

from fsspnet.model.automaton import (
    FIRING,
    LATENT,
    Automaton,
    Inbox,
    Move,
    Outbox,
    Sending,
    State,
    silent,
)
from fsspnet.model.domain import domain, tuple_of
from fsspnet.solutions.compose.parts import Wrapper


@dataclass(frozen=True, slots=True)
class Cut:
    borders: tuple[bool, ...]
    """For each port, whether its link is one of those that are cut."""
    woken: bool
    inner: State


class CutOpen(Wrapper):
    """Runs `inner` with the wrapping links shown to it as borders.

    A torus needs a front that floods. If `inner` does not promise one, an extra bit carries it.
    """

    def __init__(self, inner: Automaton, dimensions: int, *, floods: bool) -> None:
        self._inner, self._ports = inner, range(2 * dimensions)
        self._front_bits = int(dimensions == 2 and not floods)
        self.bits = inner.bits + self._front_bits
        self.states = domain(
            Cut, borders=tuple_of(*[bool] * len(self._ports)), inner=inner.all_states
        )

    def start(self) -> Move:
        inner, words = self._inner.start()
        borders = tuple(_is_near(port) for port in self._ports)
        return Cut(borders, True, inner), self._send(words, borders, waking=True)

    def name_word(self, sending: Sending) -> str | None:
        after, word = sending.after, sending.word >> self._front_bits
        if not isinstance(after, Cut) or after.borders[sending.port] or not word:
            return None
        return self._inner.name_word(sending.inside()._replace(word=word))

    def step(self, state: State, inbox: Inbox) -> Move:
        if state is LATENT and not any(inbox):
            return LATENT, silent(inbox)
        cell = state if isinstance(state, Cut) else Cut((False,) * len(inbox), False, LATENT)
        borders, waking = cell.borders, not cell.woken and any(inbox[::2])
        if not cell.woken:
            borders = tuple(
                waking and not word if _is_near(port) else border or bool(word)
                for port, word, border in zip(self._ports, inbox, borders, strict=True)
            )
        seen = tuple(
            None if border else (word or 0) >> self._front_bits
            for word, border in zip(inbox, borders, strict=True)
        )
        inner, words = self._inner.step(cell.inner, seen)
        after = FIRING if inner is FIRING else Cut(borders, cell.woken or waking, inner)
        return after, self._send(words, borders, waking)

    def _send(self, words: Outbox, borders: tuple[bool, ...], waking: bool) -> Outbox:
        sent = []
        for port, word, border in zip(self._ports, words, borders, strict=True):
            if border:
                sent.append(int(waking and _is_near(port)))
            elif self._front_bits:
                sent.append(word << 1 | int(waking and not _is_near(port)))
            else:
                sent.append(word)
        return tuple(sent)


def _is_near(port: int) -> bool:
    """Tell whether the port faces left or up, toward the general."""
    return port % 2 == 0
