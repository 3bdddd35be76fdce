"""The array and memo engines, which reach the emulator's answer without passing messages.

Read `simulator.py` first. Its `Simulator` is the one way in: it takes a squad, chooses a kernel,
and fills in the same `Records` as the emulator does. `transitions.py` numbers each state that it
meets with the words sent, and asks the automaton for each step once. The kernels step arrays of
those numbers, and `recorder.py` notes when cells wake, fire or get stuck.

The array engine has two look-ups, each in numpy (driven by `batch.py`) and compiled by numba:

                                                 numpy        compiled
    dense, for narrow words on flat grids        dense.py     stencil.py
    general, for any word on any network         ragged.py    keyed.py

`short_lines.py` serves the smallest runs with no set-up, and `forgetful.py` automata with too many
states for any table. `ticks.py` shows the cells along the way, for replays. The memo engine, in
`memo.py` and `tiles.py`, leaps over the quiet parts of a run and leaves the rest to the arrays.
`cycles.py` takes an undecided run again, to prove that it repeats itself.

This file tells a plan what an engine accepts and costs, and loads neither numpy nor numba.
"""

import os
from typing import Final

from fsspnet.engines.compiler import can_compile as can_compile
from fsspnet.engines.compiler import may_compile, require_compiler
from fsspnet.model.automaton import Automaton
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError
from fsspnet.model.grid import Grid
from fsspnet.model.network import Topology
from fsspnet.model.squad import Squad

_NEW_STEP_COST: Final = 150_000
TILE_COST: Final = 400
"""What the memo engine takes to work out one tile, in the units of `cost`."""


def is_linear(topology: Topology) -> bool:
    """Tell whether the topology is a line or a ring, one-way or two-way."""
    return isinstance(topology, Grid) and topology.dimensions == 1


def check_engine(engine: Engine, topology: Topology, automaton: Automaton) -> None:
    """Raise InputError if the engine cannot run this automaton on this topology."""
    if engine is Engine.MEMO and automaton.new_steps:
        raise InputError("this automaton has too many states for the memo engine. Use 'array'.")
    if engine is Engine.MEMO and not is_linear(topology):
        raise InputError(f"the memo engine is for one dimension. Use 'array' on the {topology}.")
    if engine is Engine.MEMO:
        require_compiler("The memo engine")


def is_flat(topology: Topology) -> bool:
    """Tell whether the topology is a grid of one or two dimensions."""
    return isinstance(topology, Grid) and topology.dimensions <= 2


def has_narrow_words(squad: Squad) -> bool:
    """Tell whether the dense look-up serves: its table of every state and inbox stays small."""
    word_bits = squad.bits * squad.network.topology.ports
    if not is_flat(squad.network.topology):
        return False
    return word_bits <= 8 or squad.automaton.all_states.bits + word_bits <= 21


def cost(
    engine: Engine, squad: Squad, ticks: int, *, compiled: bool = True, in_sweep: bool = False
) -> int:
    """Estimate how long a run takes, in cell-ticks of the compiled array engine.

    Without `compiled`, the estimate is for numpy. `in_sweep` allows for the steps that other sizes
    have already worked out.
    """
    learning = squad.new_steps(ticks, in_sweep=in_sweep) * _NEW_STEP_COST
    return learning + _stepping_cost(engine, squad, ticks, compiled)


def _stepping_cost(engine: Engine, squad: Squad, ticks: int, compiled: bool) -> int:
    if engine is Engine.MEMO:  # This assumes that the space-time diagram repeats its patterns.
        return ticks * max(200, 400_000 // squad.network.cells)
    flat, network = is_flat(squad.network.topology), squad.network
    if compiled and not squad.automaton.new_steps and may_compile():
        narrow = has_narrow_words(squad)
        return ticks * max(network.cells if narrow else 5 * (network.cells + network.links), 100)
    return ticks * max(network.cells if flat else network.cells + network.links, 1_000) * 30


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
