"""Real processes that are killed, stopped, absent or mismatched."""

import os
import re
import signal
import socket

import psutil
import pytest

import fsspnet
from tests.net.cluster.processes import slow_run, wait_for_ticks
from tests.support import (
    free_port,
    has_ended,
    mostly_in_the_sweep,
    posix_only,
    ticks_kept,
    wait_until,
)

LONG_RUN = ["--timeout", 2, *slow_run(10)]


def ending(process):
    _, err = process.communicate(timeout=20)
    assert "Traceback" not in err
    return process.returncode, err


def assert_kept_and_aborted():
    result = fsspnet.open_run()
    assert result.verdict == "aborted"
    assert [node.woke_at for node in result.nodes[:3]] == [1, 2, 3]
    assert ticks_kept(result) == result.ticks


def start_cluster(spawn, workers):
    """Return a coordinator and its workers, in the middle of a run."""
    port = free_port()
    started = [spawn(f"worker --connect {port}") for _ in range(workers)]
    coordinator = spawn(f"coordinator --workers {workers} --listen {port}", *LONG_RUN)
    wait_for_ticks()
    return coordinator, started


@posix_only
@pytest.mark.parametrize("workers", mostly_in_the_sweep([2, 3], 2))
@pytest.mark.parametrize("blow", ["SIGKILL", "SIGSTOP", "SIGINT"])
def test_a_worker_is_killed_hangs_or_is_interrupted(spawn, blow, workers):
    coordinator, (victim, *others) = start_cluster(spawn, workers)
    victim.send_signal(getattr(signal, blow))
    for process in (coordinator, *others):
        status, err = ending(process)
        assert status == 3
        assert re.search(rf"at tick [1-9]\d*, .*worker \d \(.*pid {victim.pid}\)", err), err
    assert_kept_and_aborted()
    if blow == "SIGINT":
        assert ending(victim)[0] == 130


@posix_only
@pytest.mark.parametrize("count", mostly_in_the_sweep([1, 3], 1))
@pytest.mark.parametrize("blow", ["SIGKILL", "SIGSTOP"])
def test_the_coordinator_is_killed_or_hangs(spawn, blow, count):
    coordinator, workers = start_cluster(spawn, count)
    coordinator.send_signal(getattr(signal, blow))
    for worker in workers:
        status, err = ending(worker)
        assert status == 3
        assert re.search(r"at tick [1-9]\d*, .*the coordinator at 127\.0\.0\.1", err), err
    assert fsspnet.open_run().verdict == "aborted"
    assert ticks_kept(fsspnet.open_run())


@posix_only
def test_ctrl_c_at_the_coordinator(spawn):
    coordinator, workers = start_cluster(spawn, 2)
    coordinator.send_signal(signal.SIGINT)
    assert ending(coordinator)[0] == 130
    assert [ending(worker)[0] for worker in workers] == [3, 3]
    assert fsspnet.open_run().verdict == "aborted"


@posix_only
@pytest.mark.parametrize(
    ("target", "blow", "status"),
    [
        ("group", "SIGINT", 130),
        ("parent", "SIGKILL", -9),
        ("child", "SIGKILL", 3),
        ("child", "SIGSTOP", 3),
    ],
)
@pytest.mark.parametrize("workers", mostly_in_the_sweep([1, 2], 1))
def test_local_workers_are_never_left_behind(spawn, target, blow, status, workers):
    parent = spawn(f"run --workers {workers}", *LONG_RUN, start_new_session=True)
    wait_for_ticks()
    children = psutil.Process(parent.pid).children()
    assert len(children) == workers
    pid = {"group": -parent.pid, "parent": parent.pid, "child": children[0].pid}[target]
    os.kill(pid, getattr(signal, blow))
    assert ending(parent)[0] == status
    wait_until(lambda: all(map(has_ended, children)), seconds=10)
    assert fsspnet.open_run().verdict == "aborted"


def test_a_worker_never_arrives(spawn):
    port = free_port()
    worker = spawn(f"worker --connect {port}")
    coordinator = spawn(f"coordinator --workers 2 --listen {port} --join-timeout 3")
    for process in (coordinator, worker):
        status, err = ending(process)
        assert status == 3
        assert "at tick 0, worker 1 did not arrive within 3 s" in err
    assert fsspnet.open_run().verdict == "aborted"


def test_the_coordinator_never_arrives(spawn):
    port = free_port()
    status, err = ending(spawn(f"worker --connect {port} --join-timeout 0.3"))
    assert status == 3
    assert f"could not reach the coordinator at 127.0.0.1:{port}" in err


def test_the_port_is_taken(spawn):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, err = ending(spawn(f"coordinator --workers 1 --listen {port}"))
    assert status == 3
    assert f"cannot listen on 127.0.0.1:{port}" in err
    assert fsspnet.open_run().verdict == "aborted"


def test_the_versions_differ(spawn):
    port = free_port()
    older = "from fsspnet import version; version.__version__ = '0.0.1'; "
    older += "from fsspnet.cli import main; exit(main())"
    worker = spawn(f"worker --connect {port}", program=["-c", older])
    coordinator = spawn(f"coordinator --workers 2 --listen {port}")
    for process in (coordinator, worker):
        status, err = ending(process)
        assert status == 3
        assert re.search(rf"at tick 0, .*pid {worker.pid} runs fsspnet 0\.0\.1", err), err
    assert fsspnet.open_run().verdict == "aborted"
