"""The array engine in plain numpy: many sizes end to end in one array, stepped together."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import Final

import numpy as np
from numpy.typing import NDArray

from fsspnet.engines import has_narrow_words
from fsspnet.engines.course import Course, Pulse
from fsspnet.engines.lookup import DenseLookup, HashedLookup, Lookup
from fsspnet.engines.rulebook import FIRED, NUMBER, VOID, WOKE, Codes, Rulebook
from fsspnet.model.records import Entry
from fsspnet.model.squad import Squad
from fsspnet.model.topology import Topology

_TICKS_BETWEEN_CHECKS: Final = 32


def run_batch(lookup: Lookup, courses: Sequence[Course], pulse: Pulse) -> None:
    """Run them to their ends. They must all stand at the same time."""
    live = [(course, lookup.encode(course.sites)) for course in courses]
    while live := [(course, codes) for course, codes in live if course.records.ending is None]:
        live = _run_until_one_ends(lookup, live, pulse)


def _run_until_one_ends(
    lookup: Lookup, live: list[tuple[Course, Codes]], pulse: Pulse
) -> list[tuple[Course, Codes]]:
    courses = [course for course, _ in live]
    codes = np.concatenate([np.array([VOID], np.uint32), *(codes for _, codes in live)])
    edges = np.cumsum([1, *(len(codes) for _, codes in live)])
    blocks = [slice(*block) for block in pairwise(edges)]
    wiring = [
        _sources(c.records.topology, c.records.n, at) for c, at in zip(courses, edges, strict=False)
    ]
    sources = [np.concatenate([[0], *port]) for port in zip(*wiring, strict=True)]
    woke_at = np.zeros(len(codes), np.int64)
    time, budget = courses[0].records.time, min(course.records.budget for course in courses)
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
                for course, block, moved, flags in zip(
                    courses, blocks, changed, loudest, strict=True
                ):
                    if flags >= FIRED:
                        course.close_tick(time, codes[block], lookup.site)
                    else:
                        course.records.close_tick(time, 0, changed=bool(moved))
                if any(course.records.ending for course in courses):
                    return [
                        (course, codes[block])
                        for course, block in zip(courses, blocks, strict=True)
                    ]
                pulse(time)
    finally:
        for course, block in zip(courses, blocks, strict=True):
            np.maximum(course.woke_at, woke_at[block], out=course.woke_at)


def _sources(topology: Topology, n: int, first: int) -> list[NDArray[np.intp]]:
    """For each port, whom each cell reads, if cell 0 is at index `first`. Index 0 is the void."""
    grid = np.arange(first, first + topology.cells(n)).reshape(-1, n)
    sources = []
    for axis, wraps in zip((1, 0), topology.wraps, strict=False):
        for shift, edge in ((1, 0), (-1, -1))[: 1 if topology.one_way else 2]:
            senders = np.roll(grid, shift, axis)
            if not wraps:
                senders.swapaxes(0, axis)[edge] = 0
            sources.append(senders.ravel())
    return sources


def snapshots(
    squad: Squad, times: Collection[int]
) -> Iterator[tuple[int, list[Entry], NDArray[np.intp]]]:
    """At each of these times, the distinct states with the words sent, and which each cell has."""
    book = Rulebook(squad)
    lookup: Lookup = DenseLookup(book) if has_narrow_words(squad) else HashedLookup(book)
    codes = lookup.encode(np.insert(book.start(squad.n) & NUMBER, 0, VOID))
    sources = [np.insert(port, 0, 0) for port in _sources(squad.topology, squad.n, 1)]
    for time in range(1, max(times) + 1):
        if time > 1:
            codes = lookup.step(codes, sources)
        if time in times:
            distinct, indices = np.unique(codes[1:] & NUMBER, return_inverse=True)
            yield time, [book.entry(lookup.site(code)) for code in distinct.tolist()], indices
