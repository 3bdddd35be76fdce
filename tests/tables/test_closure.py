"""The closure of windows, against plain runs that share no code with it."""

import random
from dataclasses import replace
from itertools import product

import pytest

import fsspnet
from fsspnet.design.minimise.draft import Draft
from fsspnet.model.grid import LINE, Grid
from fsspnet.model.network import Start
from fsspnet.model.squad import Squad
from fsspnet.tables.closure import Networks, close
from fsspnet.tables.machine import FIRE, QUIESCENT, Machine
from tests.design.side_by_side import fire_together
from tests.support import mostly_in_the_sweep


def built_in(topology, **settings):
    solution = fsspnet.solve(topology, **settings)
    network = solution.topology.network(8, solution.start)
    machine = Machine.of(Squad(solution.automaton, network, solution.bits))
    return machine, Networks(solution.topology, solution.start)


def used_by(machine, network, most_ticks=1000):
    """The situations of one run if it synchronizes, and otherwise none."""
    resting = QUIESCENT, (0,) * network.topology.ports
    cells = [machine.start if at in network.generals else resting for at in range(network.cells)]
    sources, used = [network.sources(at) for at in range(network.cells)], set()
    for _ in range(most_ticks):
        situations = [
            (state, tuple(end and cells[end[0]][1][end[1]] for end in ends))
            for (state, _), ends in zip(cells, sources, strict=True)
        ]
        used.update(situations)
        cells = [machine.step(*situation) for situation in situations]
        if None in cells:
            break
        if fired := [state for state, _ in cells].count(FIRE):
            return used if fired == network.cells else set()
    return set()


@pytest.mark.parametrize(
    ("topology", "start"), [("line", "one"), ("line", "ends"), ("ring", "one")]
)
def test_triples_give_just_the_rules_that_runs_use(topology, start):
    machine, networks = built_in(topology, start=start)
    runs = [used_by(machine, networks.grid.network(n, start)) for n in range(2, 60)]
    assert close(machine, networks, 3).rules.keys() == set().union(*runs)


def random_machine(chance, grid):
    """It fires so readily that it synchronizes some small networks, and lacks a few rules."""
    words = [0, 1] if grid.wrapped else [0, 1, None]
    rules = {
        (state, inbox): (
            chance.choice([QUIESCENT, FIRE, 2, 2, 3, 3]),
            tuple(chance.randrange(2) for _ in inbox),
        )
        for state, inbox in product([QUIESCENT, 2, 3], product(words, repeat=grid.ports))
        if (state or any(inbox)) and chance.random() < 0.95
    }
    return Draft((2, (1,) * grid.ports), rules, 1).machine()


@pytest.mark.parametrize("width", mostly_in_the_sweep([2, 3, 4], 3))
@pytest.mark.parametrize(
    "networks",
    [
        *(Networks(LINE, start) for start in (Start.ONE, Start.LAST, Start.ENDS, Start.NODE)),
        Networks(Grid((True,))),
        Networks(Grid((True,), one_way=True)),
    ],
    ids=lambda networks: f"{networks.grid}-{networks.start}",
)
def test_it_holds_the_rules_of_every_run_that_synchronizes(networks, width):
    chance, tried = random.Random(width), 0
    while tried < 8:
        machine = random_machine(chance, networks.grid)
        if used := set().union(*(used_by(machine, one, 12) for one in networks.smallest(7))):
            closure = close(machine, networks, width, most_steps=3_000)
            if closure is not None:
                assert used <= closure.rules.keys()
                tried += 1


@pytest.mark.sweep
@pytest.mark.parametrize(("topology", "start"), [("square", "one"), ("square", "last")])
def test_it_holds_the_rules_of_squares(topology, start):
    machine, networks = built_in(topology, start=start, bits=1)
    runs = [used_by(machine, networks.grid.network(n, start)) for n in range(2, 25)]
    assert all(runs)
    assert set().union(*runs) <= close(machine, networks, 2).rules.keys()


def test_it_gives_up_when_it_is_out_of_steps():
    assert close(*built_in("line"), 3, most_steps=100) is None


@pytest.mark.sweep
def test_side_by_side_notices_the_loss_or_change_of_any_rule_that_only_long_lines_use():
    machine, networks = built_in("line")
    whole = Draft(machine.start, close(machine, networks, 3).rules, 1)
    assert fire_together(machine, whole.machine(), networks, 3)
    short = set().union(*(used_by(machine, LINE.network(n)) for n in range(2, 55)))
    late = whole.rules.keys() - short
    assert late
    for situation in late:
        lost = {key: response for key, response in whole.rules.items() if key != situation}
        after = QUIESCENT if whole.rules[situation][0] == FIRE else FIRE
        for rules in (lost, lost | {situation: (after, (0, 0))}):
            assert not fire_together(machine, replace(whole, rules=rules).machine(), networks, 3)
