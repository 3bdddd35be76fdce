"""The flags that several commands share. Their values are checked where a scenario's are."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import click

if TYPE_CHECKING:
    from fsspnet.files.scenario import Scenario

Command: TypeAlias = Callable[..., Any]


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


model_options = together(
    click.argument("scenario", required=False),
    click.option(
        "--topology",
        metavar="NAME|FILE",
        help="line (the default), ring, one-way-ring, square, torus, one-way-torus, or a file.",
    ),
    click.option("--time", metavar="TIME", help="When to fire: minimal (the default)."),
    click.option(
        "--bits", metavar="C", help="Link capacity. Default: the least that gives the best time."
    ),
    click.option(
        "--start",
        metavar="one|ends|corners",
        help="One general (the default), both ends of a line, or the corners of a square.",
    ),
    click.option("--automaton", metavar="FILE.py:NAME", help="Your own automaton, or MODULE:NAME."),
)

budget_option = click.option(
    "--max-ticks", metavar="T", help="Give up at this time. Default: twice the expected time."
)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON value.")

run_options = together(
    model_options,
    click.option("-n", metavar="N", help="The side: a square has n*n nodes. Default: 8."),
    budget_option,
    click.option(
        "--history/--no-history",
        default=None,
        help="Keep every node's state and words at every tick. Default: for small runs.",
    ),
    click.option(
        "--out",
        type=click.Path(path_type=Path),
        default="runs",
        metavar="DIR",
        help="The folder in which to make the run's directory. Default: runs.",
    ),
    click.option("--force", is_flag=True, help="Start a run however long it would take."),
    json_option,
)


def scenario_from(reference: str | None, flags: Mapping[str, object]) -> "Scenario":
    from fsspnet.files.scenario import load_scenario

    return load_scenario(reference, flags, spell=_flag)


def _flag(key: str) -> str:
    return "-n" if key == "n" else f"--{key.replace('_', '-')}"
