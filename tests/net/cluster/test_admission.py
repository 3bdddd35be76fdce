"""Workers that come, go and come back."""

import os
import socket

import psutil
import pytest

import fsspnet
from tests.net.cluster.processes import listening, slow_run, start_coordinator, wait_for_ticks
from tests.support import mostly_in_the_sweep, posix_only, records, wait_until


def test_a_worker_that_leaves_frees_its_seat(spawn):
    coordinator, address = start_coordinator(spawn, "--workers 2")
    leaver = spawn("worker --connect", address)
    wait_until(lambda: listening(leaver) and psutil.Process(leaver.pid).num_threads() > 1)
    leaver.kill()
    workers = [spawn("worker --connect", address) for _ in range(2)]
    assert [process.wait(20) for process in (coordinator, *workers)] == [0, 0, 0]


def test_a_wrong_secret_is_reported_at_once(spawn):
    coordinator, address = start_coordinator(spawn, "--workers 1 --join-timeout 20")
    spawn("worker --connect", address, env=os.environ | {"FSSPNET_SECRET": "a wrong one"})
    assert "from 127.0.0.1, whose secret differs" in coordinator.stderr.readline()
    assert coordinator.poll() is None


@posix_only
def test_silent_connections_do_not_use_up_the_files(spawn):
    few_files = "from resource import *; setrlimit(RLIMIT_NOFILE, (48, 48)); "
    few_files += "from fsspnet.cli import main; exit(main())"
    coordinator = spawn("coordinator --workers 1 --listen 0", program=["-c", few_files])
    [door] = wait_until(lambda: listening(coordinator))
    silent = [socket.create_connection(door, timeout=5) for _ in range(60)]
    worker = spawn(f"worker --connect {door.port} --join-timeout 8")
    assert [coordinator.wait(20), worker.wait(20)] == [0, 0]
    for connection in silent:
        connection.close()


@pytest.mark.parametrize("replaced", mostly_in_the_sweep([True, False], False))
def test_a_retry_goes_on_with_a_replacement_or_with_those_left(spawn, cli, replaced):
    coordinator, address = start_coordinator(spawn, "--workers 2 --retries 1", *slow_run(3))
    victim, *others = [spawn("worker --connect", address) for _ in range(2)]
    wait_for_ticks()
    victim.kill()
    others += [spawn("worker --connect", address)] if replaced else []
    assert {process.wait(40) for process in (coordinator, *others)} == {0}
    assert "retry 1 of 1" in coordinator.stderr.read()
    result = fsspnet.open_run()
    assert len({node.worker for node in result.nodes}) == len(others)
    assert cli("run --out alone", *slow_run(3)).status == 0
    assert records(result.run_dir) == records(fsspnet.open_run("alone/latest").run_dir)
