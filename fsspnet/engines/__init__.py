"""The fast ways to the emulator's answer. They run the same automata, and pass no messages."""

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
    return isinstance(topology, Grid) and topology.dimensions == 1


def check_engine(engine: Engine, topology: Topology, automaton: Automaton) -> None:
    if engine is Engine.MEMO and automaton.new_steps:
        raise InputError("this automaton has too many states for the memo engine. Use 'array'.")
    if engine is Engine.MEMO and not is_linear(topology):
        raise InputError(f"the memo engine is for one dimension. Use 'array' on the {topology}.")
    if engine is Engine.MEMO:
        require_compiler("The memo engine")


def is_flat(topology: Topology) -> bool:
    """Whether it is a grid of one or two dimensions, for which there are faster look-ups."""
    return isinstance(topology, Grid) and topology.dimensions <= 2


def has_narrow_words(squad: Squad) -> bool:
    """Whether a flat table with an entry for each state and words read stays small."""
    word_bits = squad.bits * squad.network.topology.ports
    if not is_flat(squad.network.topology):
        return False
    return word_bits <= 8 or squad.automaton.all_states.bits + word_bits <= 21


def cost(
    engine: Engine, squad: Squad, ticks: int, *, compiled: bool = True, in_sweep: bool = False
) -> int:
    """Roughly how long a run takes, in cell-ticks of the compiled array engine."""
    learning = squad.new_steps(ticks, in_sweep=in_sweep) * _NEW_STEP_COST
    return learning + _stepping_cost(engine, squad, ticks, compiled)


def _stepping_cost(engine: Engine, squad: Squad, ticks: int, compiled: bool) -> int:
    if engine is Engine.MEMO:  # where the diagram is self-similar
        return ticks * max(200, 400_000 // squad.network.cells)
    flat, network = is_flat(squad.network.topology), squad.network
    if compiled and not squad.automaton.new_steps and may_compile():
        narrow = has_narrow_words(squad)
        return ticks * max(network.cells if narrow else 5 * (network.cells + network.links), 100)
    return ticks * max(network.cells if flat else network.cells + network.links, 1_000) * 30


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
