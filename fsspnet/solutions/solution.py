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
    """An automaton that is claimed to synchronize `topology` at `time`.

    `fsspnet.solve` and the functions of `fsspnet.compose` make one. Pass it to `run` or `verify` as
    `automaton=`, and the run is judged against the claim. `time` is a formula that can be printed
    or called with n, `start` says where the generals stand, and `name` describes the construction.

    >>> from fsspnet import run, solve
    >>> squared = solve("line", "n^2")
    >>> print(squared.time, squared.time(5), squared.bits, squared.sizes(), sep=" | ")
    n^2 | 25 | 1 | n >= 2
    >>> run(automaton=squared, n=5).fired_at
    25
    """

    name: str
    automaton: Automaton = field(repr=False)
    topology: Topology = field(repr=False)
    time: Formula
    start: Start = Start.ONE
    excluded: frozenset[int] = frozenset()
    """The few sizes, from 2 up, at which it does not work."""
    parts: tuple["Solution", ...] = field(default=(), repr=False)
    """The solutions that it was composed of."""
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
        """Tell whether it is claimed to work at this size."""
        return n >= 2 and n not in self.excluded

    def sizes(self) -> str:
        """Describe the sizes at which it works, as in 'n = 2 and n >= 5'."""
        onward = max(self.excluded, default=1) + 1
        scattered = spans_text(filter(self.works_at, range(onward)))
        return f"n = {scattered} and n >= {onward}" if scattered else f"n >= {onward}"

    def explain(self) -> str:
        """Show how it was composed, with a line for itself and an indented one for each part."""
        return "\n".join(self._outline(""))

    def _outline(self, indent: str) -> Iterator[str]:
        facts = (
            f"{self.bits}-bit links, {self.automaton.all_states.bits}-bit states, {self.sizes()}"
        )
        yield f"{indent}{self.time}: {self.name} [{self.topology}, {facts}]"
        for part in self.parts:
            yield from part._outline(indent + "  ")


def up_to(size: int) -> frozenset[int]:
    """Return the sizes from 2 to `size`, inclusive."""
    return frozenset(range(2, size + 1))
