"""Advice for those who started fsspnet through Compose, and so have variables in place of flags."""

import os
import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Final

from fsspnet.model.errors import InputError, RunError

if TYPE_CHECKING:
    from fsspnet.plans.plan import Plan

_VARIABLES: Final = {
    f"--{name}": f"FSSPNET_{name.upper()}" for name in ("workers", "retries", "topology")
}
_FLAG: Final = re.compile(r"(?<![\w/.-])(--(?!help)[a-z][a-z-]*|-n)\b")


def is_composed() -> bool:
    return bool(os.environ.get("FSSPNET_COMPOSE"))


def reworded(message: str) -> str:
    """The message, with the variables that Compose has for the flags that it names."""
    if not is_composed():
        return message
    message = message.replace("Start it with --automaton ", "Set FSSPNET_AUTOMATON=")
    message = message.replace("Choose another --out", "Choose another FSSPNET_DIR")
    message = _FLAG.sub(lambda flag: _VARIABLES.get(flag[0], flag[0]), message)
    return f"{message} (Flags go in FSSPNET_FLAGS.)" if _FLAG.search(message) else message


def check_workers_automaton(plan: "Plan") -> None:
    """Say once, and before anyone waits, what every worker would say."""
    from fsspnet.files.automata import anchor, load_automaton
    from fsspnet.model.errors import blame
    from fsspnet.runs.job import automaton_for, describe_job

    with blame("FSSPNET_AUTOMATON"):
        named = os.environ.get("FSSPNET_AUTOMATON")
        allowed = anchor(named, Path()) if named else None
        if allowed and allowed != plan.scenario.automaton:
            load_automaton(allowed)
    try:
        automaton_for(describe_job(plan), allowed)
    except RunError as error:
        raise InputError(f"{error}.") from None


def command_for(*arguments: str) -> str:
    """How to give fsspnet these arguments with Docker alone."""
    folder = os.environ.get("FSSPNET_DIR")
    command = shlex.join(["docker", "compose", "run", "--rm", "coordinator", *arguments])
    return f"FSSPNET_DIR={shlex.quote(folder)} {command}" if folder else command
