"""How errors and commands are worded, as Compose has variables in place of some flags."""

import os
import shlex
from typing import Final

from fsspnet.model.errors import InputError, SpeltError, is_out_of_memory, reason_for

_VARIABLES: Final = {
    "workers": "FSSPNET_WORKERS",
    "retries": "FSSPNET_RETRIES",
    "topology": "FSSPNET_TOPOLOGY",
    "automaton": "FSSPNET_AUTOMATON",
    "out": "FSSPNET_DIR",
}


def is_composed() -> bool:
    return bool(os.environ.get("FSSPNET_COMPOSE"))


def message_of(error: BaseException) -> str:
    """Return an error's message, with its keys as flags or, under Compose, as its variables."""
    if not isinstance(error, SpeltError) or not error.args or is_out_of_memory(error):
        return reason_for(error)
    if not is_composed():
        return error.text(_flag)
    message = error.text(lambda key: _VARIABLES.get(key) or _flag(key))
    all_are_variables = error.keys and _VARIABLES.keys() >= set(error.keys)
    return (
        message + flags_advice()
        if isinstance(error, InputError) and not all_are_variables
        else message
    )


def _flag(key: str) -> str:
    from fsspnet.files.keys import flag_for  # This module must load even if that one cannot.

    return flag_for(key)


def flags_advice() -> str:
    """Return what to add to a refusal, so that a user of Compose knows where to put a flag."""
    return " (Flags go in FSSPNET_FLAGS.)" if is_composed() else ""


def command_for(*arguments: str) -> str:
    """Return the command that gives fsspnet these arguments with Docker alone."""
    folder = os.environ.get("FSSPNET_DIR")
    command = shlex.join(["docker", "compose", "run", "--rm", "coordinator", *arguments])
    return f"FSSPNET_DIR={shlex.quote(folder)} {command}" if folder else command
