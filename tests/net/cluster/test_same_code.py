"""Processes that share a run have the same code, or are told which file differs."""

import importlib
import os
import shutil
import sys
from pathlib import Path

import pytest
import trio

from fsspnet.cli import worker as worker_command
from fsspnet.files.automata import anchor, load_automaton
from fsspnet.files.scenario import load_scenario
from fsspnet.model import fingerprint
from fsspnet.model.errors import RunError
from fsspnet.model.fingerprint import difference, own_code
from fsspnet.net.cluster.channel import PeerError
from fsspnet.net.cluster.rendezvous import TcpWorker
from fsspnet.net.cluster.roster import RELEASE, Admission, open_roster
from fsspnet.net.cluster.tcp import Address, dial, listen
from fsspnet.net.cluster.worker import Terms
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.plans.plan import make_plan
from fsspnet.runs.fingerprint import user_code
from fsspnet.runs.job import accept_job, describe_job
from fsspnet.runs.runner import Run
from tests.runs.resume.interruption import a_new_process
from tests.support import ROOT

IT = "from tests.lookalikes import Pair\nit = Pair()\n"
FILES = {
    "mine.py": f"import squad.rules\n{IT}",
    "squad/__init__.py": "",
    "squad/rules.py": f"""{IT}
import importlib, json, numpy
from . import near
from .deep.inner import *
LAG = importlib.import_module("literal").LAG
held = importlib.import_module("comp" + "uted")
def step():
    import late
if __name__ == "__main__":
    import unused
""",
    "squad/near.py": "",
    "squad/deep/inner.py": "from .. import far\n",
    "squad/far.py": "",
    "literal.py": "LAG = 1\n",
    "computed.py": "",
    "late.py": "",
    "unused.py": "",
}


@pytest.fixture
def host(write, monkeypatch):
    """Moves to a new host that has the files, with these changes, and loads the automaton."""
    top = Path.cwd()

    def move_to(name, reference, changes=(), line_end="\n"):
        a_new_process(top)
        for file, text in (FILES | dict(changes)).items():
            if text is not None:
                write(top / name / file, text.replace("\n", line_end))
        monkeypatch.chdir(top / name)
        load_automaton(anchored := anchor(reference, Path()))
        return anchored

    yield move_to
    a_new_process(top)


def job_for(reference):
    return describe_job(make_plan(load_scenario(None, {"automaton": reference, "n": 2})))


@pytest.mark.parametrize("reference", ["mine.py:it", "squad.rules:it"])
def test_every_import_counts_but_no_path_or_line_end(host, reference):
    job = job_for(host("alpha", reference))
    files = {name for name in job["automaton"] if name.endswith(".py") and "tests/" not in name}
    assert files == FILES.keys() - {"mine.py", "unused.py"}
    assert accept_job(job, host("beta", reference, line_end="\r\n")).squad.network.cells == 2


@pytest.mark.parametrize(
    ("reference", "changes", "message"),
    [
        ("mine.py:it", {"mine.py": FILES["mine.py"] + "#"}, "copy mine.py differs"),
        ("mine.py:it", {"squad/far.py": "#"}, "copy squad/far.py differs"),
        ("squad.rules:it", {"computed.py": "#"}, "copy computed.py differs"),
        ("squad.rules:it", {"late.py": None}, "copy late.py is missing"),
        ("squad.rules:it", {"squad/deep/__init__.py": ""}, "copy squad/deep/__init__.py is extra"),
    ],
)
def test_a_worker_names_the_file(host, reference, changes, message):
    job = job_for(host("alpha", reference))
    with pytest.raises(RunError, match=message):
        accept_job(job, host("beta", reference, changes))


def test_what_was_imported_counts_until_it_is_reloaded(host, write, caplog):
    job = job_for(host("alpha", "mine.py:it"))
    allowed = host("beta", "mine.py:it", {"literal.py": "LAG = 22\n"})
    user_code(allowed)
    write("literal.py", FILES["literal.py"])
    with pytest.raises(RunError, match=r"literal\.py differs"):
        accept_job(job, allowed)
    assert "literal.py has changed since it was imported" in caplog.text
    importlib.reload(sys.modules["literal"])
    assert accept_job(job, allowed).squad.network.cells == 2


