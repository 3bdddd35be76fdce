"""Small helpers that several test modules share."""

import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
FAILING = ROOT / "tests" / "automata.py"


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return found


def history_has_begun(out="runs"):
    return any(path.stat().st_size for path in Path(out).glob("0*/history.jsonl.gz"))
