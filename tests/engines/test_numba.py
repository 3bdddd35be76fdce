"""numba may be broken, its cache may be too, and its kernels must suit threads and forks."""

import json
import os
from pathlib import Path

import pytest

import fsspnet
from fsspnet.engines import stencil
from tests.support import ROOT, posix_only

pytestmark = pytest.mark.xdist_group("compiled")


@pytest.fixture
def python(spawn, write):
    def run(program):
        process = spawn("", program=[write("program.py", program)])
        out, err = process.communicate(timeout=120)
        assert process.returncode == 0, err
        return out.split()

    return run


@pytest.fixture
def with_numba(spawn, write, monkeypatch):
    def run(source, line):
        write("broken/numba/__init__.py", source)
        monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(Path("broken")), str(ROOT)]))
        process = spawn(line)
        out, err = process.communicate(timeout=120)
        return process.returncode, out, err

    return run


@pytest.mark.parametrize(
    ("source", "line"),
    [
        pytest.param(
            "raise ImportError('needs an older numpy')",
            "run --engine array -n 5100",
            marks=pytest.mark.sweep,
        ),
        ("raise OSError('no libllvmlite')", "verify --sizes 5100,5101"),
        ("raise SystemExit(1)", "verify --sizes 1000000 --max-ticks 50"),
        pytest.param("", "verify --sizes 1000000 --max-ticks 50", marks=pytest.mark.sweep),
    ],
)
def test_a_broken_numba_gives_way_to_numpy(with_numba, source, line):
    status, out, err = with_numba(source, f"{line} --json")
    assert err.count("Warning: numba is installed but cannot be imported") == 1
    assert "Traceback" not in err
    assert json.loads(out)
    assert (status == 0) == ("--max-ticks" not in line)


def test_the_memo_engine_says_why_it_cannot_run(with_numba):
    status, _, err = with_numba("raise ValueError('bad dtype')", "verify --engine memo")
    assert (status, len(err.splitlines())) == (2, 1)
    assert "ValueError: bad dtype" in err


@pytest.mark.parametrize("line", ["run --engine array", "verify", "verify --rules halving"])
def test_a_small_run_does_not_load_numba(with_numba, line):
    status, _, err = with_numba("import os; os._exit(99)", line)
    assert (status, err) == (0, "")


KERNEL = """
from fsspnet.engines.jit import compiled

@compiled()
def double(number):
    return 2 * number

def use():
    fresh = compiled()(double.py_func)
    print(fresh(21), "loaded" if fresh.stats.cache_hits else "compiled")
"""


def test_compiling_is_announced_once_and_loading_is_not(spawn, write, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "cache")
    others = "import numba\nnumba.njit(lambda: 0)()\n"
    program = write("program.py", KERNEL + others + "use()\ndouble(0.5)")
    first, second = (spawn("", program=[program]).communicate(timeout=120) for _ in range(2))
    assert (first[0].split(), first[1].count("Compiling")) == (["42", "compiled"], 1)
    assert (second[0].split(), second[1]) == (["42", "loaded"], "")


def test_a_damaged_cache_is_replaced(python, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "cache")
    damage = """
from pathlib import Path
use()
for pattern in ("*.nbi", "*.nbc"):
    for spoil in (lambda b: b[:20], lambda b: b"junk", lambda b: b.replace(b"numba", b"rumba")):
        for path in Path("cache").rglob(pattern):
            spoilt = spoil(path.read_bytes())
            assert spoilt != path.read_bytes()
            path.write_bytes(spoilt)
        use()
        use()
"""
    assert python(KERNEL + damage) == ["42", "compiled"] + ["42", "compiled", "42", "loaded"] * 6


@posix_only
def test_a_full_disk_costs_only_the_cache(python, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", "cache")
    full = "import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))\nuse()\nuse()"
    assert python(KERNEL + full) == ["42", "compiled"] * 2


def test_no_folder_for_a_cache(python):
    refusing = """
import os
def refuse(*_, **__):
    raise PermissionError
import numba
os.makedirs = refuse
"""
    assert python(refusing + KERNEL + "use()\nuse()") == ["42", "compiled"] * 2


LARGE = """
import fsspnet

def large(n):
    return fsspnet.verify(topology="square", sizes=n, jobs=2).results[0].fired_at
"""


@posix_only
@pytest.mark.sweep
def test_forking_after_a_large_run(python):
    forking = """
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
print(large(500))
with ProcessPoolExecutor(2, get_context("fork")) as pool:
    print(*pool.map(large, [501, 502]))
"""
    assert python(LARGE + forking) == ["999", "1001", "1003"]


def test_two_threads_at_once(python):
    threads = """
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(2) as pool:
    print(*pool.map(large, [500, 501]))
"""
    assert python(LARGE + threads) == ["999", "1001"]


@pytest.mark.parametrize(
    ("topology", "n", "fired_at"), [("line", 15_000, 29_999), ("square", 600, 1199)]
)
def test_a_large_size_is_mostly_run_in_strips(monkeypatch, topology, n, fired_at):
    advance, ticks = stencil._Grid.advance_in_strips, []

    def counting(self, time, until, *rest):
        reached = advance(self, time, until, *rest)
        ticks.append(until - time if reached else 0)
        return reached

    monkeypatch.setattr(stencil._Grid, "advance_in_strips", counting)
    [trial] = fsspnet.verify(topology=topology, sizes=n, jobs=2).results
    assert (trial.verdict, trial.fired_at) == ("synchronized", fired_at)
    assert sum(ticks) > fired_at / 2
