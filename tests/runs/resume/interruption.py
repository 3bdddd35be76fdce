"""Stopping a run at an exact tick, with a checkpoint after every one."""

import sys

import pytest
import trio

from fsspnet.files.scenario import load_scenario
from fsspnet.model.errors import RunError
from fsspnet.plans.plan import make_plan
from fsspnet.runs.runner import Run

ALWAYS = 1e-9


def a_new_process(folder):
    """Forget all that was imported from this folder, as if the process had been started again."""
    for name, module in list(sys.modules.items()):
        known = getattr(module, "__dict__", {})
        if str(folder) in f"{known.get('__file__')} {known.get('__path__')}":
            del sys.modules[name]
    sys.path[:] = [entry for entry in sys.path if not entry.startswith(str(folder))]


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
