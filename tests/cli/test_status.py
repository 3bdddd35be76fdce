"""Exit status 1 means that the automaton failed, and nothing else."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import fsspnet
from tests.support import ROOT, posix_only, ticks_kept

CHATTY = """
from fsspnet.solutions.minimal.one_bit import OneBit

class Chatty(OneBit):
    def __init__(self):
        super().__init__(dimensions=1)

    def step(self, state, inbox):
        print(state, flush=True)
        return super().step(state, inbox)
"""


def command(line, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    words = [sys.executable, "-m", "fsspnet", *line.split()]
    return subprocess.run(words, text=True, timeout=60, **streams)


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.mark.parametrize(
    "line", ["--help", "--version", "run -h", "list", "verify --json", "logs", "export -o a.txt"]
)
def test_a_closed_pipe_ends_quietly(closed_pipe, line):
    fsspnet.run(out="runs")
    ended = command(line, stdout=closed_pipe)
    assert (ended.returncode, ended.stderr) == (141, "")


@pytest.mark.parametrize(
    ("flags", "stream"),
    [("--show", "stdout"), ("--explain", "stdout"), ("--automaton chatty.py:Chatty", "stderr")],
)
def test_a_run_that_nobody_reads_is_saved_whole(closed_pipe, write, flags, stream):
    write("chatty.py", CHATTY)
    assert command(f"run -n 5 {flags}", **{stream: closed_pipe}).returncode == 141
    result = fsspnet.open_run()
    assert (result.verdict, len(result.nodes), ticks_kept(result)) == ("synchronized", 5, 9)


@pytest.mark.parametrize("line", ["run -n 1", "run --nonsense"])
def test_an_error_that_nobody_reads(closed_pipe, line):
    assert command(line, stderr=closed_pipe).returncode == 141


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["--help", "run --json"])
def test_a_full_standard_output(line):
    with Path("/dev/full").open("w") as full:
        ended = command(line, stdout=full)
    assert ended.returncode == 3
    assert ended.stderr == "Error: cannot write to standard output: No space left on device\n"


@posix_only
def test_streams_that_were_never_open():
    assert command("run --show", preexec_fn=lambda: os.closerange(1, 3)).returncode == 0
    assert fsspnet.open_run().verdict == "synchronized"


@pytest.mark.parametrize("error", [KeyError("x"), EOFError(), SystemExit(1), SystemExit(0)])
def test_an_unexpected_exception_is_called_a_bug(cli, monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("fsspnet.store.directory.open_run", fail)
    status, _, err = cli("logs")
    assert status == 3
    assert all(word in err for word in ("Traceback", type(error).__name__, "a bug"))


LITTLE_ROOM = """
import resource, sys
import fsspnet.cli.verify, fsspnet.cli.group
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + ({} << 20),) * 2)
sys.exit(fsspnet.cli.main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and a limit on address space")
@pytest.mark.parametrize("mebibytes", [40, 75])
def test_running_out_of_memory_while_numpy_loads(spawn, mebibytes):
    process = spawn("verify --sizes 2..3", program=("-c", LITTLE_ROOM.format(mebibytes)))
    _, err = process.communicate(timeout=60)
    assert (process.returncode, err) == (3, "Error: out of memory\n")


@pytest.fixture
def breaking(write, monkeypatch):
    def break_package(name):
        write(f"broken/{name}/__init__.py", "raise AttributeError('half installed')")
        monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(Path("broken")), str(ROOT)]))

    return break_package


@pytest.mark.parametrize("package", ["click", "trio", "numpy"])
def test_a_failing_import_at_start_up(breaking, package):
    breaking(package)
    ended = command("run --engine array")
    assert ended.returncode == 3
    assert "half installed" in ended.stderr


@pytest.mark.parametrize(
    ("package", "line"),
    [("matplotlib", "plot -o a.png"), ("PIL", "plot -o a.gif"), ("mpi4py", "run")],
)
def test_a_broken_extra_is_named(breaking, monkeypatch, package, line):
    fsspnet.run(out="runs")
    breaking(package)
    monkeypatch.setenv("PMI_SIZE", "2")
    ended = command(line)
    assert (ended.returncode, len(ended.stderr.splitlines())) == (2, 1)
    assert "cannot be imported (AttributeError: half installed)" in ended.stderr


@pytest.mark.parametrize(
    ("line", "place", "rank"),
    [
        ("run --timeout 1", "fsspnet.runs.runner:Run.__init__", 1),
        *(
            pytest.param(*case, marks=pytest.mark.sweep)
            for case in [
                ("run --timeout 1", "fsspnet.runs.runner:Run.__init__", 0),
                ("run --timeout 1", "fsspnet.net.shard:Shard.step", 0),
                ("run --timeout 1", "fsspnet.net.shard:Shard.step", 1),
                ("verify", "fsspnet.runs.sweep:Findings.to_json", 0),
                ("verify", "fsspnet.runs.sweep:Findings.to_json", 1),
            ]
        ),
    ],
)
def test_a_bug_on_one_rank_ends_them_all(mpiexec, write, monkeypatch, line, place, rank):
    owner, _, method = place.rpartition(".")
    write(
        "hooks/sitecustomize.py",
        f"import os, pkgutil\nif os.environ.get('PMI_RANK') == '{rank}':\n"
        f"    pkgutil.resolve_name('{owner}').{method} = lambda *_, **__: 1 / 0\n",
    )
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(Path("hooks")), str(ROOT)]))
    process = mpiexec(2, line)
    _, err = process.communicate(timeout=40)
    assert process.returncode == 3
    assert "ZeroDivisionError" in err
    assert "a bug" in err
