import random

import pytest
import trio

import fsspnet
from fsspnet.net.cluster.rendezvous import TcpWorker
from fsspnet.net.cluster.tcp import Address, TcpChannel
from fsspnet.runs.job import accept_job
from fsspnet.runs.over_tcp import RemoteWorkers
from tests.shapes import NAMES
from tests.support import FAILING, mostly_in_the_sweep, records


def assert_same_with_workers(workers, **settings):
    alone = fsspnet.run(out="runs", **settings)
    split = fsspnet.run(out="runs", workers=workers, **settings)
    assert (split.verdict, split.detail) == (alone.verdict, alone.detail)
    assert records(split.run_dir) == records(alone.run_dir)
    return split


@pytest.mark.parametrize("workers", mostly_in_the_sweep([1, 2, 3, 5], 3))
@pytest.mark.parametrize("topology", NAMES)
def test_uneven_splits(topology, workers):
    result = assert_same_with_workers(workers, topology=topology, n=7)
    assert result.verdict == "synchronized"
    owners = [node.worker for node in result.nodes]
    assert owners == sorted(owners) or topology.endswith(("square", "torus"))
    assert set(owners) == set(range(workers))


@pytest.mark.parametrize("topology", mostly_in_the_sweep(NAMES, "line"))
def test_more_workers_than_cells(topology):
    assert assert_same_with_workers(5, topology=topology, n=2).verdict == "synchronized"


@pytest.mark.parametrize("name", ["Lonely", "Wave", "Restless", "Shouting", "Forgetful"])
@pytest.mark.sweep
def test_failing_automata(name):
    assert assert_same_with_workers(2, automaton=f"{FAILING}:{name}", n=3).verdict != "synchronized"


@pytest.mark.parametrize("topology", NAMES)
async def test_delay_and_jitter_change_nothing(topology, monkeypatch, nursery):
    chance, receive = random.Random(7), TcpChannel.receive_body

    async def receive_late(self):
        await trio.sleep(chance.choice([0, 0.001, 0.02]))
        return await receive(self)

    def start_workers(address):
        for _ in range(3):
            worker = TcpWorker(address, b"secret", lambda job: accept_job(job, None), 10)
            nursery.start_soon(worker.work)

    monkeypatch.setattr(TcpChannel, "receive_body", receive_late)
    monkeypatch.setattr(
        "fsspnet.runs.over_tcp.open_local_workers",
        RemoteWorkers(Address("127.0.0.1", 0), b"secret", start_workers),
    )
    alone = await fsspnet.run_async(topology=topology, n=5, out="runs")
    split = await fsspnet.run_async(topology=topology, n=5, out="runs", workers=3)
    assert records(split.run_dir) == records(alone.run_dir)


def test_an_object_cannot_be_sent():
    from tests.automata import Correct

    with pytest.raises(fsspnet.InputError, match="Name it"):
        fsspnet.run(automaton=Correct(), workers=2)


def test_a_rule_table():
    assert assert_same_with_workers(3, rules="halving", n=11).verdict == "synchronized"


def test_words_past_64_bits():
    assert assert_same_with_workers(2, topology="one-way-torus", time="n^3", n=3).bits > 64


def test_two_workers_on_the_triangles_of_a_torus():
    assert assert_same_with_workers(2, topology="torus", n=32).verdict == "synchronized"
