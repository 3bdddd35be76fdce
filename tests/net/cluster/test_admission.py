"""Workers that come, go and come back."""

import os
import socket

import psutil
import pytest

import fsspnet
from tests.net.cluster.test_strangers import listening, start_coordinator
from tests.support import history_has_begun, posix_only, records, wait_until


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


@pytest.mark.sweep
@pytest.mark.parametrize("replaced", [True, False])
def test_a_retry_goes_on_with_a_replacement_or_with_those_left(spawn, replaced):
    settings = "-n 200 --history --workers 3 --retries 1 --checkpoint-every 0.1"
    coordinator, address = start_coordinator(spawn, settings, "--fault", "delay 2ms")
    victim, *others = [spawn("worker --connect", address) for _ in range(3)]
    wait_until(history_has_begun)
    victim.kill()
    others += [spawn("worker --connect", address)] if replaced else []
    assert {process.wait(40) for process in (coordinator, *others)} == {0}
    assert "retry 1 of 1" in coordinator.stderr.read()
    result = fsspnet.open_run()
    assert len({node.worker for node in result.nodes}) == len(others)
    alone = fsspnet.run(n=200, history=True, faults=["delay 2ms"], out="alone")
    assert records(result.run_dir) == records(alone.run_dir)
