"""The array engine beside a C loop, its own numpy kernel and CellPyLib.

Needs gcc on the path, and Mazoyer's 6-state table in the file that FSSPNET_TABLE names.
"""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import cellpylib
import numpy as np

import fsspnet
from benchmarks.c_loop import TABLE, c_loop, flat_table
from benchmarks.measure import figure, race, target, timed
from fsspnet.engines.simulator import Kernel, Simulator
from fsspnet.files.scenario import load_scenario
from fsspnet.model.engine import Engine
from fsspnet.model.verdict import Verdict, judge
from fsspnet.plans.choice import choose_candidate
from fsspnet.tables.flatten import BORDER, FIRE, GENERAL, QUIESCENT


def main() -> None:
    table = flat_table()
    with TemporaryDirectory() as folder:
        _array(100, rules=TABLE)  # numba is loaded once, before the rates are timed
        _against_c(Path(folder), table)
    _against_numpy()
    _against_cellpylib(table)
    _sweep()


def _array(n: int, kernel: Kernel = Kernel.COMPILED, **settings: object) -> float:
    """Return the cell-ticks a second on one thread, starting with no step worked out."""
    candidate = choose_candidate(load_scenario(None, settings))
    network = candidate.network(n)

    def run() -> None:
        records = candidate.records(network)
        fresh = Simulator(candidate.squad(network), kernel=kernel)
        fresh.run(Engine.ARRAY, [records], progress=bool)
        assert judge(records, 2 * n - 1) is Verdict.SYNCHRONIZED

    return network.cells * (2 * n - 1) / timed(run)


def _against_c(folder: Path, table: np.ndarray, n: int = 100_000) -> None:
    rates = race(
        {
            "C loop, n = 100,000": c_loop(folder, table, n),
            "array, n = 100,000": partial(_array, n, rules=TABLE),
            "array, 1-bit square, n = 1,000": partial(_array, 1_000, topology="square"),
        }
    )
    for name, rate in rates.items():
        figure(name, rate, "cell-ticks/s")
    c, line, square = rates.values()
    target("array / C", line / c, least=0.9)
    target("square / line", square / line, least=0.333)


def _against_numpy(n: int = 10_000) -> None:
    kernels = (Kernel.COMPILED, Kernel.NUMPY)
    rates = race({kernel: partial(_array, n, kernel, rules=TABLE) for kernel in kernels})
    target("compiled / numpy, n = 10,000", rates[Kernel.COMPILED] / rates[Kernel.NUMPY], least=2)


def _against_cellpylib(table: np.ndarray, n: int = 1_000) -> None:
    def evolve() -> None:
        start = np.array([[BORDER, GENERAL] + [QUIESCENT] * (n - 1)])
        history = cellpylib.evolve(
            start, 2 * n - 1, lambda cells, *_: table[tuple(cells)], memoize=True
        )
        assert (history[-1, 1:] == FIRE).all()

    rates = race(
        {
            "CellPyLib, n = 1,000": lambda: n * (2 * n - 1) / timed(evolve),
            "array, n = 1,000": partial(_array, n, rules=TABLE),
        },
        rounds=9,
    )
    for name, rate in rates.items():
        figure(name, rate, "cell-ticks/s")
    theirs, ours = rates.values()
    target("array / CellPyLib", ours / theirs, least=200)


def _sweep() -> None:
    sweep = partial(fsspnet.verify, sizes="2..2000", engine="array", rules=TABLE)
    seconds = race({str(jobs): partial(timed, partial(sweep, jobs=jobs)) for jobs in (1, 2)})
    figure("sweep of n = 2..2000 on one core", seconds["1"], "s")
    target("two cores / one", seconds["1"] / seconds["2"], least=1.7)
