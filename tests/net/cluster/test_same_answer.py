"""Workers must give the records that one process gives."""

import random
from contextlib import asynccontextmanager
from functools import partial

import pytest
import trio

import fsspnet
from fsspnet.net.cluster.rendezvous import TcpWorker
from fsspnet.net.cluster.tcp import Address, TcpChannel
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.runs.job import accept_job
from fsspnet.runs.over_tcp import RemoteWorkers
from tests.shapes import NAMES
from tests.support import FAILING, mostly_in_the_sweep, records


@pytest.fixture
def workers_as_tasks(monkeypatch):
    """Run the real TCP workers in this process, since starting one costs more than its work."""

    @asynccontextmanager
    async def open_workers(plan, saved):
        def start(address):
            accept = partial(accept_job, allowed=plan.scenario.automaton)
            for _ in range(plan.workers):
                nursery.start_soon(TcpWorker(address, b"secret", accept, 10).work)

        remote = RemoteWorkers(Address("127.0.0.1", 0), b"secret", start)
        async with open_plain_nursery() as nursery, remote(plan, saved) as network:
            yield network

    monkeypatch.setattr("fsspnet.runs.over_tcp.open_local_workers", open_workers)


as_tasks = pytest.mark.usefixtures("workers_as_tasks")


def assert_same_with_workers(workers, **settings):
    alone = fsspnet.run(out="runs", **settings)
    split = fsspnet.run(out="runs", workers=workers, **settings)
    assert (split.verdict, split.detail) == (alone.verdict, alone.detail)
    assert records(split.run_dir) == records(alone.run_dir)
    return split


@pytest.mark.parametrize("topology", mostly_in_the_sweep(NAMES, "torus"))
def test_real_processes(topology):
    assert assert_same_with_workers(3, topology=topology, n=7).verdict == "synchronized"


def test_a_failing_automaton_on_real_processes():
    result = assert_same_with_workers(2, automaton=f"{FAILING}:Lonely", n=3)
    assert result.verdict != "synchronized"


@as_tasks
@pytest.mark.parametrize("workers", mostly_in_the_sweep([1, 2, 3, 5], 3))
@pytest.mark.parametrize("topology", NAMES)
def test_uneven_splits(topology, workers):
    result = assert_same_with_workers(workers, topology=topology, n=7)
    assert result.verdict == "synchronized"
    owners = [node.worker for node in result.nodes]
    assert owners == sorted(owners) or topology.endswith(("square", "torus"))
    assert set(owners) == set(range(workers))


@as_tasks
@pytest.mark.parametrize("topology", mostly_in_the_sweep(NAMES, "line"))
def test_more_workers_than_cells(topology):
    assert assert_same_with_workers(5, topology=topology, n=2).verdict == "synchronized"


@as_tasks
@pytest.mark.parametrize("name", ["Lonely", "Wave", "Restless", "Shouting", "Forgetful"])
def test_failing_automata(name):
    assert assert_same_with_workers(2, automaton=f"{FAILING}:{name}", n=3).verdict != "synchronized"


@as_tasks
@pytest.mark.parametrize("topology", NAMES)
def test_delay_and_jitter_change_nothing(topology, monkeypatch):
    chance, receive = random.Random(7), TcpChannel.receive_body

    async def receive_late(self):
        await trio.sleep(chance.choice([0, 0.001, 0.02]))
        return await receive(self)

    monkeypatch.setattr(TcpChannel, "receive_body", receive_late)
    assert assert_same_with_workers(3, topology=topology, n=5).verdict == "synchronized"


def test_an_object_cannot_be_sent():
    from tests.automata import Correct

    with pytest.raises(fsspnet.InputError, match="Name it"):
        fsspnet.run(automaton=Correct(), workers=2)


@as_tasks
def test_a_rule_table():
    assert assert_same_with_workers(3, rules="halving", n=11).verdict == "synchronized"


@as_tasks
def test_words_past_64_bits():
    assert assert_same_with_workers(2, topology="one-way-torus", time="n^3", n=3).bits > 64


@as_tasks
def test_two_workers_on_the_triangles_of_a_torus():
    assert assert_same_with_workers(2, topology="torus", n=32).verdict == "synchronized"
