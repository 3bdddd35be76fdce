"""A graph's wires: each is one direction of one link."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from fsspnet.model.graph import GraphNetwork
from fsspnet.model.records import BACKWARD, FORWARD
from fsspnet.runs.replay import Snapshot
from fsspnet.views.places import columns_of


class Wires:
    """The wires of a graph, as arrays of their senders, ports and readers.

    They are in the order of the links. In an undirected graph, all the ways back then follow.
    """

    def __init__(self, network: GraphNetwork) -> None:
        links = np.array(network.topology.links, np.intp).reshape(-1, 4)
        if not network.topology.directed:
            links = np.concatenate([links, links[:, [2, 3, 0, 1]]])
        self.senders, self.ports, self.readers = links[:, 0], links[:, 1], links[:, 2]
        self.columns = columns_of(network)
        column = np.array(self.columns.of_cell)
        self.hops = np.column_stack([column[self.senders], column[self.readers]])
        """For each wire, the column of its sender and that of its reader."""
        forward = self.hops[:, 1] > self.hops[:, 0]
        self._directions = np.where(forward, FORWARD, BACKWARD).astype(np.int8)

    def __len__(self) -> int:
        return len(self.senders)

    def directions(self, snapshot: Snapshot) -> NDArray[np.int8]:
        """Return for each wire FORWARD or BACKWARD if a word is sent on it, and otherwise 0."""
        sent = [entry.sent for entry in snapshot.entries]
        is_word = np.fromiter(map(bool, chain.from_iterable(sent)), bool)
        firsts = np.cumsum([0, *map(len, sent)])
        busy = is_word[firsts[snapshot.indices[self.senders]] + self.ports]
        return np.where(busy, self._directions, np.int8(0))

    def words(self, snapshot: Snapshot) -> list[int | None]:
        ends = zip(snapshot.indices[self.senders], self.ports, strict=True)
        return [snapshot.entries[index].sent[port] for index, port in ends]
