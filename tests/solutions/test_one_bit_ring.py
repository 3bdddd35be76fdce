from itertools import product

import pytest

import fsspnet
from fsspnet.model.automaton import FIRING, LATENT
from fsspnet.model.network import Start
from fsspnet.solutions.minimal import best_known
from tests.shapes import LINE, RING, SQUARE, TORUS
from tests.stepping import assert_fires_at

ROWS = {
    "ring": (RING, Start.ONE, lambda n: n + 1),
    "torus": (TORUS, Start.ONE, lambda n: n + 1),
    "ends": (LINE, Start.ENDS, lambda n: n),
    "corners": (SQUARE, Start.CORNERS, lambda n: n),
}
every_row = pytest.mark.parametrize(("topology", "start", "time"), ROWS.values(), ids=ROWS)


@every_row
def test_fires_at_the_lower_bound(topology, start, time):
    solution = best_known(topology, 1, start)
    assert solution.bits == 1
    largest = {RING: 400, LINE: 80}.get(topology, 16)  # The ring uses its last new rule at n = 357.
    assert_fires_at(solution, time, range(2, largest + 1))


@pytest.mark.sweep
@every_row
def test_past_the_sizes_that_use_new_rules(topology, start, time):
    in_a_row, in_a_plane = [*range(81, 1101), 4096, 10_001], range(17, 361)
    sizes = in_a_row if topology.dimensions == 1 else in_a_plane
    assert_fires_at(best_known(topology, 1, start), time, sizes)


def test_no_input_leads_out_of_the_declared_states():
    """A fault can put any bits on the links, and must not crash the automaton."""
    automaton = best_known(RING, 1).automaton
    unexplored = [LATENT, automaton.start()[0]]
    seen = {FIRING, *unexplored}
    while unexplored:
        state = unexplored.pop()
        assert state in automaton.all_states
        reached = {automaton.step(state, inbox)[0] for inbox in product((0, 1), repeat=2)}
        unexplored += reached - seen
        seen |= reached
    assert len(seen) > 500


def test_the_posts_and_the_hinge_stand_where_the_manual_says():
    with fsspnet.network(topology="ring", time="fastest", n=64) as network:
        rows = [[entry.role for entry in tick.nodes.values()] for tick in network]
    half = rows[-2][:32]
    assert [cell for cell, role in enumerate(half) if role == "post"] == [2, 3, 5, 9, 17]
    assert [cell for cell, role in enumerate(half) if role == "hinge"] == [21]
