"""Timing, and the lines that the suites print."""

import os
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from statistics import median
from time import perf_counter
from typing import NamedTuple

FSSPNET = [sys.executable, "-m", "fsspnet"]


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.peak_bytes / 1e6:.0f} MB"


def timed(work: Callable[[], object]) -> float:
    began = perf_counter()
    work()
    return perf_counter() - began


def race(contenders: Mapping[str, Callable[[], float]], rounds: int = 3) -> dict[str, float]:
    """Each contender's median figure. They take turns, so that noise falls on all alike."""
    turns = [{name: measure() for name, measure in contenders.items()} for _ in range(rounds)]
    return {name: median(turn[name] for turn in turns) for name in contenders}


def command(arguments: Sequence[object], status: int = 0) -> Cost:
    """The wall time and peak memory of one whole process, which must exit with `status`."""
    began = perf_counter()
    with subprocess.Popen(
        list(map(str, arguments)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        output = process.stdout.read() if process.stdout else ""
        _, waited, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(waited)
    if process.returncode != status:
        raise RuntimeError(f"{arguments} exited with {process.returncode}:\n{output}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Cost(perf_counter() - began, usage.ru_maxrss * unit, output)


def figure(label: str, value: float, unit: str) -> None:
    print(f"{label:58} {value:10.3g} {unit}", flush=True)


def target(label: str, value: float, *, least: float = 0, most: float = float("inf")) -> None:
    bound = f">= {least}" if least else f"<= {most}"
    figure(label, value, f"(target {bound}: {'met' if least <= value <= most else 'MISSED'})")
