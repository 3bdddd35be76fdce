"""Starting real processes for a test, and watching them cheaply."""

import psutil

import fsspnet
from tests.support import history_has_begun, wait_until


def slow_run(seconds):
    """Return the flags of a run that lasts about this long, and sleeps for nearly all of it."""
    return ["-n", 5 * seconds, "--history", "--checkpoint-every", 0.1, "--fault", "delay 100ms"]


def wait_for_ticks(more=3):
    """Wait until the latest run has begun, and has saved this many further ticks."""
    wait_until(history_has_begun)
    begun = fsspnet.open_run().ticks
    wait_until(lambda: fsspnet.open_run().ticks >= begun + more)


def start_coordinator(spawn, line, *arguments):
    """Return a coordinator that is waiting for workers, and its address."""
    coordinator = spawn(f"coordinator --listen 0 {line}", *arguments)
    waiting = next(line for line in coordinator.stderr if line.startswith("Waiting"))
    return coordinator, waiting.split()[-1]


def listening(process):
    sockets = psutil.Process(process.pid).net_connections()
    return [each.laddr for each in sockets if each.status == psutil.CONN_LISTEN]
