"""What checkpoints cost a run at the default interval."""

from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import trio

from benchmarks.measure import figure, target
from fsspnet.files.scenario import load_scenario
from fsspnet.model.records import Report
from fsspnet.plans.plan import make_plan
from fsspnet.runs.runner import Run


def main() -> None:
    _measure("64x64 torus", n=64, time="n + 1500", history=False)
    _measure("64x64 torus with history", n=64, time="n + 1000", history=True)


def _measure(label: str, **settings: object) -> None:
    """Print what share of one run on a torus goes to checkpoints.

    Two whole runs differ by more than 3% through noise alone, so the ticks of a single run are
    timed. A checkpoint's cost is the length of the tick that saves the cells and of the next, which
    waits for the files, less twice the length of the tick before them.
    """
    moments: list[float] = []
    saving: list[int] = []

    def watch(report: Report) -> None:
        if report.saved:
            saving.append(len(moments))
        moments.append(perf_counter())

    plan = make_plan(load_scenario(None, {"topology": "torus", **settings}))
    with TemporaryDirectory() as out:
        trio.run(Run(plan, Path(out)).execute, watch)
    costs = [
        moments[at + 1] - moments[at - 1] - 2 * (moments[at - 1] - moments[at - 2])
        for at in saving
        if at + 1 < len(moments)
    ]
    seconds = moments[-1] - moments[0]
    figure(f"{label}: all ticks", seconds, "s")
    figure(f"{label}: each of {len(costs)} checkpoints", 1e3 * sum(costs) / len(costs or [0]), "ms")
    target(f"{label}: checkpoints, % of the run", 100 * sum(costs) / seconds, most=3)
