"""The minimal-time solutions for the paper's six networks, and the choice among them.

`minimal` returns the paper's solution for a network, start and link width. `best_known` returns one
of ours where that is faster or narrower. Read `segment.py` first: it has the rules by which a line
halves itself, and every other automaton here runs those rules or simulates them.

one_bit, two_bit                   waking the cells on two-way links, as in the paper
one_way                            the paper's one-way ring and torus, on wide links
one_bit_ring, pulses, stretches    the lower bound over 1 bit, where two fronts meet
streamed/                          the one-way ring and torus over 2 bits or 1
"""

from dataclasses import replace
from typing import TypeGuard

from fsspnet.model.errors import InputError
from fsspnet.model.formula import Formula, N, ceil_div, floor_div
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start, Topology
from fsspnet.solutions.minimal.one_bit import OneBit
from fsspnet.solutions.minimal.one_bit_ring import OneBitRing
from fsspnet.solutions.minimal.one_way import OneWayMinimal
from fsspnet.solutions.minimal.streamed import streamed
from fsspnet.solutions.minimal.two_bit import TwoBit
from fsspnet.solutions.solution import EVERY_SIZE, Solution


def is_one_of_the_six(topology: Topology) -> TypeGuard[Grid]:
    """Tell whether it is the line, ring, square or torus, or the one-way ring or torus."""
    if not isinstance(topology, Grid) or topology.dimensions > 2:
        return False
    return topology.wrapped or (topology.bordered and not topology.one_way)


def one_of_the_six(topology: Topology) -> Grid:
    """Return the topology as a grid. Raise InputError unless it is one of the paper's."""
    if not is_one_of_the_six(topology):
        raise InputError(
            f"this needs a line, ring, square or torus, or a one-way ring or torus, not {topology}."
        )
    return topology


def lower_bound(topology: Topology, start: Start = Start.ONE) -> Formula:
    """Return the time before which no automaton synchronizes this network, on any links."""
    topology = one_of_the_six(topology)
    topology.start_kind(start)
    if start.several:
        return N
    if topology.one_way:
        return 2 * N if topology.dimensions == 1 else 3 * N - 1
    return N + 1 if topology.wrapped else 2 * N - 1


def minimal(topology: Grid, bits: int | None = None, start: Start = Start.ONE) -> Solution:
    """Return the paper's solution for `bits`, or its narrowest that meets the lower bound.

    A one-way network has only one, which may be wider than `bits`.
    """
    time, dimensions = lower_bound(topology, start), topology.dimensions
    if topology.one_way:
        automaton = OneWayMinimal(dimensions)
        return Solution("minimal time, by simulating two-way links", automaton, topology, time)
    fronts_meet = topology.wrapped or start.several
    if fronts_meet and bits != 1:
        return Solution("minimal time, 2 bits", TwoBit(dimensions), topology, time, start)
    if fronts_meet:
        time = 2 * (ceil_div if topology.wrapped else floor_div)(N, 2) + 1
    # Where fronts meet between two cells, the paper's automaton is a tick over the lower bound.
    name = "the paper's time, 1 bit" if fronts_meet else "minimal time, 1 bit"
    one_bit = Solution(name, OneBit(dimensions), topology, time, start)
    surveys_up_to = EVERY_SIZE if dimensions == 1 and not fronts_meet else 0
    return replace(one_bit, floods=not fronts_meet, surveys_up_to=surveys_up_to)


def best_known(topology: Grid, bits: int | None = None, start: Start = Start.ONE) -> Solution:
    """Return the fastest solution within `bits`, or the narrowest that meets the lower bound.

    Saved runs replay through `minimal`, so automata that improve on the paper's are chosen here.
    """
    fronts_meet = not topology.one_way and (topology.wrapped or start.several)
    if fronts_meet and bits in (None, 1):
        automaton, time = OneBitRing(topology.dimensions), lower_bound(topology, start)
        return Solution("minimal time, by posts and a hinge", automaton, topology, time, start)
    papers = minimal(topology, bits, start)
    if topology.one_way and (bits is None or bits < papers.bits):
        return streamed(topology, min(bits or 2, 2))
    return papers
