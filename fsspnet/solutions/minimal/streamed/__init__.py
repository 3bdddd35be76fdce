"""The one-way ring and torus over links of 2 bits or 1. docs/one-way.md explains the design.

One cell in 16 or 32 simulates a cell of the two-way line, whose states stream past the others at
full speed. That line's firing gives notice that the time is near, and two pulses give the exact
tick. From the bottom up, the parts are `design`, `timetable`, `columns`, `relay` and `source`, and
the two automata are in `ring` and `torus`.
"""

from fsspnet.model.formula import N
from fsspnet.model.grid import Grid
from fsspnet.solutions.solution import Solution


def streamed(topology: Grid, bits: int) -> Solution:
    """Return the solution for a one-way ring or torus, on links whose `bits` are 1 or 2."""
    # Loaded late, for a quick start.
    from fsspnet.solutions.minimal.streamed.ring import StreamedRing
    from fsspnet.solutions.minimal.streamed.torus import StreamedTorus

    is_ring = topology.dimensions == 1
    automaton = StreamedRing(bits) if is_ring else StreamedTorus(bits)
    least, delay = (2 * N, 2) if is_ring else (3 * N - 1, 6)
    if bits == 2:
        return Solution("minimal time, by streaming a line's states", automaton, topology, least)
    name = f"{delay} ticks over the minimal time, by streaming a line's states"
    return Solution(name, automaton, topology, least + delay)
