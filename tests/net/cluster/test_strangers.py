"""Callers without the secret, and jobs that a worker was not allowed to run."""

import os
import socket
from pathlib import Path

import pytest
import trio

import fsspnet
from fsspnet.files.secret import load_secret
from fsspnet.net.cluster.channel import PeerError, delimit, pack
from fsspnet.net.cluster.tcp import Address, TcpChannel, dial
from tests.net.cluster.processes import listening, start_coordinator
from tests.support import FAILING, posix_only, wait_until

NUISANCES = [
    b"",
    b"GET / HTTP/1.1\r\n\r\n",
    b"\xff" * 5000,
    delimit(pack(("response", b"n" * 32, b"p" * 32)))[:20],
    delimit(pack(("response", b"n" * 32, b"p" * 32))),
    delimit(pack(("response", 1, None))),
    delimit(pack(("hello", "0.0.0", "a stranger"))),
]


def test_strangers_are_dropped_and_the_run_goes_on(spawn):
    coordinator, address = start_coordinator(spawn, "torus --workers 2")
    first = spawn("worker --connect", address)
    doors = listening(coordinator) + wait_until(lambda: listening(first))
    assert [door.ip for door in doors] == ["127.0.0.1"] * 2
    strangers = [socket.create_connection(door, timeout=5) for door in doors for _ in NUISANCES]
    for stranger, nuisance in zip(strangers, NUISANCES * 2, strict=True):
        stranger.sendall(nuisance)

    outsider = spawn(
        "worker --connect", address, env=os.environ | {"FSSPNET_SECRET": "a wrong one"}
    )
    assert outsider.wait(20) == 3
    assert "the secrets differ" in outsider.stderr.read()

    second = spawn("worker --connect", address)
    assert [process.wait(20) for process in (coordinator, first, second)] == [0, 0, 0]
    assert fsspnet.open_run().verdict == "synchronized"
    for stranger in strangers:
        stranger.close()


async def test_a_listener_must_prove_the_secret_too(nursery):
    async def impostor(stream):
        caller = TcpChannel(stream, "the caller")
        caller.send("challenge", b"c" * 32)
        _, _, proof = await caller.receive("response")
        caller.send("proof", proof)
        caller.close()

    listeners = await trio.open_tcp_listeners(0, host="127.0.0.1")
    nursery.start_soon(trio.serve_listeners, impostor, listeners)
    with pytest.raises(PeerError, match="does not hold the secret"):
        await dial(Address(*listeners[0].socket.getsockname()), "it", b"secret", within=5)


@pytest.mark.parametrize(("allowed", "status"), [("", 3), ("Wave", 3), ("Correct", 0)])
def test_a_worker_loads_only_the_automaton_it_was_allowed(spawn, write, allowed, status):
    wanted = write(
        "wanted.py", FAILING.read_text() + "\nimport os\nopen(f'{os.getpid()}.ran', 'w')"
    )
    copy = write("elsewhere/copy.py", wanted.read_text())
    coordinator, address = start_coordinator(spawn, "--workers 1 --automaton wanted.py:Correct")
    worker = spawn("worker --connect", address, "--automaton", allowed and f"{copy}:{allowed}")
    assert (coordinator.wait(20), worker.wait(20)) == (status, status)
    assert Path(f"{worker.pid}.ran").exists() == bool(allowed)
    assert ("--automaton wanted.py:Correct" in coordinator.stderr.read()) == bool(status)


@posix_only
def test_a_missing_secret_file_is_made_random_and_private():
    first, second = Path("a/secret"), Path("b/secret")
    assert load_secret(first) == load_secret(first) != load_secret(second)
    assert first.stat().st_mode & 0o077 == 0
