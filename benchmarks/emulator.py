"""The emulator beside asyncio, SimPy and trio's floor; its memory; the command's start-up."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from tempfile import TemporaryDirectory

import fsspnet
from benchmarks import peers
from benchmarks.measure import FSSPNET, command, figure, race, target, timed
from fsspnet.files.scenario import load_scenario
from fsspnet.model.records import Event, Happening
from fsspnet.model.squad import Squad
from fsspnet.plans.plan import make_plan

CELLS = 1_000
TICKS = 2 * CELLS - 1
SAMPLE = 200
"""The ticks given to the slowest peer and to the floors, whose ticks all cost the same."""


def main() -> None:
    with TemporaryDirectory() as out:
        _rates(out)
        for topology, sides, power in [("line", (25_000, 100_000), 1), ("torus", (158, 317), 2)]:
            run = [*FSSPNET, "run", "--topology", topology, "--max-ticks", 3, "--out", out]
            small, large = (command([*run, "--no-history", "-n", side], 1) for side in sides)
            fewer, cells = (side**power for side in sides)
            per_cell = (large.peak_bytes - small.peak_bytes) / (cells - fewer) / 1000
            target(f"kB a cell, {topology} of {cells:,} cells", per_cell, most=5)
    seconds = race({"help": lambda: command([*FSSPNET, "--help"]).seconds}, rounds=9)
    target("seconds for fsspnet --help", seconds["help"], most=0.3)


def _rates(out: str) -> None:
    squad = make_plan(load_scenario(None, {"n": CELLS})).squad
    work = {
        "fsspnet": (partial(_emulate, out, history=False), TICKS),
        "fsspnet with full history": (partial(_emulate, out, history=True), TICKS),
        "plain barrier": (partial(_emulate_with_plain_barrier, out), TICKS),
        "asyncio": (partial(_peer, peers.in_asyncio, squad, TICKS), TICKS),
        "SimPy": (partial(_peer, peers.in_simpy, squad, SAMPLE), SAMPLE),
        "trio floor": (partial(peers.park_and_wake, CELLS, SAMPLE), SAMPLE),
        "bare barrier": (partial(peers.bare_barrier, CELLS, SAMPLE), SAMPLE),
    }
    seconds = race({name: partial(timed, job) for name, (job, _) in work.items()})
    rates = {name: CELLS * ticks / seconds[name] for name, (_, ticks) in work.items()}
    for name, rate in rates.items():
        figure(f"{name}, line of {CELLS:,}", rate, "cell-ticks/s")
    for name, least in [("asyncio", 2.6), ("SimPy", 2), ("plain barrier", 2), ("trio floor", 0.65)]:
        target(f"fsspnet / {name}", rates["fsspnet"] / rates[name], least=least)
    figure("fsspnet / bare barrier", rates["fsspnet"] / rates["bare barrier"], "")


def _emulate(out: str, history: bool) -> None:
    assert fsspnet.run(n=CELLS, out=out, history=history).fired_at == TICKS


def _emulate_with_plain_barrier(out: str) -> None:
    with peers.with_plain_barrier():
        _emulate(out, history=False)


def _peer(run: Callable[[Squad, int], list[Event]], squad: Squad, ticks: int) -> None:
    counts = Counter(event.what for event in run(squad, ticks))
    assert counts[Happening.WOKE] == min(ticks, CELLS)
    assert counts[Happening.FIRED] == (CELLS if ticks == TICKS else 0)
