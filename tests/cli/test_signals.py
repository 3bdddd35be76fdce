"""One signal stops a command whose automaton never returns, and the user is told the line."""

import signal
from pathlib import Path

import pytest

import fsspnet
from tests.support import posix_only, wait_until

pytestmark = [posix_only, pytest.mark.usefixtures("untraced")]

ENDLESS = """from pathlib import Path
from time import sleep
from fsspnet import FIRING, Automaton

def hang(place):
    if Path(place).exists():
        while True: Path("hung").touch(); sleep(float(Path(place).read_text()))

class Endless(Automaton):
    states = ["awake"]
    def start(self):
        return "awake", (1, 1)
    def step(self, state, inbox):
        if state == "awake" or any(inbox):
            hang("step")
            return FIRING, (0, 0)
        return state, (0, 0)

hang("import")
"""


def swept(*case):
    return pytest.param(*case, marks=pytest.mark.sweep)


@pytest.mark.parametrize(
    ("line", "place", "pause"),
    [
        ("run endless.py", "step", 0),
        ("run endless.py --engine array", "step", 0),
        swept("run endless.py --engine array", "step", 1000),
        swept("run endless.py --engine memo", "step", 0),
        ("run endless.py", "import", 0),
        ("verify endless.py --sizes 2..200 --jobs 2 --engine array", "step", 0),
        ("verify endless.py --sizes 2..200 --jobs 2 --engine array", "step", 1000),
        ("logs --node 1 runs/0001-line-n2", "step", 0),
        swept("logs --node 1 runs/0002-line-n2", "step", 0),
        swept("verify endless.py --sizes 2..5", "step", 0),
        swept("export endless.py -o table.txt", "step", 0),
        swept("minimise endless.py --sizes 2", "step", 0),
        swept("plot endless.py -o run.png", "step", 0),
        swept("plot runs/0002-line-n2 -o run.html", "step", 1000),
    ],
)
def test_one_signal_stops_code_that_never_returns(spawn, write, line, place, pause):
    write("endless.py", ENDLESS)
    for faults in ([], ["drop 1 left at 1"]):  # The arrays replay the first, and trio the second.
        fsspnet.run(automaton="endless.py", n=2, history=False, faults=faults, out="runs")
    write(place, str(pause))
    process = spawn(line)
    wait_until(lambda: Path("hung").exists() or process.poll() is not None)
    process.send_signal(signal.SIGINT if pause else signal.SIGTERM)
    _, err = process.communicate(timeout=20)
    assert process.returncode == 130, err
    assert "Interrupted. Your code was at endless.py, line 7, in hang." in err
