"""The array engine's loop in numpy, which lays many sizes end to end and steps them together.

One call into numpy then serves the whole batch. The array begins with a void cell, which every port
without a link reads.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Final, Protocol

import numpy as np

from fsspnet.engines.recorder import OnProgress, Recorder
from fsspnet.engines.transitions import FIRED, NUMBER, VOID, WOKE, CellValue, Codes, Sources
from fsspnet.model.network import Network

_TICKS_BETWEEN_CHECKS: Final = 32


class Lookup(Protocol):
    """A way to take an array of cells through one tick. It has its own code for each value."""

    def encode(self, values: Codes) -> Codes:
        """Return the codes for these numbers of values."""

    def value(self, code: int) -> CellValue:
        """Return the value that a code stands for, whatever its flags."""

    def wire(self, networks: Sequence[Network]) -> Sources:
        """Return who reads from whom, with these networks laid end to end after one void cell."""

    def step(self, codes: Codes, sources: Sources) -> Codes:
        """Return the codes of the next tick, with the flags of their transitions."""


def run_batch(lookup: Lookup, recorders: Sequence[Recorder], progress: OnProgress) -> None:
    """Run the networks to their ends. They must all have reached the same time."""
    live = [(recorder, lookup.encode(recorder.values)) for recorder in recorders]
    while live := [
        (recorder, codes) for recorder, codes in live if recorder.records.ending is None
    ]:
        live = _run_until_one_ends(lookup, live, progress)


def _run_until_one_ends(
    lookup: Lookup, live: list[tuple[Recorder, Codes]], progress: OnProgress
) -> list[tuple[Recorder, Codes]]:
    """Step the networks together, and return each with its codes once any of them has ended."""
    recorders = [recorder for recorder, _ in live]
    codes = np.concatenate([np.array([VOID], np.uint32), *(codes for _, codes in live)])
    edges = np.cumsum([1, *(len(codes) for _, codes in live)])
    blocks = [slice(*block) for block in pairwise(edges)]
    sources = lookup.wire([recorder.records.network for recorder in recorders])
    woke_at = np.zeros(len(codes), np.int64)
    time, budget = recorders[0].records.time, min(recorder.records.budget for recorder in recorders)
    try:
        while True:
            time += 1
            before, codes = codes, lookup.step(codes, sources)
            highest = codes.max()
            if highest >= WOKE:
                woke_at[codes & WOKE != 0] = time
            if highest >= FIRED or time >= budget or time % _TICKS_BETWEEN_CHECKS == 0:
                changed = np.bitwise_or.reduceat((codes ^ before) & NUMBER, edges[:-1])
                loudest = np.maximum.reduceat(codes, edges[:-1])
                for recorder, block, moved, flags in zip(
                    recorders, blocks, changed, loudest, strict=True
                ):
                    if flags >= FIRED:
                        recorder.close_tick(time, codes[block], lookup.value)
                    else:
                        recorder.records.close_tick(time, 0, changed=bool(moved))
                if any(recorder.records.ending for recorder in recorders):
                    return [
                        (recorder, codes[block])
                        for recorder, block in zip(recorders, blocks, strict=True)
                    ]
                progress(time)
    finally:
        for recorder, block in zip(recorders, blocks, strict=True):
            np.maximum(recorder.woke_at, woke_at[block], out=recorder.woke_at)
