from itertools import islice

import pytest

from fsspnet.model.automaton import FIRING, LATENT, Automaton
from fsspnet.model.lockstep import first_moves, lockstep
from fsspnet.model.squad import Squad
from tests.shapes import LINE, RING


class Fuse(Automaton):
    """A cell passes the spark to the right, and fires one tick later."""

    states = ("lit",)

    def start(self):
        return "lit", (1, 1)

    def step(self, state, inbox):
        if state == "lit":
            return FIRING, (0, 0)
        return ("lit", (0, 1)) if inbox[0] else (state, (0, 0))


def ticks(network, count):
    squad = Squad(Fuse(), network, 1)
    return list(islice(lockstep(network, first_moves(squad), squad.next_move), count))


def test_a_word_crosses_one_link_in_a_tick():
    assert [[state for state, _ in moves] for _, moves in ticks(LINE.network(3), 4)] == [
        ["lit", LATENT, LATENT],
        [FIRING, "lit", LATENT],
        [FIRING, FIRING, "lit"],
        [FIRING, FIRING, FIRING],
    ]


@pytest.mark.parametrize(
    ("grid", "read"),
    [
        (LINE, [[(None, 0), (0, 0), (0, None)], [(None, 0), (1, 0), (0, None)]]),
        (RING, [[(0, 0), (0, 0), (0, 0)], [(0, 0), (1, 0), (0, 1)]]),
    ],
    ids=["line", "ring"],
)
def test_a_cell_reads_what_its_neighbours_sent_and_none_at_a_border(grid, read):
    assert [inboxes for inboxes, _ in ticks(grid.network(3), 2)] == read


def test_a_tick_is_worked_out_only_when_it_is_asked_for():
    run = lockstep(LINE.network(2), [(1, (1, 1)), (0, (0, 0))], lambda state, _: 1 // state)
    assert next(run)[1] == [(1, (1, 1)), (0, (0, 0))]
    with pytest.raises(ZeroDivisionError):
        next(run)
