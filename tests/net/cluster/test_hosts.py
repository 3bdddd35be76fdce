"""The manual's recipe for several hosts, on two network namespaces with Debian's /etc/hosts."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import fsspnet
from fsspnet.net.cluster.tcp import Address, listen
from fsspnet.net.nursery import open_plain_nursery
from tests.support import mostly_in_the_sweep, require

ADDRESSES = {"alpha": "192.0.2.1", "beta": "192.0.2.2"}


def ip(line):
    subprocess.run(["ip", *line.split()], check=True, timeout=20)


@pytest.fixture
def hosts():
    """Gives the launcher for each of two hosts, which are joined to each other and nothing else."""
    require(sys.platform == "linux" and os.geteuid() == 0, "network namespaces need root on Linux")
    require(shutil.which("ip"), "iproute2 is not installed")
    spaces = {host: f"fsspnet-{host}-{secrets.token_hex(4)}" for host in ADDRESSES}
    with ExitStack() as cleanup:
        for host, space in spaces.items():
            made = subprocess.run(["ip", "netns", "add", space], timeout=20)
            require(made.returncode == 0, "network namespaces may not be made here")
            cleanup.callback(ip, f"netns delete {space}")
            folder = Path("/etc/netns", space)
            folder.mkdir(parents=True)
            cleanup.callback(shutil.rmtree, folder)
            known = ADDRESSES | {"localhost": "127.0.0.1", host: "127.0.1.1"}
            (folder / "hosts").write_text("".join(f"{at} {name}\n" for name, at in known.items()))
        ip(f"-n {spaces['alpha']} link add wire type veth peer name wire netns {spaces['beta']}")
        for host, space in spaces.items():
            ip(f"-n {space} address add {ADDRESSES[host]}/24 dev wire")
            ip(f"-n {space} link set wire up")
            ip(f"-n {space} link set lo up")
        yield {host: ["ip", "netns", "exec", space] for host, space in spaces.items()}


@pytest.mark.parametrize("door", mostly_in_the_sweep(["alpha", "0.0.0.0"], "alpha"))
def test_a_remote_worker_calls_one_beside_the_coordinator(hosts, spawn, door):
    line = f"coordinator -n 4 --workers 2 --timeout 10 --listen {door}:7457"
    coordinator = spawn(line, launcher=hosts["alpha"])
    beside = spawn("worker --connect alpha:7457", launcher=hosts["alpha"])
    assert any("a worker joined" in line for line in coordinator.stderr)  # The later one calls.
    remote = spawn("worker --connect alpha:7457 --join-timeout 10", launcher=hosts["beta"])
    assert [process.wait(60) for process in (remote, beside, coordinator)] == [0, 0, 0]
    assert fsspnet.open_run().fired_at == 2 * 4 - 1


@pytest.mark.parametrize("host", ["localhost", "127.0.0.1"])
async def test_loopback_that_is_asked_for_stays_loopback(monkeypatch, host):
    monkeypatch.setattr(socket, "gethostname", lambda: host)
    async with open_plain_nursery() as nursery:
        assert (await listen(nursery, Address(host, 0), b"secret", None)).host in (
            "127.0.0.1",
            "::1",
        )
