"""Noticing a step that is not a pure function of its arguments."""

import logging
from collections.abc import Hashable
from typing import Final

from fsspnet.model.automaton import Adapter, Automaton, Inbox, Move, State
from fsspnet.model.domain import state_key

_STEPS_CHECKED_FOR_PURITY: Final = 2_000
_log = logging.getLogger(__name__)


class PurityCheck(Adapter):
    """Warns, once, if `step` changes its automaton or gives two answers to the same question."""

    def __init__(self, inner: Automaton) -> None:
        super().__init__(inner)
        self._answers: list[tuple[State, Inbox, Hashable]] = []
        self._checking = True

    def step(self, state: State, inbox: Inbox) -> Move:
        if not self._checking:
            return self.inner.step(state, inbox)
        before = self._attributes()
        move = self.inner.step(state, inbox)
        self._answers.append((state, inbox, _answer_key(move)))
        self._checking = len(self._answers) < _STEPS_CHECKED_FOR_PURITY
        after = self._attributes()
        if changed := [name for name in after if before.get(name, after[name]) != after[name]]:
            self._warn(f"it changes self.{changed[0]}")
        else:
            self._ask_again()
        return move

    def _attributes(self) -> dict[str, Hashable]:
        """Return the attributes that could count or remember. A dict passes for a cache."""
        return {
            name: len(value) if isinstance(value, list) else value
            for name, value in (vars(type(self.inner)) | vars(self.inner)).items()
            if isinstance(value, int | float | str | list)
        }

    def _ask_again(self) -> None:
        """Repeat two steps, and warn if either gives another answer.

        Repeating the last step reveals randomness. Repeating an earlier one reveals a dependence on
        the steps that were taken since.
        """
        for state, inbox, answer in (self._answers[-1], self._answers[len(self._answers) // 2]):
            try:
                same = _answer_key(self.inner.step(state, inbox)) == answer
            except Exception:
                same = False
            if not same:
                self._warn(f"it gave two different results for {state!r} reading {inbox}")
                return

    def _warn(self, evidence: str) -> None:
        self._checking = False
        _log.warning(
            f"{self.name}.step is not pure: {evidence}. Each result is worked out once and reused "
            "by all cells, so the verdict may not hold. Keep all that a cell knows in its state."
        )


def _answer_key(move: object) -> Hashable:
    match move:
        case (state, [*words]):
            return state_key((state, *words))
        case (state, word):
            return state_key((state, word))
    return None
