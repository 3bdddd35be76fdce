"""Stopping a run at an exact tick, with a checkpoint after every one."""

import pytest
import trio

from fsspnet.files.scenario import load_scenario
from fsspnet.model.errors import RunError
from fsspnet.plans.plan import make_plan
from fsspnet.runs.runner import Run

ALWAYS = 1e-9


def stopped_after(time, out, **settings):
    """The directory of a run that broke just after its checkpoint at this time."""

    def watch(report):
        if report.time > time:
            raise RunError("the test stops here")

    plan = make_plan(load_scenario(None, {"checkpoint_every": ALWAYS, **settings}))
    attempt = Run(plan, out)
    with pytest.raises(RunError, match="the test stops here"):
        trio.run(attempt.execute, watch)
    return attempt.result.run_dir
