"""A resumed or retried run has the logs of an undisturbed one."""

from contextlib import asynccontextmanager
from pathlib import Path

import pytest
import trio

import fsspnet
from fsspnet.files.scenario import load_scenario
from fsspnet.net.cluster.channel import PeerError
from fsspnet.net.shard import open_shard
from fsspnet.plans.plan import make_plan
from fsspnet.runs.runner import Run
from fsspnet.store.checkpoint import read_checkpoint
from tests.runs.resume.interruption import ALWAYS, stopped_after
from tests.support import mostly_in_the_sweep, records

OUT = Path("runs")
TWINS = """
from tests.lookalikes import *
from fsspnet.model.domain import domain
mine = {}
"""


def assert_same(result, undisturbed):
    assert (result.verdict, result.detail) == (undisturbed.verdict, undisturbed.detail)
    assert (result.ticks, result.fired_at) == (undisturbed.ticks, undisturbed.fired_at)
    assert records(result.run_dir) == records(undisturbed.run_dir)


def resume_from_many_ticks(most, **settings):
    undisturbed = fsspnet.run(out=OUT, **settings)
    for time in range(undisturbed.ticks - 1, 0, -max(undisturbed.ticks // most, 1)):
        run_dir = stopped_after(time, OUT, **settings)
        assert read_checkpoint(run_dir).time == time
        assert_same(fsspnet.resume(run_dir), undisturbed)
    return undisturbed


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ({"n": 5}, "synchronized"),
        ({"topology": "one-way-torus", "n": 2}, "synchronized"),
        ({"topology": "tree", "n": 4}, "synchronized"),
        ({"rules": "halving", "n": 4}, "synchronized"),
        ({"n": 4, "faults": ["crash 2 at 1", "delay 0.01ms"]}, "never-fired"),
        ({"n": 5, "faults": "crash 3 at 6"}, None),
        ({"n": 5, "faults": "cut 1 right from 1 to 4"}, None),
        ({"n": 6, "faults": ["flip 8%", "drop 5%"], "seed": 3}, None),
        ({"rules": "halving", "n": 5, "faults": "flip 1 right at 6"}, None),
    ],
    ids=str,
)
@pytest.mark.parametrize("most", mostly_in_the_sweep([3, 12], 3))
def test_from_any_tick(settings, verdict, caplog, most):
    undisturbed = resume_from_many_ticks(most, **settings)
    assert verdict in (None, undisturbed.verdict)
    assert "begins again" not in caplog.text


@pytest.mark.parametrize(
    "automaton",
    ["Pair()", "Twins(1, True, lag=True)", "Twins(Ready(False), Wait(False))"],
)
def test_declared_lookalikes_stay_apart(write, automaton, caplog):
    write("mine.py", TWINS.format(automaton))
    resume_from_many_ticks(12, automaton="mine.py:mine", n=2)
    assert "begins again" not in caplog.text


def test_a_state_with_no_number_of_its_own_means_starting_again(write, caplog):
    declared = 'domain(list("abcxyz")), range(2)'
    twins = f"Twins(1, True, lag=True, states=one_of({declared}))"
    write("mine.py", TWINS.format(twins).replace("import domain", "import domain, one_of"))
    resume_from_many_ticks(12, automaton="mine.py:mine", n=2)
    assert "only resembles a declared one" in caplog.text


def test_states_listed_in_another_order_mean_starting_again(write, monkeypatch, caplog):
    write("mine.py", "import os" + TWINS.format("Twins(1, 2, states=[*os.environ['ORDER'], 1, 2])"))
    monkeypatch.setenv("ORDER", "abcxyz")
    undisturbed = fsspnet.run(automaton="mine.py:mine", n=2, out=OUT)
    run_dir = stopped_after(3, OUT, automaton="mine.py:mine", n=2)
    monkeypatch.setenv("ORDER", "zyxcba")
    assert_same(fsspnet.resume(run_dir), undisturbed)
    assert "another order" in caplog.text


def test_an_object_must_be_given_again():
    solution = fsspnet.solve("line")
    run_dir = stopped_after(4, OUT, automaton=solution)
    with pytest.raises(fsspnet.InputError, match="Give it again"):
        fsspnet.resume(run_dir)
    undisturbed = fsspnet.run(automaton=solution, out=OUT)
    assert_same(fsspnet.resume(run_dir, automaton=solution), undisturbed)


def test_a_resume_goes_on_from_the_checkpoint_and_not_from_the_start(cli):
    run_dir = stopped_after(9, OUT, n=8)
    outcome = cli("resume --json")
    assert (outcome.status, outcome.json["fired_at"]) == (0, 15)
    assert outcome.err == f"Resuming {run_dir} from time 9.\n"
    assert [path.name for path in OUT.glob("0*")] == [run_dir.name]
    assert not [*run_dir.glob(".*"), *run_dir.glob("checkpoint*")]


def losing_a_worker_at(times, starts):
    @asynccontextmanager
    async def opener(plan, saved):
        starts.append(saved and saved.time)
        async with open_shard(plan.squad, history=plan.history, saved=saved) as shard:
            step = shard.step

            async def failing_step():
                report = await step()
                if times[:1] == [report.time]:
                    raise PeerError(f"lost at {times.pop(0)}")
                return report

            shard.step = failing_step
            yield shard

    return opener


@pytest.mark.parametrize(("every", "expected"), [(ALWAYS, [None, 3, 8]), (100, [None] * 3)])
def test_retries_go_on_from_the_last_checkpoint(every, expected):
    starts, watched = [], []
    plan = make_plan(load_scenario(None, {"retries": 2, "checkpoint_every": every}))
    attempt = Run(plan, OUT, losing_a_worker_at([4, 9], starts))
    trio.run(attempt.execute, lambda report: watched.append(report.time))
    assert (starts, watched) == (expected, list(range(1, 16)))
    assert_same(attempt.result, fsspnet.run(out=OUT))


def test_retries_run_out():
    plan = make_plan(load_scenario(None, {"retries": 1}))
    attempt = Run(plan, OUT, losing_a_worker_at([4, 9], []))
    with pytest.raises(PeerError, match="lost at 9"):
        trio.run(attempt.execute)
    assert (fsspnet.open_run().verdict, fsspnet.open_run().ticks) == ("aborted", 8)
