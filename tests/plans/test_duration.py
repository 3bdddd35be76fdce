import re

import pytest

from fsspnet.files.scenario import load_scenario
from fsspnet.model.errors import InputError
from fsspnet.plans import plan
from fsspnet.plans.plan import make_plan


@pytest.fixture(autouse=True)
def four_cores(monkeypatch):
    monkeypatch.setattr(plan, "cores", lambda: 4)


def planned(*, local=True, **settings):
    return make_plan(load_scenario(None, settings), local=local)


def refusal(**settings):
    with pytest.raises(InputError, match="limit of ten minutes") as caught:
        planned(**settings)
    return str(caught.value)


@pytest.mark.parametrize("local", [True, False])
@pytest.mark.parametrize("workers", [None, 2, 3, 24, 200])
def test_workers_are_no_way_round_many_ticks_of_few_cells(workers, local):
    assert not re.search(r"workers \d", refusal(time="2^n", n=24, workers=workers, local=local))


@pytest.mark.parametrize(("n", "elsewhere"), [(12_000, False), (40_000, True)])
def test_the_advised_workers_are_the_fewest_that_are_accepted(n, elsewhere):
    message = refusal(n=n)
    workers = int(re.search(r"workers (\d+)", message)[1])
    assert ("on hosts with a core for each" in message) == elsewhere
    assert planned(n=n, workers=workers, local=not elsewhere).workers == workers
    assert refusal(n=n, workers=workers - 1, local=not elsewhere)


def test_local_workers_gain_nothing_beyond_the_cores():
    assert "with 64 workers" in refusal(n=40_000, workers=64)
    assert planned(n=40_000, workers=64, local=False)


def test_a_run_that_only_its_workers_make_too_long_is_told_to_drop_them():
    assert planned(time="2^n", n=22)
    assert "no workers" in refusal(time="2^n", n=22, workers=4)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"time": "2^n", "n": 16, "workers": 2}, "too few cells"),
        ({"n": 2_000, "workers": 200}, "share 4 core"),
        ({"n": 2_000, "workers": 2}, None),
        ({"n": 8, "workers": 3}, None),
        ({"time": "2^n", "n": 16}, None),
    ],
)
def test_a_warning_comes_only_where_workers_cost_real_time(settings, cause, caplog):
    planned(**settings).workload.warn_if_workers_slow_it()
    assert cause in caplog.text if cause else not caplog.text


def test_a_run_warns_once_before_it_starts(spawn):
    silenced = ["--fault", "crash 0 at 1"]  # so that it ends at once
    process = spawn("run --time 2^n -n 16 --workers 2", *silenced)
    assert process.communicate(timeout=60)[1].count("2 workers will slow this run") == 1


@pytest.mark.parametrize("workers", [None, 2])
@pytest.mark.parametrize("faults", [["delay 1s"], ["delay 500ms", "delay 0.5s"]])
def test_delays_count_towards_the_ten_minutes(faults, workers):
    assert planned(n=290, faults=faults, workers=workers)  # 579 ticks of nearly a second
    message = refusal(n=310, faults=faults, workers=workers)  # 619 of them
    assert "Use a shorter delay or a smaller n;" in message
    assert planned(n=310, faults=faults, workers=workers, max_ticks=500)


def test_a_run_with_faults_is_not_sent_to_an_engine_that_has_none():
    assert "Use engine array, workers 2 or a smaller n;" in refusal(n=12_000)
    assert "Use workers 2 or a smaller n;" in refusal(n=12_000, faults="crash 3 at 7")
