"""The commands. Each imports what it needs when it runs, to keep --help quick."""

import glob
import os
from collections.abc import Sequence
from typing import Final

import click

from fsspnet.cli.coordinator import coordinator
from fsspnet.cli.diff import diff
from fsspnet.cli.export import export
from fsspnet.cli.listing import list_command
from fsspnet.cli.logs import logs
from fsspnet.cli.minimise import minimise, minimize
from fsspnet.cli.plot import plot
from fsspnet.cli.repair import repair
from fsspnet.cli.resume import resume
from fsspnet.cli.run import run
from fsspnet.cli.runs import runs
from fsspnet.cli.search import search
from fsspnet.cli.trust import trust
from fsspnet.cli.verify import verify
from fsspnet.cli.worker import worker
from fsspnet.version import __version__

_FILE_FLAGS: Final = {"--rules", "--topology", "--automaton"}
"""The flags that take a file, besides the flags whose type is a path."""


@click.group(
    commands=[
        run,
        resume,
        runs,
        logs,
        diff,
        plot,
        trust,
        verify,
        export,
        repair,
        minimise,
        minimize,
        search,
        list_command,
        coordinator,
        worker,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="fsspnet")
def fsspnet() -> None:
    """Run the firing squad as a real network: identical finite-state cells, woken by one general,
    that must all fire at the same instant.

    \b
      fsspnet run --topology one-way-ring -n 16
      fsspnet logs --node 5

    \b
    Exit status: 0 done, 1 the automaton did not synchronize (diff: they differ), 2 bad input,
    3 the run broke or is undecided, 130 interrupted, 141 a pipe was closed.
    """


@fsspnet.command("help")
@click.argument("command", required=False)
@click.pass_context
def help_command(context: click.Context, command: str | None) -> None:
    """Show this help, or that of one command."""
    root = context.find_root()
    if command is None:
        click.echo(root.get_help())
        return
    _, found, _ = fsspnet.resolve_command(root, [command])
    assert found is not None
    click.echo(found.get_help(click.Context(found, info_name=command, parent=root)))


def expand_file_arguments(arguments: Sequence[str], group: click.Group) -> list[str]:
    """Expand wildcards, `~` and variables, as a shell would. Windows leaves that to programs.

    click would do it to every argument, and so turn `--border *` and `--time n*n` into files. Here
    the value of a flag that takes no file is left alone.
    """
    literal_flags = {
        flag
        for command in group.commands.values()
        for option in command.params
        if isinstance(option, click.Option) and not isinstance(option.type, click.Path)
        for flag in option.opts
        if not option.is_flag and flag not in _FILE_FLAGS
    }
    expanded: list[str] = []
    for previous, argument in zip(["", *arguments], arguments, strict=False):
        literal = previous in literal_flags or argument.startswith("-")
        expanded += [argument] if literal else _expand(argument)
    return expanded


def _expand(pattern: str) -> list[str]:
    if os.path.lexists(pattern):
        return [pattern]
    pattern = os.path.expandvars(os.path.expanduser(pattern))  # noqa: PTH111
    return sorted(glob.glob(pattern, recursive=True)) or [pattern]  # noqa: PTH207
