"""An automaton together with what is claimed of it."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from fsspnet.model.automaton import Automaton
from fsspnet.model.formula import Formula
from fsspnet.model.network import Start, Topology
from fsspnet.model.records import spans_text

EVERY_SIZE: Final = sys.maxsize


@dataclass(frozen=True)
class Solution:
    """An automaton said to synchronize `topology` at `time`. Only a run shows that it does."""

    name: str
    automaton: Automaton = field(repr=False)
    topology: Topology = field(repr=False)
    time: Formula
    start: Start = Start.ONE
    excluded: frozenset[int] = frozenset()
    """The few sizes, from 2 up, at which it does not work."""
    parts: tuple["Solution", ...] = field(default=(), repr=False)
    equal_sides: bool = field(default=True, repr=False)
    """Whether, on a grid, it relies on all sides being equal."""
    floods: bool = field(default=False, repr=False)
    """A promise: on a line or square, each cell sends right and down in the step that wakes it."""
    surveys_up_to: int = field(default=0, repr=False)
    """A promise: up to this n its first words are a survey's, and no larger n sounds like those."""

    @property
    def bits(self) -> int:
        """The link width it needs."""
        return self.automaton.bits

    @property
    def state_bound(self) -> int:
        """No cell ever takes more states than this, whatever n is."""
        return self.automaton.all_states.size

    def works_at(self, n: int) -> bool:
        return n >= 2 and n not in self.excluded

    def sizes(self) -> str:
        """The sizes at which it works, in words."""
        onward = max(self.excluded, default=1) + 1
        scattered = spans_text(filter(self.works_at, range(onward)))
        return f"n = {scattered} and n >= {onward}" if scattered else f"n >= {onward}"

    def explain(self) -> str:
        """How it was composed: a line for itself, and below it for each part."""
        return "\n".join(self._outline(""))

    def _outline(self, indent: str) -> Iterator[str]:
        facts = (
            f"{self.bits}-bit links, {self.automaton.all_states.bits}-bit states, {self.sizes()}"
        )
        yield f"{indent}{self.time}: {self.name} [{self.topology}, {facts}]"
        for part in self.parts:
            yield from part._outline(indent + "  ")


def up_to(size: int) -> frozenset[int]:
    return frozenset(range(2, size + 1))
