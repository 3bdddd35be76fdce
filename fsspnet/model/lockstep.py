"""What a run is: at each tick, every cell reads the words of the tick before and takes one step.

This is the plain definition, which the emulator and the engines must agree with. It suits small
networks, and knows nothing of faults, budgets or verdicts: the caller decides when to stop.
"""

from collections.abc import Callable, Iterator
from typing import TypeVar

from fsspnet.model.automaton import Inbox, Move, Outbox
from fsspnet.model.network import Network
from fsspnet.model.squad import Squad

_S = TypeVar("_S")


def lockstep(
    network: Network,
    moves: list[tuple[_S, Outbox]],
    step: Callable[[_S, Inbox], tuple[_S, Outbox]],
) -> Iterator[tuple[list[Inbox], list[tuple[_S, Outbox]]]]:
    """Yield what each cell read and the move that it made, at time 1 and at every later time.

    A move is a state and the words sent with it. `moves` holds each cell's move at time 1, when
    nothing has been sent yet, and `step` gives the later ones. A tick is worked out only when it
    is asked for, and whatever `step` raises ends the run.
    """
    sources = [network.sources(cell) for cell in range(network.cells)]
    inboxes = quiet = [network.ports(cell).quiet for cell in range(network.cells)]
    while True:
        yield inboxes, moves
        sent = [words for _, words in moves]
        inboxes = [
            tuple(sent[end[0]][end[1]] if end else idle for end, idle in zip(*ports, strict=True))
            for ports in zip(sources, quiet, strict=True)
        ]
        moves = [step(state, inbox) for (state, _), inbox in zip(moves, inboxes, strict=True)]


def first_moves(squad: Squad) -> list[Move]:
    """Return each cell's move at time 1, when the generals start and the others are latent."""
    network = squad.network
    return [
        squad.first_move(cell in network.generals, len(network.ports(cell).quiet))
        for cell in range(network.cells)
    ]
