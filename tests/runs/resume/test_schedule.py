from itertools import pairwise

import pytest

from fsspnet.runs.runner import Schedule


def checkpoint_times(every, saving, writing, seconds=4000, tick=0.25):
    now, times = 0.0, []
    schedule = Schedule(every, cells=100, clock=lambda: now)
    while now < seconds:
        due = schedule.request_is_due()
        now += tick + saving * due
        if due:
            with schedule.committing():
                now += writing
            times.append(now)
    return times


@pytest.mark.parametrize(("saving", "writing"), [(0, 0.01), (0.5, 0.1), (0.1, 5)])
def test_the_default_keeps_the_cost_under_three_percent(saving, writing):
    times = checkpoint_times(None, saving, writing)
    assert 2 < len(times) < 0.03 * 4000 / (saving + writing)


def test_cheap_checkpoints_begin_early_and_are_less_than_a_minute_apart():
    times = checkpoint_times(None, 0.2, 0.2)
    assert times[0] < 2
    assert max(later - earlier for earlier, later in pairwise(times)) < 60


def test_a_stated_interval_holds_whatever_it_costs():
    assert checkpoint_times(2, 0, 1, seconds=9) == [3.25, 6.5, 9.75]
