"""Every engine must give the emulator's time for every node."""

import random
from dataclasses import replace
from itertools import product

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet import FIRING, LATENT
from fsspnet.model.grid import Grid
from tests import automata
from tests.engines.kernels import on_kernel
from tests.shapes import ALL, NAMES
from tests.support import mostly_in_the_sweep

pytestmark = pytest.mark.xdist_group("compiled")
ODD_SHAPES = [
    Grid((True, False)),
    Grid((False, True), one_way=True),
    Grid((False,), True),
]


class Haphazard(fsspnet.Automaton):
    """A random automaton, which may fire anywhere, lack a rule, shout, or go back to sleep."""

    states = range(3)

    def __init__(self, seed, ports, bits, risk):
        self.seed, self.ports, self.bits, self.risk = seed, ports, bits, risk
        self.word_after_firing = seed % 2

    def start(self):
        return 0, (1,) * self.ports

    def step(self, state, inbox):
        if state is LATENT and not any(inbox):
            return LATENT, (0,) * self.ports
        chance = random.Random(repr((self.seed, state, inbox)))
        words = tuple(chance.choice([0, 1, 2**self.bits - 1]) for _ in inbox)
        if chance.random() < self.risk:
            return chance.choice([None, (0, (2**self.bits,) * self.ports), *[(FIRING, words)] * 4])
        return chance.choice([LATENT, 0, 1, 2]), words


def outcome(engine, **settings):
    """Run on the emulator, the memo engine, or one kernel of the array engine."""
    is_kernel = engine not in ("tasks", "memo")
    with on_kernel(engine if is_kernel else "compiled"):
        result = fsspnet.run(engine="array" if is_kernel else engine, **settings)
    return result.verdict, result.fired_at, [replace(node, traffic=None) for node in result.nodes]


def assert_engines_agree(topology, **settings):
    expected = outcome("tasks", topology=topology, **settings)
    engines = {1: ["numpy", "compiled", "strips", "memo"], 2: ["numpy", "compiled", "strips"]}
    for engine in engines.get(topology.dimensions, ["numpy", "compiled"]):
        assert outcome(engine, topology=topology, **settings) == expected, engine
    return expected[0]


@pytest.mark.parametrize("topology", mostly_in_the_sweep(ALL + ODD_SHAPES, *ALL[::2]), ids=str)
@settings(max_examples=15)
@given(
    seed=st.integers(0, 10**6),
    bits=st.sampled_from([1, 2, 70]),
    risk=st.sampled_from([0, 0.01, 0.05, 0.3]),
    n=st.integers(2, 40),
    max_ticks=st.integers(1, 90),
)
def test_random_automata(topology, seed, bits, risk, n, max_ticks):
    automaton = Haphazard(seed, topology.ports, bits, risk)
    side = n if topology.dimensions == 1 else 2 + n % 5
    assert_engines_agree(topology, automaton=automaton, n=side, max_ticks=max_ticks)


@pytest.mark.parametrize("dimensions", [1, 2, 3])
@pytest.mark.parametrize("batch", mostly_in_the_sweep(range(4), 0))
@settings(max_examples=6)
@given(
    data=st.data(),
    seed=st.integers(0, 10**6),
    bits=st.sampled_from([1, 2, 70]),
    risk=st.sampled_from([0, 0.01, 0.05]),
    max_ticks=st.integers(1, 40),
)
def test_random_automata_on_any_grid_from_any_cell(
    dimensions, batch, data, seed, bits, risk, max_ticks
):
    seed += batch
    longest = {1: 30, 2: 9, 3: 3}[dimensions]
    sides = data.draw(st.tuples(*[st.integers(1, longest)] * dimensions))
    assume(max(sides) > 1)
    wraps = tuple(side > 1 and data.draw(st.booleans()) for side in reversed(sides))
    topology = Grid(wraps, one_way=data.draw(st.booleans()))
    assert_engines_agree(
        topology,
        automaton=Haphazard(seed, topology.ports, bits, risk),
        n=sides if dimensions > 1 else sides[0],
        start=[data.draw(st.integers(0, side - 1)) for side in sides],
        max_ticks=max_ticks,
    )


