"""A run's network in worker processes: ones that others start, or local ones started here.

Both ways make this process the coordinator, and both are an `Opener` for `runner.Run`.
"""

import logging
import os
import subprocess
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import cache, partial
from typing import Any

import trio

from fsspnet.files import secret as secrets
from fsspnet.model.partition import split
from fsspnet.model.records import Saved
from fsspnet.net.cluster.channel import PeerError
from fsspnet.net.cluster.coordinator import coordinate
from fsspnet.net.cluster.heartbeat import announce_suspensions
from fsspnet.net.cluster.roster import Admission, open_roster
from fsspnet.net.cluster.tcp import Address, listen
from fsspnet.net.cluster.worker import Terms
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.shard import LiveNetwork
from fsspnet.plans.plan import Plan
from fsspnet.runs.job import describe_job

_WARNING = "Warning: "
_log = logging.getLogger(__name__)

# Ctrl-C is for the coordinator, which then ends the workers.
_OWN_PROCESS_GROUP: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    _OWN_PROCESS_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}


class RemoteWorkers:
    """Opens a network on the workers that call `address`, for `fsspnet coordinator`.

    It is called once for each attempt, and listens on the same port each time, so that the workers
    can call again after one of them is lost. `announce` is given the address once it is bound.
    """

    def __init__(
        self, address: Address, secret: bytes, announce: Callable[[Address], None], retries: int = 0
    ) -> None:
        self._address, self._secret, self._announce = address, secret, announce
        self._retries, self._attempts = retries, 0

    @asynccontextmanager
    async def __call__(self, plan: Plan, saved: Saved | None) -> AsyncIterator[LiveNetwork]:
        self._attempts += 1
        job = describe_job(plan)
        terms = Terms(plan.workers, plan.timeout, may_retry=self._attempts <= self._retries)
        async with open_roster(terms) as roster, open_plain_nursery() as nursery:
            admission = Admission(roster)
            nursery.start_soon(announce_suspensions, roster.tell_all)
            bound = await listen(nursery, self._address, self._secret, admission.admit)
            admission.listening_on = bound.host
            self._address = self._address._replace(port=bound.port)
            self._announce(bound)
            workers = await admission.start(job, plan.join_timeout, retrying=self._attempts > 1)
            parts = split(plan.network, len(workers))
            async with coordinate(roster, workers, parts, saved, history=plan.history) as network:
                yield network


@asynccontextmanager
async def open_local_workers(plan: Plan, saved: Saved | None) -> AsyncIterator[LiveNetwork]:
    """Start the plan's workers as child processes, and give the network that they run."""
    job, secret = describe_job(plan), secrets.new_secret()
    relay = cache(_log.warning)  # Every worker finds the same things to warn of.
    terms = Terms(plan.workers, plan.timeout)
    async with open_roster(terms) as roster, open_plain_nursery() as nursery:
        admission = Admission(roster)
        address = await listen(nursery, Address("127.0.0.1", 0), secret.encode(), admission.admit)
        for _ in range(plan.workers):
            nursery.start_soon(_run_worker, plan, address, secret, admission, relay)
        workers = await admission.start(job, plan.join_timeout)
        async with coordinate(roster, workers, plan.parts, saved, history=plan.history) as network:
            yield network


async def _run_worker(
    plan: Plan, address: Address, secret: str, admission: Admission, relay: Callable[[str], None]
) -> None:
    """Run one worker process, pass its warnings to `relay`, and kill it when cancelled.

    If it exits before the run has started, the admission fails with its last line of errors.
    """

    async def kill(process: trio.Process) -> None:
        process.kill()  # A worker has nothing to save, and may be hung.

    command = [sys.executable, "-P", "-m", "fsspnet", "worker", "--connect", str(address)]
    command += ["--local"]
    if plan.scenario.automaton_reference:
        command += ["--automaton", plan.scenario.automaton_reference]
    start = partial(
        trio.run_process,
        command,
        check=False,
        stdin=subprocess.PIPE,  # It closes when this process dies, which ends the worker.
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        deliver_cancel=kill,
        env=os.environ | {secrets.VARIABLE: secret, "PYTHONPATH": os.pathsep.join(sys.path)},
        **_OWN_PROCESS_GROUP,
    )
    async with open_plain_nursery() as nursery:
        process, last_line = await nursery.start(start), ""
        async for last_line in _lines(process.stderr):
            if last_line.startswith(_WARNING):
                relay(last_line.removeprefix(_WARNING))
        status = await process.wait()
        admission.fail(PeerError(f"a local worker exited with status {status}: {last_line}"))


async def _lines(stream: trio.abc.ReceiveStream) -> AsyncIterator[str]:
    """Yield the stream's lines as they come, stripped, and without the blank ones."""
    unfinished = b""
    async for data in stream:
        *lines, unfinished = (unfinished + data).split(b"\n")
        for line in filter(bytes.strip, lines):
            yield line.decode(errors="replace").strip()
