"""Sweeps of automata with wide words: the compiled general look-up beside the one in numpy."""

import sys
from functools import partial

from benchmarks.measure import command, figure, race, target


def main() -> None:
    target("one-way ring, compiled / numpy", _compare("one-way-ring", "2..1000"), least=2)
    _compare("one-way-torus", "2..60")  # This is too little work to load numba for.


def _compare(topology: str, sizes: str) -> float:
    """Print the time with numba and without it, and return their ratio."""
    _, report = _verify(topology, sizes, numba=True)  # compiles, the first time

    def seconds(numba: bool) -> float:
        taken, output = _verify(topology, sizes, numba=numba)
        assert output == report
        return taken

    taken = race({"with numba": partial(seconds, True), "without": partial(seconds, False)})
    for name, each in taken.items():
        figure(f"{topology}, n = {sizes}, {name}", each, "s")
    return taken["without"] / taken["with numba"]


def _verify(topology: str, sizes: str, *, numba: bool) -> tuple[float, str]:
    """Return the seconds that the whole command takes, and the last lines of its report."""
    hiding = "" if numba else "sys.modules['numba'] = None; "
    program = f"import sys; {hiding}from fsspnet.cli import main; sys.exit(main())"
    cost = command(
        [sys.executable, "-c", program, "verify", "--topology", topology, "--sizes", sizes]
    )
    return cost.seconds, "\n".join(cost.output.splitlines()[-2:])
