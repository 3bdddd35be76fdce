"""A run's network in worker processes: ones that others start, or local ones started here."""

import os
import subprocess
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

import trio

from fsspnet.files import secret as secrets
from fsspnet.net.cluster.rendezvous import Lobby
from fsspnet.net.cluster.tcp import Address, listen
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.shard import Network
from fsspnet.runs.job import describe_job
from fsspnet.runs.plan import Plan

# Ctrl-C is for the coordinator, which then ends the workers.
_OWN_PROCESS_GROUP: dict[str, Any] = {"start_new_session": True}
if sys.platform == "win32":
    _OWN_PROCESS_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}


@asynccontextmanager
async def open_remote_workers(
    plan: Plan, address: Address, secret: bytes, announce: Callable[[Address], None]
) -> AsyncIterator[Network]:
    lobby = Lobby(plan.workers, plan.timeout, plan.join_timeout)
    async with open_plain_nursery() as nursery:
        announce(await listen(nursery, address, secret, lobby.admit))
        async with lobby.start(describe_job(plan)) as network:
            yield network


@asynccontextmanager
async def open_local_workers(plan: Plan) -> AsyncIterator[Network]:
    job, secret = describe_job(plan), secrets.new_secret()
    lobby = Lobby(plan.workers, plan.timeout, plan.join_timeout)
    async with open_plain_nursery() as nursery:
        address = await listen(nursery, Address("127.0.0.1", 0), secret.encode(), lobby.admit)
        for _ in range(plan.workers):
            nursery.start_soon(_run_worker, plan, address, secret, lobby)
        async with lobby.start(job) as network:
            yield network


async def _run_worker(plan: Plan, address: Address, secret: str, lobby: Lobby) -> None:
    async def kill(process: trio.Process) -> None:
        process.kill()  # A worker has nothing to save, and may be hung.

    command = [sys.executable, "-P", "-m", "fsspnet", "worker", "--connect", str(address)]
    command += ["--join-timeout", str(plan.join_timeout)]
    if plan.scenario.automaton:
        command += ["--automaton", str(plan.scenario.automaton)]
    ended = await trio.run_process(
        command,
        check=False,
        stdout=subprocess.DEVNULL,
        capture_stderr=True,
        deliver_cancel=kill,
        env=os.environ | {secrets.VARIABLE: secret, "PYTHONPATH": os.pathsep.join(sys.path)},
        **_OWN_PROCESS_GROUP,
    )
    last_words = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    lobby.fail(f"a local worker exited with status {ended.returncode}: {last_words}")
