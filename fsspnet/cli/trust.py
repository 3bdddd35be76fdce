"""`fsspnet trust`, which allows a saved run's Python code to be replayed."""

import click

from fsspnet.cli.output import say


@click.command()
@click.argument("run")
def trust(run: str) -> None:
    """Allow a run's Python automaton to be replayed.

    RUN is a run's number or directory. If it kept no history, `logs`, `diff` and `plot` must run it
    again, and they execute only code that you have run yourself or allowed here. That code can do
    whatever you can, so read the run's automaton.py first.
    """
    from fsspnet.store.code import allow_code, saved_automaton
    from fsspnet.store.directory import open_run

    run_dir = open_run(run).run_dir
    assert run_dir is not None
    reference = saved_automaton(run_dir)
    if reference is None:
        say(f"{run_dir} has no Python automaton, and needs no trust")
    else:
        say(f"trusted {allow_code(run_dir, reference)}")
