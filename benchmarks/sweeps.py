"""Whole `verify` commands on lines, beside the C loop, bgolly and the array engine.

Needs bgolly, gcc, and the tables of Mazoyer and Balzer (set FSSPNET_TABLE and FSSPNET_BALZER).
"""

import os
import random
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.c_loop import HERE, TABLE, c_loop, flat_table
from benchmarks.measure import FSSPNET, command, figure, race, target

BALZER = os.environ.get("FSSPNET_BALZER", HERE / "../../shared/rule-tables/lines/balzer_8_165.txt")
VERIFY = [*FSSPNET, "verify", "--jobs", 1, "--rules"]


def main() -> None:
    command([*VERIFY, TABLE, "--sizes", "2..2000"])  # compiles, the first time
    with TemporaryDirectory() as folder:
        _against_c(Path(folder))
        _against_golly(Path(folder))
        _chaos(Path(folder))


def _against_c(folder: Path, largest: int = 10_000) -> None:
    rate = c_loop(folder, flat_table())()
    figure("C loop, n = 100,000", rate, "cell-ticks/s")
    cell_ticks = sum(n * (2 * n - 1) for n in range(2, largest + 1))
    for name, table in {"Mazoyer": TABLE, "Balzer": BALZER}.items():
        cost = command([*VERIFY, table, "--sizes", f"2..{largest}"])
        print(f"{name}, n = 2..{largest:,}: {cost}")
        target(f"{name} / C", cell_ticks / cost.seconds / rate, least=30)
        target(f"{name}, GiB", cost.peak_bytes / 2**30, most=2)


def _against_golly(folder: Path, n: int = 1_000_000) -> None:
    command([*FSSPNET, "export", "--rules", TABLE, "-n", n, "-o", folder / "Six.rule"])
    ours = sorted(command([*VERIFY, TABLE, "--sizes", n]) for _ in range(3))[1]
    print(f"fsspnet, line of {n:,}: {ours}")
    flags = ["-a", "RuleLoader", "-s", f"{folder}/", "-m", 2 * n - 2, "-q", "-q"]
    for name in ("bgolly", "bgolly -M 4096"):
        cost = command([*name.split(), *flags, "-o", folder / "out.rle", folder / "Six.rle"])
        assert f"{n}C!" in (folder / "out.rle").read_text()
        print(f"{name}, line of {n:,}: {cost}")
        target(f"speed / {name}", cost.seconds / ours.seconds, least=6)
        target(f"memory / {name}", ours.peak_bytes / cost.peak_bytes, most=1)


def _chaos(folder: Path) -> None:
    """Time a random table that never fires. Tiles are tried on the larger sweep only."""
    chance, live = random.Random(1), "GABCD"
    rules = {cells: chance.choice(live) for cells in product(live + "L*", live + "L", live + "L*")}
    rules |= {(left, "L", right): "L" for left in "L*" for right in "L*"}
    lines = [" ".join([*cells, result]) for cells, result in rules.items()]
    roles = "# general: G\n# quiescent: L\n# firing: F\n# border: *"
    (folder / "chaos.txt").write_text("\n".join([roles, *lines, "F F F F"]))

    def seconds(sizes: str, *flags: str) -> float:
        arguments = [*VERIFY, folder / "chaos.txt", "--time", "2n - 1", "--sizes", sizes, *flags]
        return command(arguments, status=1).seconds

    for sizes in ("2..300", "2..1400"):
        array = partial(seconds, sizes, "--engine", "array")
        taken = race({"chosen": partial(seconds, sizes), "array": array})
        for name, each in taken.items():
            figure(f"chaos, n = {sizes}, {name}", each, "s")
        target(f"chaos, n = {sizes} / array", taken["array"] / taken["chosen"], least=0.8)
