import gc
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from fsspnet.cli import invoke
from tests.support import require

settings.register_profile(
    "fsspnet",
    derandomize="CI" in os.environ,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("fsspnet")

_LONG_TEST_SECONDS = 1800


def pytest_collection_modifyitems(items):
    """Give the long kinds of test more time than the limit in pyproject.toml."""
    for item in items:
        if any(map(item.get_closest_marker, ("sweep", "install", "containers"))):
            item.add_marker(pytest.mark.timeout(_LONG_TEST_SECONDS))


def pytest_collection_finish():
    """Spare the garbage collector the collected tests, and run it as seldom as the command does."""
    gc.freeze()
    gc.set_threshold(50_000)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FSSPNET_TRUSTED", f"{tmp_path}-trusted")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FSSPNET_SECRET", "a secret for tests")


@pytest.fixture
def cli(capsys):
    """Runs a command in this process. A string is split at spaces; further arguments are not."""

    def run(line, *arguments):
        status = invoke([*line.split(), *map(str, arguments)])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def spawn():
    """Starts a command as a real process, which does not outlive the test."""
    started = []

    def start(line, *arguments, launcher=(), program=("-m", "fsspnet"), **options):
        command = [*launcher, sys.executable, *program, *line.split(), *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen(command, **pipes, **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def untraced(monkeypatch):
    """Keeps coverage out of the processes that a test starts, and has them write no bytecode.

    Under a limit on file size, coverage's own file would fail and bytecode would be cut short.
    Python 3.11 also spins if it is traced while an exception waits for a thread that is blocked.
    """
    monkeypatch.delenv("COVERAGE_PROCESS_CONFIG", raising=False)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")


@pytest.fixture
def write():
    def write_file(name, content):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def mpiexec(spawn, monkeypatch):
    """Starts a command on real ranks, which talk through shared memory and open no port."""
    launcher = Path(sys.executable).with_name("mpiexec.gforker")
    require(launcher.exists(), "the mpich wheel is not installed")
    monkeypatch.setenv("UCX_TLS", "self,sm")
    monkeypatch.setenv("MPIEXEC_TIMEOUT", "60")
    return lambda ranks, *line: spawn(*line, launcher=[launcher, "-n", str(ranks)])


@pytest.fixture
def open_mpi(spawn):
    """The same under Open MPI: ranks share memory, and its launcher keeps to loopback."""
    launcher = shutil.which("mpiexec.openmpi")
    require(launcher, "Open MPI is not installed")
    flags = "--allow-run-as-root --oversubscribe --bind-to none --timeout 60 --mca pml ob1"
    flags += " --mca btl self,vader --mca oob_tcp_if_include lo -x MPI4PY_LIBMPI=libmpi.so.40"
    return lambda ranks, *line: spawn(*line, launcher=[launcher, *flags.split(), "-n", str(ranks)])
