"""The dense look-up, for narrow words on grids of one or two dimensions.

A cell's code holds its wired state, and then a field of bits for each word that it sends. Swap each
field for the same one of the neighbour that sends this way, and the result is the index of the next
code in a flat table. A step is thus a few masks and one load.
"""

from collections.abc import Sequence

import numpy as np

from fsspnet.engines.transitions import NUMBER, UNKNOWN, CellValue, Codes, Sources, Transitions
from fsspnet.model.automaton import Outbox
from fsspnet.model.grid import Grid, GridNetwork
from fsspnet.model.network import Network


class DenseLookup:
    """The flat table, which grows as states are met. Threads may share it."""

    def __init__(self, transitions: Transitions) -> None:
        topology, self._bits = transitions.squad.network.topology, transitions.squad.bits
        assert isinstance(topology, Grid)
        self._transitions, self._topology = transitions, topology
        self._shifts = [self._bits * topology.facing(port) for port in range(topology.ports)]
        self._word_bits = self._bits * topology.ports
        self._word_mask = (1 << self._bits) - 1
        self.masks = [self._word_mask << shift for shift in self._shifts]
        """For each port, the field of a neighbour's code that is read there."""
        self.state_mask = NUMBER >> self._word_bits << self._word_bits
        self.table: Codes = np.zeros(1 << self._word_bits, np.uint32)

    def encode(self, values: Codes) -> Codes:
        with self._transitions.lock:
            codes = np.zeros(len(self._transitions.values), np.uint32)
            for value in np.flatnonzero(np.bincount(values)).tolist():
                codes[value] = self._code(value)
        return codes.take(values)

    def value(self, code: int) -> CellValue:
        return CellValue(
            (code & NUMBER) >> self._word_bits, self._words(code, sorted(self._shifts))
        )

    def wire(self, networks: Sequence[Network]) -> Sources:
        """Return, for each port, the index of the cell that each cell reads there."""
        parts, first = [[np.zeros(1, np.intp)] * self._topology.ports], 1
        for network in networks:
            assert isinstance(network, GridNetwork)
            cells = np.arange(network.cells)
            neighbours = (network.neighbour(cells, *way) for way in network.reading)
            parts.append([(first + senders) * linked for senders, linked in neighbours])
            first += network.cells
        return [np.concatenate(port) for port in zip(*parts, strict=True)]

    def step(self, codes: Codes, sources: Sources) -> Codes:
        keys = codes & self.state_mask
        for mask, senders in zip(self.masks, sources, strict=True):
            keys |= codes.take(senders) & mask
        after = self.table.take(keys)
        if after.max() >= UNKNOWN:
            self.learn(after)
            return self.table.take(keys)
        return after

    def learn(self, codes: Codes) -> None:
        """Fill in the table's entries for those of these codes that are flagged UNKNOWN."""
        with self._transitions.lock:
            unknown = codes[codes >= UNKNOWN]
            for code in set((np.unique(unknown) if len(unknown) > 1000 else unknown).tolist()):
                heard = self._words(code, self._shifts)
                result = self._transitions.after((code & NUMBER) >> self._word_bits, heard)
                known = self._code(result & NUMBER) | result & ~NUMBER
                self.table[code & NUMBER] = known

    def _words(self, code: int, shifts: list[int]) -> Outbox:
        return tuple([code >> shift & self._word_mask for shift in shifts])

    def _code(self, number: int) -> int:
        """Return the code of the value with this number, and grow the table to hold its steps."""
        wired, words = self._transitions.values[number]
        code = wired << self._word_bits
        if code >= len(self.table):  # An entry not yet known holds its own index, flagged.
            grown = np.arange(UNKNOWN, UNKNOWN + min(4 * code, NUMBER + 1), dtype=np.uint32)
            grown[: len(self.table)] = self.table
            self.table = grown
        for port, word in enumerate(words):
            code |= word << self._bits * port
        return code
