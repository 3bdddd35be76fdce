"""Slow is not dead, and no worker outlives its coordinator."""

import os
import signal
import time
from pathlib import Path

import psutil
import pytest

from tests.net.cluster.processes import slow_run, wait_for_ticks
from tests.support import free_port, has_ended, posix_only, wait_until

AUTOMATA = """
import time
from pathlib import Path
from fsspnet import FIRING, LATENT, Automaton

class Slow(Automaton):
    states = bool

    def start(self):
        return True, (0, 0)

    def step(self, state, inbox):
        return (LATENT if state is LATENT else FIRING), (0, 0)

class Looping(Slow):
    def step(self, state, inbox):
        while state is True:
            Path("looping").touch()
            time.sleep(0.01)
        return state, (0, 0)

class Unyielding(Slow):
    def step(self, state, inbox):
        if state is True:
            Path("looping").touch()
            sum(range(10**10))
        return state, (0, 0)
"""

SLOW_SHARDS = """
import time
from fsspnet.net.shard import Shard
from fsspnet.cli import main

def slowly(method):
    def slow(self, *arguments, **options):
        setattr(Shard, method.__name__, method)
        time.sleep(1.5)
        return method(self, *arguments, **options)
    return slow

Shard.__init__, Shard.step = slowly(Shard.__init__), slowly(Shard.step)
exit(main())
"""


def statuses(processes):
    return [process.wait(30) for process in processes]


def test_set_up_and_a_tick_may_outlast_the_timeout(spawn):
    port = free_port()
    slow = spawn(f"worker --connect {port}", program=["-c", SLOW_SHARDS])
    other = spawn(f"worker --connect {port}")
    coordinator = spawn(f"coordinator -n 4 --workers 2 --timeout 1 --listen {port}")
    assert statuses([coordinator, slow, other]) == [0, 0, 0]


def test_a_step_that_never_returns_is_named_and_its_worker_ends(spawn, write):
    write("slow.py", AUTOMATA)
    port, automaton = free_port(), "--automaton slow.py:Looping"
    worker = spawn(f"worker --connect {port} {automaton}")
    coordinator = spawn(f"coordinator --workers 1 --timeout 1 --listen {port} {automaton}")
    assert statuses([coordinator, worker]) == [3, 3]
    blame = f"pid {worker.pid}) has spent 1 s in one step of the automaton"
    assert "at tick 2, worker 0" in (err := coordinator.stderr.read())
    assert blame in err


@pytest.mark.parametrize("name", ["Looping", "Unyielding"][: 2 if psutil.LINUX else 1])
def test_a_hung_local_worker_ends_with_its_coordinator(spawn, write, name):
    write("slow.py", AUTOMATA)
    parent = spawn(f"run --workers 1 --automaton slow.py:{name}")
    wait_until(Path("looping").exists)
    [child] = psutil.Process(parent.pid).children()
    parent.kill()
    wait_until(lambda: has_ended(child), seconds=5)


def suspend(processes, blow):
    for process in processes:
        os.kill(process.pid, blow)
    time.sleep(2.5)
    for process in processes:
        assert psutil.Process(process.pid).status() == psutil.STATUS_STOPPED
        os.kill(process.pid, signal.SIGCONT)


@posix_only
def test_local_workers_wait_for_a_stopped_coordinator(spawn):
    parent = spawn("run --timeout 1 --workers 1", *slow_run(4))
    wait_for_ticks()
    suspend([parent], signal.SIGSTOP)
    assert statuses([parent]) == [0]


@posix_only
def test_a_sleeping_machine_and_ctrl_z_at_either_end(spawn):
    port = free_port()
    coordinator = spawn(f"coordinator --listen {port} --timeout 1 --workers 2", *slow_run(5))
    everyone = [coordinator, *(spawn(f"worker --connect {port}") for _ in range(2))]
    # The coordinator's turn is last, since the workers run on to the end without it.
    turns = [(everyone, "SIGSTOP"), (everyone[-1:], "SIGTSTP"), ([coordinator], "SIGTSTP")]
    for who, blow in turns:
        wait_for_ticks()
        suspend(who, getattr(signal, blow))
    assert statuses(everyone) == [0, 0, 0]
