"""`fsspnet coordinator`, which holds a run for workers that are started separately."""

from pathlib import Path

import click

from fsspnet.cli.containers import is_composed
from fsspnet.cli.options import DEFAULT_ADDRESS, address_from, plan_from, run_options, secret_option
from fsspnet.cli.output import Status, complain
from fsspnet.model.errors import KeyName


@click.command()
@run_options
@click.option(
    "--listen",
    default=DEFAULT_ADDRESS,
    metavar="HOST:PORT",
    help=f"Where workers call. Use 0.0.0.0 to admit other hosts. Default: {DEFAULT_ADDRESS}.",
)
@secret_option
def coordinator(
    scenario: str | None,
    out: Path,
    force: bool,
    as_json: bool,
    listen: str,
    secret_file: Path | None,
    **flags: object,
) -> Status:
    """Hold a run for workers that are started separately.

    It waits for --workers of them, hands out the cells, keeps the ticks in step and writes the
    run directory. Traffic is authenticated, but not encrypted.

    \b
      fsspnet coordinator torus --workers 2 &
      fsspnet worker & fsspnet worker
    """
    from fsspnet.cli import composed_run
    from fsspnet.cli.progress import print_progress
    from fsspnet.cli.running import run_and_report
    from fsspnet.files.secret import load_secret
    from fsspnet.model.errors import InputError
    from fsspnet.runs.over_tcp import RemoteWorkers
    from fsspnet.runs.runner import Run

    if is_composed():
        scenario, flags = composed_run.with_variables(scenario, flags)
    plan = plan_from(scenario, flags, force, local=False)
    if not plan.distributed:
        raise InputError("say how many workers to wait for, as in ", KeyName("workers"), " 2.")
    if is_composed():
        composed_run.check_named_automaton(plan)
        if secret_file:
            composed_run.share_automaton(plan, secret_file)
    print_progress()
    opener = RemoteWorkers(
        address=address_from("--listen", listen),
        secret=load_secret(secret_file),
        announce=lambda bound: complain(f"Waiting for {plan.workers} worker(s) on {bound}"),
        retries=plan.retries,
    )
    return run_and_report(Run(plan, out, opener), as_json)
