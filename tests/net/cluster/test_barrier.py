"""The protocol itself, with all its processes in this one."""

import random

import pytest
import trio

from benchmarks.memory_cluster import MemoryCluster
from fsspnet.files.scenario import load_scenario
from fsspnet.model.records import Saved
from fsspnet.net.cluster.channel import PeerError, pack
from fsspnet.net.cluster.tcp import TcpChannel
from fsspnet.net.shard import Shard, open_shard
from fsspnet.plans.plan import make_plan
from fsspnet.runs.runner import Run
from tests.support import FAILING


def plan_for(**settings):
    return make_plan(load_scenario(None, settings), force=True)


@pytest.fixture
def ticks(monkeypatch):
    """Each start and end of a shard's tick, as they happen."""
    log, step = [], Shard.step

    async def logged(shard):
        log.append("start")
        report = await step(shard)
        log.append("end")
        return report

    monkeypatch.setattr(Shard, "step", logged)
    return log


@pytest.mark.parametrize("workers", [2, 3, 13])
async def test_the_barrier_is_global_on_a_one_way_ring(workers, monkeypatch):
    """Frames alone would let a worker there run a whole lap ahead."""
    finished, chance, step = [], random.Random(1), Shard.step

    async def uneven(shard):
        seen = len(finished)
        await trio.sleep(0.01 if chance.random() < 1 / workers else 0)
        report = await step(shard)
        assert seen >= (report.time - 1) * workers
        finished.append(report.time)
        return report

    monkeypatch.setattr(Shard, "step", uneven)
    run = Run(plan_for(topology="one-way-ring", n=13, workers=workers), None, MemoryCluster().open)
    await run.execute()
    assert run.result.verdict == "synchronized"
    assert finished == [time for time in range(1, run.result.ticks + 1) for _ in range(workers)]


async def test_no_process_of_64_handles_more_than_24_messages_a_tick():
    cluster = MemoryCluster()
    run = Run(plan_for(topology="torus", n=8, time="n + 40", workers=64), None, cluster.open)
    await run.execute()
    assert (run.result.verdict, run.result.ticks) == ("synchronized", 48)
    assert len(cluster.messages) == 65
    assert max(cluster.messages.values()) <= 24 * 48


async def test_workers_wait_for_a_coordinator_that_falls_behind(ticks, monkeypatch):
    monkeypatch.setattr("fsspnet.net.cluster.coordinator._MOST_TICKS_AHEAD", 10)
    async with MemoryCluster().open(plan_for(n=100, workers=2)) as network:
        network.run_ahead(150)
        await network.step()
        await trio.sleep(0.3)
        assert 2 < ticks.count("end") <= 2 * 11
        assert [(await network.step()).time for _ in range(149)] == list(range(2, 151))
        await trio.sleep(0.1)
        assert ticks.count("start") == 2 * 150


async def test_a_budget_can_grow():
    plan = plan_for(automaton=f"{FAILING}:Restless", n=5, workers=3)
    async with MemoryCluster().open(plan) as network:
        for budget, more in [(4, 4), (9, 5)]:
            network.run_ahead(budget)
            for _ in range(more):
                await network.step()
            assert (await network.traffic())[0].frames_sent == budget


async def test_a_checkpoint_is_that_of_one_process_and_fits_other_workers(monkeypatch):
    monkeypatch.setattr("fsspnet.net.cluster.reports._ROWS_IN_A_MESSAGE", 4)
    plan = plan_for(topology="torus", n=6, workers=4, history=True)
    async with open_shard(plan.squad, history=True) as shard:
        alone = []
        for _ in range(6):
            shard.request_checkpoint()
            alone.append(await shard.step())
    async with MemoryCluster().open(plan) as network:
        for _ in range(3):
            await network.step()
        network.request_checkpoint()
        saved = Saved(4, (await network.step()).saved)
    assert pack(saved.cells) == pack(alone[3].saved)
    fewer = plan_for(topology="torus", n=6, workers=3, history=True)
    async with MemoryCluster().open(fewer, saved) as network:
        for expected in alone[4:]:
            assert await network.step() == expected._replace(saved=None)


async def test_workers_that_cannot_reach_each_other_end_the_run():
    cluster = MemoryCluster()
    cluster.cut.add((1, 0))
    run = Run(plan_for(n=9, workers=2, timeout=0.4), None, cluster.open)
    with pytest.raises(PeerError, match=r"at tick 1, .* worker 0 waits for worker 1"):
        await run.execute()


async def test_messages_larger_than_the_sockets_buffers_cross():
    [listener] = await trio.open_tcp_listeners(0, host="127.0.0.1")
    async with listener:
        near = TcpChannel(await trio.testing.open_stream_to_socket_listener(listener), "far")
        far = TcpChannel(await listener.accept(), "near")
    body = random.Random(1).randbytes(2**24)
    for channel in (near, far):
        channel._reader.cap = 2**25
        channel.send("large", body)
        channel.send("small")
    for channel in (near, far):
        assert await channel.receive_within(20, "large") == ("large", body)
        assert await channel.receive_within(20, "small") == ("small",)
    near.close()
    far.close()
