"""An automaton together with what is claimed of it."""

from dataclasses import dataclass

from fsspnet.model.automaton import Automaton
from fsspnet.model.formula import Formula
from fsspnet.model.topology import Start, Topology


@dataclass(frozen=True)
class Solution:
    """An automaton said to synchronize `topology` at `time`. Only a run shows that it does."""

    name: str
    automaton: Automaton
    topology: Topology
    time: Formula
    start: Start = Start.ONE

    @property
    def bits(self) -> int:
        """The link width it needs."""
        return self.automaton.bits
