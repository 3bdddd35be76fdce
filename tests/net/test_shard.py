import random

import pytest
import trio

import fsspnet
from benchmarks.peers import with_plain_barrier
from fsspnet.model.network import Start
from fsspnet.model.squad import Squad
from fsspnet.net import barrier, shard, steps
from fsspnet.solutions.minimal import minimal
from tests.shapes import ALL, LINE, ONE_WAY_RING, ONE_WAY_TORUS, RING, SQUARE
from tests.stepping import Stepper

CASES = [(shape, None, Start.ONE) for shape in ALL]
CASES += [(shape, 1, Start.ONE) for shape in ALL if shape.wrapped and not shape.one_way]
CASES += [(LINE, bits, Start.ENDS) for bits in (1, 2)]
CASES += [(SQUARE, bits, Start.CORNERS) for bits in (1, 2)]


def squad_of(topology, n, bits=None, start=Start.ONE):
    solution = minimal(topology, bits, start)
    return Squad(solution.automaton, topology.network(n, start), solution.bits)


async def reports(squad, ticks):
    async with shard.open_shard(squad, history=True) as network:
        return [await network.step() for _ in range(ticks)], await network.traffic()


@pytest.mark.parametrize(("topology", "bits", "start"), CASES, ids=str)
async def test_agrees_with_the_plain_loop_in_every_state(topology, bits, start):
    for n in range(2, 9 if topology.dimensions == 1 else 6):
        squad = squad_of(topology, n, bits, start)
        plain = Stepper(squad.automaton, topology, start)
        emulated, _ = await reports(squad, 3 * n)
        for report, row in zip(emulated, plain.configurations(n), strict=False):
            for entry, (state, words) in zip(report.entries, row, strict=True):
                assert entry.state == squad.automaton.label(state)
                assert all(
                    sent in (None, word) for sent, word in zip(entry.sent, words, strict=True)
                )


@pytest.mark.parametrize("topology", ALL, ids=str)
async def test_the_order_of_tasks_changes_nothing(topology, monkeypatch):
    expected = await reports(squad_of(topology, 6), 18)
    chance, settle, orders = random.Random(1), barrier.Barrier._wait_until_all_are_parked, set()

    async def settle_and_shuffle(self):
        await settle(self)
        chance.shuffle(self._parked)
        orders.add(tuple(map(id, self._parked)))

    monkeypatch.setattr(barrier.Barrier, "_wait_until_all_are_parked", settle_and_shuffle)
    for _ in range(3):
        assert await reports(squad_of(topology, 6), 18) == expected
    assert len(orders) > 18


@pytest.mark.parametrize("topology", [LINE, ONE_WAY_TORUS], ids=str)
async def test_the_barrier_does_what_the_plain_one_in_its_docstring_does(topology):
    with with_plain_barrier():
        assert shard.Barrier is not barrier.Barrier
        plain = await reports(squad_of(topology, 4), 12)
    assert await reports(squad_of(topology, 4), 12) == plain


async def test_closing_the_barrier_ends_its_cells_and_refuses_further_ticks():
    tick_barrier, woken = barrier.Barrier(2), []

    async def cell(name):
        while await tick_barrier.next_tick(trio.lowlevel.current_task()):
            woken.append(name)

    async with trio.open_nursery() as nursery:
        nursery.start_soon(cell, "a")
        nursery.start_soon(cell, "b")
        await tick_barrier.tick()
        assert sorted(woken) == ["a", "b"]
        tick_barrier.close()
    with pytest.raises(trio.ClosedResourceError):
        await tick_barrier.tick()
    assert len(woken) == 2


@pytest.mark.parametrize(
    ("topology", "n", "links"),
    [
        (LINE, 5, 8),
        (RING, 2, 4),
        (ONE_WAY_RING, 2, 2),
        (ONE_WAY_RING, 5, 5),
        (ONE_WAY_TORUS, 3, 18),
    ],
)
async def test_one_task_for_each_cell_and_one_channel_for_each_link(
    topology, n, links, monkeypatch
):
    made, link = [], shard.Link
    monkeypatch.setattr(shard, "Link", lambda bits: made.append(link(bits)) or made[-1])
    async with shard.open_shard(squad_of(topology, n), history=False) as network:
        for _ in range(3):
            await network.step()
        cells = trio.lowlevel.current_task().child_nurseries[-1].child_tasks
        assert len(cells) == topology.network(n).cells
        assert len(made) == links
        assert sum(traffic.frames_sent for traffic in await network.traffic()) == 3 * links


async def test_traffic_matches_the_history():
    emulated, traffic = await reports(squad_of(LINE, 12), 23)
    for cell, counts in enumerate(traffic):
        entries = [report.entries[cell] for report in emulated]
        assert counts.words_sent == sum(bool(word) for entry in entries for word in entry.sent)
        assert counts.words_received == sum(bool(w) for entry in entries for w in entry.received)
    assert traffic[0] == (23, 22, 2, 1)


async def test_parked_cells_can_be_cancelled():
    with trio.move_on_after(0.05) as scope:
        async with shard.open_shard(squad_of(LINE, 50), history=False) as network:
            while True:
                await network.step()
    assert scope.cancelled_caught


def test_forgetting_steps_changes_nothing(monkeypatch):
    expected = fsspnet.run(n=20).nodes
    monkeypatch.setattr(steps, "MAX_REMEMBERED_STEPS", 5)
    assert fsspnet.run(n=20).nodes == expected
