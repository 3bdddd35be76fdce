"""Two workers beside one process, and what a tick costs over TCP and over MPI."""

import os
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import trio

from benchmarks.measure import FSSPNET, command, figure, race, target
from benchmarks.memory_cluster import COORDINATOR, MemoryCluster
from fsspnet.files.scenario import load_scenario
from fsspnet.model.automaton import LATENT, Automaton, Inbox, Move, State
from fsspnet.plans.plan import Plan, make_plan
from fsspnet.runs.runner import Opener, Run, open_network

MPIEXEC = Path(sys.executable).with_name("mpiexec.gforker")
TORUS = ["--topology", "torus", "-n", 64, "--no-history"]
TIMED_TICKS = 3_000


def main() -> None:
    os.environ["UCX_TLS"] = "self,sm"
    count_messages()
    tick_costs()
    for time in ("n + 600", "n log n"):
        whole_commands(time)


def whole_commands(time: str, rounds: int = 3) -> None:
    """Time the whole command on a torus: in one process, and in two over TCP and over MPI."""
    with TemporaryDirectory() as out:
        run = [*FSSPNET, "run", "--out", out, *TORUS, "--time", time]
        ways = {"one": run, "TCP": [*run, "--workers", 2], "MPI": [MPIEXEC, "-n", 2, *run]}
        seconds = race({name: partial(_seconds, way) for name, way in ways.items()}, rounds)
    figure(f"{time}: whole command, 1 process", seconds["one"], "s")
    for name in ("TCP", "MPI"):
        speed_up = seconds["one"] / seconds[name]
        target(f"{time}: whole command, 2 over {name} / 1", speed_up, least=1.7)


def _seconds(arguments: Sequence[object]) -> float:
    return command(arguments).seconds


def count_messages() -> None:
    """Count every message of a run on 64 workers, with its history, start and heartbeats."""
    cluster = MemoryCluster()
    attempt = Run(_plan(topology="torus", n=64, workers=64, history=True), None, cluster.open)
    trio.run(attempt.execute)
    ticks, messages = attempt.records.time, cluster.messages
    figure("64 workers: the coordinator's messages a tick", messages[COORDINATOR] / ticks, "")
    target("64 workers: the busiest process's", max(messages.values()) / ticks, most=24)


def tick_costs() -> None:
    """Time a tick with one cell on each worker, so that it is nearly all messages."""
    for workers in (2, 4, 8):
        ways = {"TCP": partial(_tick_over_tcp, workers), "MPI": partial(_tick_over_mpi, workers)}
        seconds = race(ways | ({"bare": _round_trip} if workers == 2 else {}))
        for name in ways:
            figure(f"a tick over {name}, {workers} workers", seconds[name] * 1e3, "ms")
        if workers == 2:
            figure("a bare loopback round trip in trio", seconds["bare"] * 1e3, "ms")
            target("a tick over TCP / that round trip", seconds["TCP"] / seconds["bare"], most=3)


def _plan(**settings: object) -> Plan:
    return make_plan(load_scenario(None, settings))


def _blinking_ring(workers: int) -> Plan:
    blinker = "benchmarks.distributed:Blinker"
    return _plan(automaton=blinker, topology="ring", n=workers, workers=workers, history=False)


async def _time_a_tick(plan: Plan, opener: Opener) -> float:
    async with opener(plan, None) as network:
        await network.step()  # The workers are set up now, and wait for leave to run ahead.
        began = perf_counter()
        network.run_ahead(1 + TIMED_TICKS)
        for _ in range(TIMED_TICKS):
            await network.step()
        return (perf_counter() - began) / TIMED_TICKS


def _tick_over_tcp(workers: int) -> float:
    return trio.run(_time_a_tick, _blinking_ring(workers), open_network)


def _tick_over_mpi(ranks: int) -> float:
    return float(command([MPIEXEC, "-n", ranks, *_python_calling("tick_as_rank()")]).output)


def tick_as_rank() -> None:
    """Be one rank of the MPI measurement. Rank 0 prints the seconds that a tick takes."""
    from fsspnet.net.cluster.mpi import WORLD
    from fsspnet.runs.over_mpi import open_ranks, work_as_rank

    plan = _blinking_ring(WORLD.size)
    if WORLD.rank:
        trio.run(work_as_rank, plan)
    else:
        print(trio.run(_time_a_tick, plan, open_ranks))


def _round_trip() -> float:
    """Return the seconds that one byte takes to another process and back."""

    async def measure() -> float:
        [listener] = await trio.open_tcp_listeners(0, host="127.0.0.1")
        port = listener.socket.getsockname()[1]
        async with listener, trio.open_nursery() as nursery:
            nursery.start_soon(trio.run_process, _python_calling(f"echo({port})"))
            async with await listener.accept() as stream:
                began = perf_counter()
                for _ in range(TIMED_TICKS):
                    await stream.send_all(b"x")
                    await stream.receive_some()
                seconds = perf_counter() - began
        return seconds / TIMED_TICKS

    return trio.run(measure)


def echo(port: int) -> None:
    async def serve() -> None:
        async with await trio.open_tcp_stream("127.0.0.1", port) as stream:
            async for data in stream:
                await stream.send_all(data)

    trio.run(serve)


def _python_calling(call: str) -> list[str]:
    return [sys.executable, "-c", f"from benchmarks import distributed; distributed.{call}"]


class Blinker(Automaton):
    """Never fires and never settles, so it runs for as many ticks as it is given."""

    states = bool

    def start(self) -> Move:
        return True, (1, 1)

    def step(self, state: State, inbox: Inbox) -> Move:
        return (state, (0, 0)) if state is LATENT else (not state, (1, 1))
