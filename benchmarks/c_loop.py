"""Mazoyer's table, and the plain C loop that steps a line by it."""

import json
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.measure import command
from fsspnet.files.scenario import load_scenario
from fsspnet.plans.plan import make_plan
from fsspnet.tables.flatten import Flattened

HERE = Path(__file__).parent
TABLE = os.environ.get("FSSPNET_TABLE", HERE / "../../shared/rule-tables/sl1/mazoyer.rul")


def flat_table() -> np.ndarray:
    flat = Flattened(make_plan(load_scenario(None, {"rules": TABLE})).squad)
    flat.add_sizes((n, 2 * n) for n in range(2, 60))
    table = np.zeros((8, 8, 8), np.uint8)
    for cells, result in flat.rules.items():
        table[cells] = result
    return table


def c_loop(folder: Path, table: np.ndarray, n: int = 100_000) -> Callable[[], float]:
    """Build the loop, and return a function that measures its cell-ticks a second."""
    braces = json.dumps(table.tolist()).replace("[", "{").replace("]", "}")
    command(["gcc", "-O3", f"-DTABLE={braces}", "-o", folder / "line", HERE / "line.c"])

    def in_c() -> float:
        cost = command([folder / "line", n])
        assert int(cost.output) == 2 * n - 1
        return n * (2 * n - 1) / cost.seconds

    return in_c
