"""Seeing a run through, for every command that holds one."""

import trio

from fsspnet.cli.output import Status, prints_to_stderr, progress_bar, say, say_json
from fsspnet.runs.runner import Opener, Run, open_network
from fsspnet.runs.verdict import Verdict
from fsspnet.views.terminal import headline, outcome


def conduct(attempt: Run, as_json: bool, opener: Opener = open_network) -> Status:
    try:
        with prints_to_stderr(), progress_bar(attempt.plan.likely_ticks, "ticks") as bar:
            trio.run(attempt.execute, lambda report: bar.update(report.time - bar.n), opener)
    except KeyboardInterrupt:
        if attempt.result.verdict is Verdict.ABORTED:  # Otherwise it came too late to matter.
            raise
    finally:
        result = attempt.result
        if as_json:
            say_json(result.as_json())
        else:
            say([headline(result), outcome(result), f"logs: {result.run_dir}"])
    return Status.OK if result.verdict is Verdict.SYNCHRONIZED else Status.NOT_SYNCHRONIZED
