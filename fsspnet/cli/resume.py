"""`fsspnet resume`, which finishes an aborted run."""

from pathlib import Path

import click

from fsspnet.cli.options import json_option, key_options
from fsspnet.cli.output import Status, complain, prints_to_stderr
from fsspnet.cli.ranks import current_ranks
from fsspnet.files.keys import PROCESS_KEYS


@click.command(short_help="Finish an aborted run from its last checkpoint.")
@click.argument("run", required=False, type=click.Path(path_type=Path))
@key_options(*PROCESS_KEYS)
@json_option
def resume(run: Path | None, as_json: bool, **flags: object) -> Status:
    """Finish an aborted run from its last checkpoint, in its own directory.

    RUN is a run's number or directory. Default: the latest in ./runs. It gets as many workers as
    it began with, up to this machine's cores. With --workers 1 it runs in this process.

    \b
      fsspnet resume
      fsspnet resume 7 --workers 4
      mpiexec -n 8 fsspnet resume 7
    """
    from fsspnet.cli.running import run_on_ranks
    from fsspnet.plans.plan import Plan
    from fsspnet.runs.resume import is_finished, plan_again, take_up
    from fsspnet.runs.runner import Run
    from fsspnet.store.directory import find_run, open_run
    from fsspnet.store.summary import Summary

    ranks = current_ranks()
    run_dir = ranks.together(lambda: find_run(run))

    def prepare() -> Plan | Summary:
        if is_finished(run_dir):
            return open_run(run_dir)
        with prints_to_stderr():
            return plan_again(run_dir, ranks.run_keys(flags))

    def begin(plan: Plan) -> tuple[Run, None]:
        if ranks.rank:
            return Run(plan, None, ranks.opener()), None
        attempt = take_up(run_dir, plan, ranks.opener())
        time = attempt.records.time
        complain(f"Resuming {run_dir} from {f'time {time}' if time else 'its start'}.")
        return attempt, None

    return run_on_ranks(ranks, prepare, begin, as_json)
