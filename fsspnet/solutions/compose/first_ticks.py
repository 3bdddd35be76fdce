"""The first ticks of an automaton on a small network, for a composition that depends on them."""

from collections.abc import Iterator
from itertools import islice

from fsspnet.model.automaton import Automaton, Inbox, Move, remembered
from fsspnet.model.lockstep import first_moves, lockstep
from fsspnet.model.network import Network
from fsspnet.model.squad import Squad


def first_ticks(
    automaton: Automaton, network: Network, ticks: int
) -> Iterator[tuple[list[Inbox], list[Move]]]:
    """Yield what each cell read and the move that it made, at times 1 to `ticks`."""
    squad = Squad(automaton, network, automaton.bits)
    return islice(lockstep(network, first_moves(squad), remembered(squad.next_move)), ticks)