@pytest.mark.parametrize(
    "wraps",
    mostly_in_the_sweep(list(product([False, True], repeat=2)), (False, True), (True, False)),
    ids=str,
)
@pytest.mark.parametrize(("n", "start"), [("23x3", "15,1"), ("3x23", "2,7"), ("2x600", "1,590")])
def test_a_wave_crosses_strips_and_blocks_of_unequal_sides(wraps, n, start):
    verdict = assert_engines_agree(
        Grid(wraps), automaton=automata.Restless(ports=4), n=n, start=start, max_ticks=20
    )
    assert verdict == "never-fired"


@pytest.mark.parametrize(
    ("wraps", "settings"),
    [
        ((False,), {"n": 75, "start": 37}),
        ((False,), {"n": 70, "start": 11}),
        ((False,), {"n": 12, "start": 8, "bits": 1}),
        ((False, False), {"n": "7x4", "start": "2,3"}),
        ((False, False), {"n": "4x3", "start": "1,1", "bits": 1}),
        ((True, False), {"n": "3x7", "start": "1,5", "bits": 1}),
        ((True, True), {"n": "5x8"}),
        ((False, True, False), {"n": "3x4x2", "start": "1,2,0"}),
        ((False, False, False), {"n": 4, "start": "last"}),
    ],
    ids=str,
)
def test_built_in_solutions_on_other_grids(wraps, settings):
    assert assert_engines_agree(Grid(wraps), **settings) == "synchronized"


@pytest.mark.parametrize("topology", ALL, ids=NAMES)
@pytest.mark.parametrize(
    ("time", "n"),
    [
        ("minimal", 2),
        ("minimal", 7),
        ("n^2", 4),
        ("3n + 70", 3),
        *(
            pytest.param(*larger, marks=pytest.mark.sweep)
            for larger in [("minimal", 13), ("n^2", 9), ("3n + 70", 6)]
        ),
    ],
)
def test_built_in_solutions(topology, time, n):
    assert assert_engines_agree(topology, time=time, n=n) == "synchronized"


@pytest.mark.parametrize(
    "name", ["Lonely", "Spreading", "Wave", "Restless", "Shouting", "Forgetful"]
)
@pytest.mark.parametrize("n", mostly_in_the_sweep([40, 100], 40))
def test_failures_far_into_a_run(name, n):
    assert assert_engines_agree(ALL[0], automaton=getattr(automata, name)(), n=n) != "synchronized"


def test_from_both_ends_and_over_several_blocks():
    assert assert_engines_agree(ALL[0], start="ends", n=1100, max_ticks=40) == "never-fired"
    assert assert_engines_agree(ALL[2], start="corners", n=12) == "synchronized"


def test_a_batch_gives_each_size_its_own_result():
    sizes = range(2, 20)
    with on_kernel("numpy"):
        batched = fsspnet.verify(rules="halving", sizes=sizes, max_ticks=30).results
    alone = [fsspnet.run(rules="halving", n=n, max_ticks=30) for n in sizes]
    assert [(t.verdict, t.fired_at) for t in batched] == [(r.verdict, r.fired_at) for r in alone]
    assert {trial.verdict for trial in batched} == {"synchronized", "never-fired"}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"engine": "memo", "topology": "torus"}, "for one dimension"),
        ({"engine": "array", "workers": 2}, "has workers, not"),
        ({"engine": "array", "history": True, "out": "runs"}, "has history, not"),
        ({"engine": "array", "n": 4 * 10**6}, "engine memo"),
        ({"engine": "memo", "n": 10**7}, "fsspnet verify"),
        ({"engine": "memo", "time": "2^n", "n": 50}, "engines' limit"),
        ({"engine": "array", "topology": "one-way-ring", "time": "2^n", "n": 35}, "engines' limit"),
    ],
)
def test_what_an_engine_cannot_do(settings, message):
    with pytest.raises(fsspnet.InputError, match=message):
        fsspnet.run(**settings)
