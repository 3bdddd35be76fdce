"""What is searched for: the states, the rules that are settled, and when each size must fire.

States are numbered: the quiescent one, the general, the spare ones, the firing one, the border.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

QUIESCENT: Final = 0
GENERAL: Final = 1
OPEN: Final = -1
"""The next state of a rule that has none yet."""

NumberedTriple: TypeAlias = tuple[int, int, int]
"""Left, self and right."""
RuleArray: TypeAlias = NDArray[np.int8]
"""The next state for each left, self and right, as one flat array."""


@dataclass(frozen=True)
class SearchProblem:
    """The table that is wanted, in the numbers that the loops work with."""

    names: tuple[str, ...]
    """The names of the states, in the order of their numbers."""
    times: Mapping[int, int]
    """The firing time of each size, from the smallest size up."""
    given: Mapping[NumberedTriple, int]
    """The rules of a partial table."""

    @property
    def states(self) -> int:
        return len(self.names)

    @property
    def firing(self) -> int:
        return self.states - 1

    @property
    def border(self) -> int:
        return self.states

    @property
    def last_named(self) -> int:
        """Return the last spare state in a given rule. Those after it are interchangeable."""
        named = {state for cells, after in self.given.items() for state in (*cells, after)}
        return max(named - {self.firing, self.border} | {GENERAL})

    def neighbourhoods(self) -> Iterator[NumberedTriple]:
        """Yield every neighbourhood that a cell of a line can meet before the first firing."""
        sides = [self.border, *range(self.firing)]
        for own, left, right in product(range(self.firing), sides, sides):
            if not left == right == self.border:
                yield left, own, right

    def index(self, cells: NumberedTriple) -> int:
        """Return the place of this neighbourhood's rule in a RuleArray."""
        left, own, right = cells
        return (left * (self.border + 1) + own) * (self.border + 1) + right

    def settled_rules(self) -> RuleArray:
        """Return the given rules, and the two that keep a cell quiescent until it is woken."""
        rules = np.full((self.border + 1) ** 3, OPEN, np.int8)
        for right in (QUIESCENT, self.border):
            rules[self.index((QUIESCENT, QUIESCENT, right))] = QUIESCENT
        for cells, after in self.given.items():
            rules[self.index(cells)] = after
        return rules
