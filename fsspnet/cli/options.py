"""The flags that several commands share. Their values are checked where a scenario's are."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias
from urllib.parse import urlsplit

import click

from fsspnet.cli.output import prints_to_stderr
from fsspnet.files.keys import GRAPH_FILE_KEYS, KEYS, PROCESS_KEYS, READING_KEYS, flag_for
from fsspnet.model.errors import InputError

if TYPE_CHECKING:
    from fsspnet.files.scenario import Scenario
    from fsspnet.net.cluster.tcp import Address
    from fsspnet.plans.plan import Plan

Command: TypeAlias = Callable[..., Any]
DEFAULT_PORT = 7457
DEFAULT_ADDRESS = f"127.0.0.1:{DEFAULT_PORT}"


def together(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """Return one decorator that applies these, so that the help lists them in this order."""

    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _only_one_table(
    _context: click.Context, _option: click.Parameter, given: tuple[str, ...]
) -> object:
    if len(given) > 1:
        raise click.BadParameter("give one table. Only `verify` takes several.")
    return given[0] if given else None


def key_option(name: str, **changes: Any) -> Callable[[Command], Command]:
    """Return the flag of a scenario's key. `changes` are click's arguments, for one command."""
    key = KEYS[name]
    default = "" if key.default is None else f" Default: {key.default}."
    settings: dict[str, Any] = {"metavar": key.metavar, "help": key.help + default}
    if key.metavar is None:
        settings |= {"is_flag": True, "default": None}
    elif key.repeats:
        settings |= {"multiple": True, "callback": lambda _context, _option, given: given or None}
    elif name == "rules":
        settings |= {"multiple": True, "callback": _only_one_table}
    return click.option(*(key.flags or [flag_for(name)]), name, **settings | changes)


def key_options(*names: str) -> Callable[[Command], Command]:
    return together(*map(key_option, names))


MODEL_KEYS = (
    "topology",
    *GRAPH_FILE_KEYS,
    "component",
    "time",
    "bits",
    "start",
    "automaton",
    *READING_KEYS,
    "as_is",
)
"""With `rules`, these keys say what runs and on which network, whatever its size."""

force_option = click.option("--force", is_flag=True, help="Start however long it would take.")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON value.")
jobs_option = click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="K", help="Threads. Default: all cores."
)
secret_option = click.option(
    "--secret-file",
    type=click.Path(path_type=Path),
    help="The shared secret, made if missing. Default: $FSSPNET_SECRET, or ~/.fsspnet/secret.",
)
run_options = together(
    click.argument("scenario", required=False),
    key_options(*MODEL_KEYS, "rules", "n", "faults", "seed", "max_ticks", "history", *PROCESS_KEYS),
    click.option(
        "--out",
        type=click.Path(path_type=Path),
        default="runs",
        metavar="DIR",
        help="The folder in which to make the run's directory. Default: runs.",
    ),
    force_option,
    json_option,
)


def output_option(help_text: str) -> Callable[[Command], Command]:
    def in_a_folder(_context: click.Context, _option: click.Parameter, path: Path) -> Path:
        if not path.parent.is_dir():
            raise click.BadParameter(f"there is no folder {path.parent}.")
        return path

    kind = click.Path(dir_okay=False, path_type=Path)
    return click.option(
        "-o", "--output", required=True, type=kind, callback=in_a_folder, help=help_text
    )


result_option = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write the table to. Default: none is written.",
)


def scenario_from(reference: str | None, flags: Mapping[str, object]) -> "Scenario":
    from fsspnet.files.scenario import load_scenario

    return load_scenario(reference, flags)


def plan_from(
    reference: str | None, flags: Mapping[str, object], force: bool, *, local: bool = True
) -> "Plan":
    """Load and plan a run. `local` says whether its workers would share this machine."""
    from fsspnet.plans.plan import make_plan
    from fsspnet.runs.hints import hinting

    scenario = scenario_from(reference, flags)
    with prints_to_stderr(), hinting(scenario):
        return make_plan(scenario, force=force, local=local)


def address_from(flag: str, text: str, default_port: int = DEFAULT_PORT) -> "Address":
    """Return the address in HOST:PORT, where either part may be left out."""
    from fsspnet.net.cluster.tcp import Address

    try:
        parts = urlsplit(f"//:{text}" if text.isdecimal() else f"//{text}")
        port = default_port if parts.port is None else parts.port
    except ValueError as error:
        raise InputError(f"{flag}: {text!r} must be HOST:PORT, as in {DEFAULT_ADDRESS}.") from error
    return Address(parts.hostname or "127.0.0.1", port)
