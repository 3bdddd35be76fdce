"""Stepping an automaton whose states are too many to tabulate, in bounded memory."""

from collections.abc import Callable, Sequence

import numpy as np

from fsspnet.engines import has_narrow_words
from fsspnet.engines.batch import Lookup
from fsspnet.engines.dense import DenseLookup
from fsspnet.engines.ragged import RaggedLookup
from fsspnet.engines.transitions import NUMBER, CellValue, Codes, Sources, Transitions
from fsspnet.model import limits
from fsspnet.model.network import Network


def lookup_for(transitions: Transitions) -> Lookup:
    """Return the numpy look-up that suits these transitions, which no other thread may use."""
    forgets = transitions.squad.automaton.new_steps is not None
    return ForgetfulLookup(transitions) if forgets else _tabulating(transitions)


def _tabulating(transitions: Transitions) -> Lookup:
    narrow = has_narrow_words(transitions.squad)
    return DenseLookup(transitions) if narrow else RaggedLookup(transitions)


class ForgetfulLookup:
    """A look-up that starts afresh whenever the limit on states is half used.

    It keeps only the values that the cells then hold, and calls `before_forgetting` first.
    """

    def __init__(
        self, transitions: Transitions, before_forgetting: Callable[[], object] = lambda: None
    ) -> None:
        self._transitions, self._before_forgetting = transitions, before_forgetting
        self._table = _tabulating(transitions)

    def encode(self, values: Codes) -> Codes:
        return self._table.encode(values)

    def value(self, code: int) -> CellValue:
        return self._table.value(code)

    def wire(self, networks: Sequence[Network]) -> Sources:
        return self._table.wire(networks)

    def step(self, codes: Codes, sources: Sources) -> Codes:
        """Return the next codes. On forgetting, renumber `codes` in place to stay comparable."""
        if len(self._transitions.values) > limits.TABULATED_STATES // 2:
            self._before_forgetting()
            held, which = np.unique(codes & NUMBER, return_inverse=True)
            kept = self._transitions.keep_only([self.value(code) for code in held.tolist()])
            self._table = _tabulating(self._transitions)
            codes[:] = self.encode(np.array(kept, np.uint32))[which]
        return self._table.step(codes, sources)
