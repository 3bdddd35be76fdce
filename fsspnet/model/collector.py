"""Pausing Python's garbage collector while a large structure is built."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the collector for a block that makes millions of objects and no garbage.

    Searching those objects for cycles doubles the time to set up a shard or to read a table
    (benchmarks/scaling.py times both).
    """
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