def test_no_retry_follows_a_change_of_code(host, write):
    def edit_and_lose_a_worker(plan, saved):
        write("mine.py", IT)
        raise PeerError("a worker is lost")

    keys = {"automaton": host("alpha", "mine.py:it"), "n": 2, "workers": 2, "retries": 1}
    attempt = Run(make_plan(load_scenario(None, keys)), None, edit_and_lose_a_worker)
    with pytest.raises(RunError, match=r"No retry can follow, as mine\.py differs"):
        trio.run(attempt.execute)


def test_an_installed_copy_has_the_checkouts_fingerprint(write, monkeypatch):
    here = own_code()
    assert {"fsspnet/cli/run.py", "fsspnet/engines/tiles.py"} <= here.keys()
    copy = shutil.copytree(ROOT / "fsspnet", Path("site"), ignore=shutil.ignore_patterns("*.pyc"))
    write("site/shipped/scenarios/example.py", "")
    write("site/version.py", (copy / "version.py").read_text().replace("\n", "\r\n"))
    monkeypatch.setattr(fingerprint, "_PACKAGE", copy)
    assert own_code.__wrapped__() == here
    write("site/net/link.py", "")
    assert difference(here, own_code.__wrapped__()) == "fsspnet/net/link.py differs"


@pytest.mark.parametrize(
    ("hello", "message"),
    [
        (["fsspnet 0.1.0 (protocol 2)", "beta", "127.0.0.1", 1], r"beta runs fsspnet 0\.1\.0"),
        ([RELEASE, "beta", {**own_code(), "fsspnet/net/link.py": ""}], r"net/link\.py differs"),
    ],
)
async def test_another_fsspnet_is_refused_on_both_sides(hello, message):
    async with open_roster(Terms(1, 10)) as roster, open_plain_nursery() as nursery:
        admission = Admission(roster)
        address = await listen(nursery, Address("127.0.0.1", 0), b"secret", admission.admit)
        worker = await dial(address, "the coordinator", b"secret", 10)
        worker.send("hello", *hello)
        with pytest.raises(PeerError, match=message):
            await worker.receive("welcome")
        worker.close()
        with pytest.raises(RunError, match=message):
            await admission.start({}, 10)


@pytest.mark.parametrize(
    ("line", "file"),
    [
        pytest.param("run mine.py:it -n 2", "lag.py"),
        *(
            pytest.param(*each, marks=pytest.mark.sweep)
            for each in [
                ("verify mine.py:it --sizes 2", "lag.py"),
                ("search --rules t.txt --sizes 2", "t.txt"),
            ]
        ),
    ],
)
def test_ranks_name_the_file(mpiexec, write, cli, line, file):
    for rank in "01":
        write(f"{rank}/mine.py", f"import lag\n{IT}")
        write(f"{rank}/lag.py", "")
        assert cli(f"export --rules halving -o {rank}/t.txt").status == 0
    write(f"1/{file}", Path("1", file).read_text() + "\n")
    write(
        "sitecustomize.py",
        "import os\nif 'PMI_RANK' in os.environ: os.chdir(os.environ['PMI_RANK'])\n",
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", os.pathsep.join([str(Path.cwd()), str(ROOT)]))
        process = mpiexec(2, line)
    _, err = process.communicate(timeout=60)
    assert (process.returncode, err.count(f"rank 1, unlike rank 0, {file} differs")) == (2, 1), err
    assert not Path("0/runs").exists()


def test_a_local_worker_loads_its_automaton_before_it_reads_stdin(cli, write, monkeypatch):
    """On Windows, importing numpy hangs while another thread reads standard input."""

    async def work(_):
        pass

    loaded_first = []
    write("mine.py", f"import pathlib\npathlib.Path('loaded').touch()\n{IT}")
    monkeypatch.setattr(TcpWorker, "work", work)
    monkeypatch.setattr(
        worker_command, "_exit_with_parent", lambda: loaded_first.append(Path("loaded").exists())
    )
    assert cli("worker --local --automaton mine.py:it").status == 0
    assert loaded_first == [True]
