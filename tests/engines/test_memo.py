"""What the memo engine adds to giving the emulator's times: sweeps, its cap, and giving up."""

import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fsspnet
from fsspnet.engines import TILE_COST, keyed_rows, memo, simulator, tiles
from fsspnet.model.grid import Grid
from fsspnet.model.records import Records
from tests import automata
from tests.engines.kernels import on_kernel
from tests.engines.test_agreement import Haphazard

pytestmark = pytest.mark.xdist_group("compiled")


@pytest.fixture
def tiles_worked_out(monkeypatch):
    counts, spend = [], memo._LeapingRun._spend
    monkeypatch.setattr(
        memo._LeapingRun, "_spend", lambda run, n: counts.append(n) or spend(run, n)
    )
    return counts


def findings(**settings):
    with on_kernel("compiled"):
        check = fsspnet.verify(jobs=1, **settings)
    # The engines notice a fixed point at different times.
    trials = [one[:4] if one.ending == "fixed-point" else one for one in check.results]
    return trials, check.states_used, check.rules_used


def chaotic_table():
    chance, live = random.Random(1), "GABCD"
    rules = {cells: chance.choice(live) for cells in product(live + "L*", live + "L", live + "L*")}
    rules |= {(left, "L", right): "L" for left in "L*" for right in "L*"}
    lines = [" ".join([*cells, result]) for cells, result in rules.items()]
    return "\n".join(["# general: G\n# quiescent: L\n# firing: F\n# border: *", *lines, "F F F F"])


@settings(max_examples=40)
@given(
    topology=st.builds(Grid, st.tuples(st.booleans()), st.booleans()),
    seed=st.integers(0, 10**6),
    bits=st.sampled_from([1, 2, 70]),
    risk=st.sampled_from([0, 0.01, 0.05, 0.3]),
    sizes=st.lists(st.integers(2, 40), min_size=1, max_size=4, unique=True).map(sorted),
    start=st.sampled_from(["one", "last", "1"]),
    max_ticks=st.integers(1, 90),
    memory=st.sampled_from([1 << 10, 1 << 14, 1 << 24]),
    allowance=st.sampled_from([10**6, 10**12, 10**12]),
)
def test_a_sweep_finds_and_uses_what_stepping_does(
    topology, seed, bits, risk, memory, allowance, **rest
):
    rest |= {"topology": topology, "automaton": Haphazard(seed, topology.ports, bits, risk)}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(simulator, "LEAST_ALLOWANCE", allowance)
        patch.setattr(memo, "TileStore", lambda learned, _: tiles.TileStore(learned, memory))
        assert findings(engine="memo", **rest) == findings(engine="array", **rest)


@pytest.mark.parametrize(
    "settings",
    [{}, {"start": "ends"}, {"topology": "ring"}, {"rules": "halving"}, {"time": "n^2"}],
    ids=str,
)
def test_sweeps_of_real_solutions(settings):
    settings = {"sizes": range(5, 34), **settings}
    assert findings(engine="memo", **settings) == findings(engine="array", **settings)


def test_sizes_share_their_tiles(tiles_worked_out):
    assert fsspnet.verify(sizes=[5_000], engine="memo").ok
    alone = sum(tiles_worked_out)
    assert fsspnet.verify(sizes=range(4_901, 5_001), engine="memo", jobs=1).ok
    assert sum(tiles_worked_out) - alone < 10 * alone


def test_a_line_that_synchronizes_holds_nothing_for_each_cell(monkeypatch):
    monkeypatch.delattr(Records, "woke_at")
    monkeypatch.delattr(Records, "fired_at")
    [trial] = fsspnet.verify(sizes=[60_000]).results
    assert (trial.verdict, trial.fired_at) == ("synchronized", 119_999)


def test_one_early_cell_in_a_long_line_is_caught():
    [trial] = fsspnet.verify(automaton=automata.Lonely(), sizes=[300_001]).results
    assert (trial.verdict, trial.fired_at) == ("misfired", 300_001)
    assert trial.detail.startswith("node 300000 fired")


def test_all_cells_but_one_is_no_volley(write):
    """Both cells of a line of 2 are in state A at time 2, and only the first fires from there."""
    rules = "XGLA GLXA GLLB XABA ABLB BLXB ABBA BBXA XAAF AAAF AAXA LLXL LLLL"
    roles = "# general: G\n# quiescent: L\n# firing: F\n# border: X\n"
    table = write("table.txt", roles + "\n".join(map(" ".join, rules.split())))
    [trial] = fsspnet.verify(rules=table, sizes=[2], engine="memo").results
    assert (trial.verdict, trial.fired_at) == ("misfired", 3)
    assert trial.detail == "node 0 fired at time 3; node 1 had not fired by time 3"


def test_it_keeps_to_its_cap(monkeypatch):
    held, forget = [], tiles.TileStore.forget

    def measure(store):
        tables = store._edges.table, store._tiles.table
        held.append(sum(array.nbytes for table in tables for array in table))
        forget(store)

    monkeypatch.setattr(tiles.TileStore, "forget", measure)
    monkeypatch.setattr(simulator, "LEAST_ALLOWANCE", 10**12)
    result = fsspnet.run(engine="memo", memory=1, n=20_000)
    assert result.verdict == "synchronized"
    assert [node.woke_at for node in result.nodes] == list(range(1, 20_001))
    assert 2**19 < max(held) <= 2**20


@pytest.mark.sweep
def test_it_gives_up_on_chaos(write, tiles_worked_out):
    settings = {"rules": write("chaos.txt", chaotic_table()), "sizes": [900, 901, 902]}
    assert findings(engine="memo", **settings) == findings(engine="array", **settings)
    assert 0.9 < sum(tiles_worked_out) * TILE_COST / simulator.LEAST_ALLOWANCE < 1.2


def test_keyed_rows_keep_their_numbers_as_they_grow():
    rows = keyed_rows.KeyedRows(1, 10_000)
    keys = [high << 32 | low for high in (0, 7, 1 << 30) for low in range(3_000)]
    for number, key in enumerate(keys, 1):
        rows.make_room()
        assert keyed_rows.find_or_add(rows.table, key) == number
    assert [keyed_rows.find_or_add(rows.table, key) for key in keys] == list(range(1, 9_001))
