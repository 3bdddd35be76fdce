"""Each job at its usual size and at ten times that; and refusals past the limits, under a cap."""

import resource
from collections.abc import Callable
from itertools import islice, product
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import FSSPNET, command

CAP_BYTES = 1 << 30


def main() -> None:
    with TemporaryDirectory() as name:
        folder = Path(name)
        _tenfold(folder)
        _refusals(folder)


def _table(folder: Path, rules: int, states: int = 110) -> Path:
    """Write a table that fires a line of 2, padded with rules that it never needs."""
    names = [f"{state:x}" for state in range(states)]
    padding = (f"{a} {b} {c} {c}\n" for a, b, c in islice(product(names, repeat=3), rules))
    path = folder / f"{rules}-{states}.txt"
    path.write_text("G L Z * 0\n* G L Z\nG L * Z\n" + "".join(padding))
    return path


def _tenfold(folder: Path) -> None:
    def run(*flags: object) -> list[object]:
        return ["run", "--out", folder, *flags]

    def after(made: list[object], *line: object) -> list[object]:
        command([*FSSPNET, *made])
        return [line[0], folder, *line[1:]]

    def ticks(k: int) -> list[object]:
        return run("-n", 50, "--time", f"2n + {2_000 * k}", "--history")

    def cells(k: int) -> list[object]:
        return run("--topology", "torus", "-n", round(100 * k**0.5), "--engine", "array")

    jobs: dict[str, tuple[int, Callable[[int], list[object]]]] = {
        "run, 10,000 cells": (1, lambda k: run("-n", 10_000 * k, "--max-ticks", 10, "--history")),
        "run, 2,000 ticks with history": (0, ticks),
        "logs, 10,000 nodes": (0, lambda k: after(cells(k), "logs")),
        "logs --node, 2,000 ticks": (0, lambda k: after(ticks(k), "logs", "--node", 3)),
        "plot, 2,000 ticks": (0, lambda k: after(ticks(k), "plot", "-o", folder / "a.png")),
        "page, 2,000 ticks": (0, lambda k: after(ticks(k), "plot", "-o", folder / "a.html")),
        "a table of 50,000 rules": (
            0,
            lambda k: run("-n", 2, "--rules", _table(folder, 50_000 * k)),
        ),
        "verify, memo, n = 200,000": (0, lambda k: ["verify", "--sizes", 200_000 * k]),
    }
    for label, (status, job) in jobs.items():
        usual, tenfold = (command([*FSSPNET, *job(k)], status) for k in (1, 10))
        print(f"{label:40} {usual}; ten times that: {tenfold}", flush=True)


def _refusals(folder: Path) -> None:
    (folder / "huge.toml").write_bytes(b"#" * (40 << 20))
    requests: dict[str, list[object]] = {
        "file size": [folder / "huge.toml"],
        "rules": ["--rules", _table(folder, 1_100_000)],
        "states": ["--rules", _table(folder, 30_000, states=30_000)],
        "cells": ["--topology", "torus", "-n", 10**9],
        "ticks": ["--time", "2^n", "-n", 900_000],
        "expression": ["--time", "(n + 2^n + n log n + n sqrt n + 1)^12"],
        "workers": ["--workers", 10**6],
    }
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, before[1]))  # The children inherit it.
    try:
        for label, flags in requests.items():
            cost = command([*FSSPNET, "run", "--out", folder, *flags], status=2)
            print(f"{'past the limit on ' + label:40} {cost}", flush=True)
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)
