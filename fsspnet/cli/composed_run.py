"""What a coordinator runs under Compose, where variables name things beside the flags.

The workers' containers start before anyone has read the scenario, so they cannot be given its
automaton as a flag. The coordinator writes that beside the secret, where docker/entrypoint.py
finds it. Only the containers of this project share that volume.
"""

import logging
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Final

from fsspnet.files.automata import anchor, load_automaton, names_python_file
from fsspnet.files.scenario import FILE_KEYS, find_scenario
from fsspnet.files.values import read_toml
from fsspnet.model.errors import InputError, RunError, blame
from fsspnet.plans.plan import Plan
from fsspnet.runs.job import automaton_for, describe_job

_DEFAULT_SCENARIO: Final = "torus"
_DEFAULT_WORKERS: Final = "3"
"""The number of containers that docker-compose.yml starts unless it is told."""
_log = logging.getLogger(__name__)


def with_variables(
    scenario: str | None, flags: Mapping[str, object]
) -> tuple[str | None, dict[str, object]]:
    """Return the scenario and flags with what the variables add. Raise InputError if they clash."""
    _warn_of_likely_mistakes(flags)
    scenario = _agreed("scenario", scenario)
    merged = dict(flags)
    for key in ("topology", "retries", "workers"):
        merged[key] = _agreed(key, flags[key])
    if not _names_an_automaton(scenario, flags):  # Otherwise `check_named_automaton` compares them.
        merged["automaton"] = _variable("automaton")
    if not (scenario or merged["topology"] or merged["automaton"] or merged["rules"]):
        scenario = _DEFAULT_SCENARIO
    return scenario, merged


def check_named_automaton(plan: Plan) -> None:
    """Raise InputError if FSSPNET_AUTOMATON is set, and is not the code that the plan runs."""
    named, planned = _variable("automaton"), plan.scenario.automaton_reference
    if named is None:
        return
    with blame("FSSPNET_AUTOMATON"):
        reference = anchor(named, Path())
        if reference == planned:
            return
        load_automaton(reference)
    try:
        is_a_copy = automaton_for(describe_job(plan), reference) is not None
    except RunError:
        is_a_copy = False
    if not is_a_copy:
        other = f"automaton {planned}" if planned else f"rules {plan.scenario.rules}"
        raise InputError(f"FSSPNET_AUTOMATON={named} contradicts the run's {other}. Keep one.")


def share_automaton(plan: Plan, secret_file: Path) -> None:
    """Tell the workers which automaton to load. They read it as soon as the secret exists."""
    if reference := plan.scenario.automaton_reference:
        Path(f"{secret_file}.automaton").write_bytes(os.fsencode(reference))


def _variable(key: str) -> str | None:
    return os.environ.get(f"FSSPNET_{key.upper()}") or None


def _agreed(key: str, flag: object) -> str | None:
    """Return the key's value from its variable or its flag. Raise InputError if they differ."""
    value = _variable(key)
    if flag is None:
        return value
    if value not in (None, flag):
        raise InputError(
            f"FSSPNET_{key.upper()}={value} contradicts {key} {flag} among the flags. Keep one."
        )
    return str(flag)


def _names_an_automaton(scenario: str | None, flags: Mapping[str, object]) -> bool:
    """Tell whether the flags or the scenario give an automaton or a rule table."""
    if flags["automaton"] or flags["rules"] or names_python_file(scenario or ""):
        return True
    keys = read_toml(find_scenario(scenario), FILE_KEYS) if scenario else {}
    return "automaton" in keys or "rules" in keys


def _warn_of_likely_mistakes(flags: Mapping[str, object]) -> None:
    """Warn of two settings that are usually slips, but that may be meant."""
    if not _variable("workers") and flags["workers"] not in (None, _DEFAULT_WORKERS):
        _log.warning(
            f"--workers does not change the {_DEFAULT_WORKERS} containers that Compose starts. "
            "Unless you gave Compose --scale, set FSSPNET_WORKERS instead."
        )
    # The entrypoint has made this process's user the folder's owner.
    if (folder := _variable("dir")) and os.getuid() == 0 and not any(Path().iterdir()):
        _log.warning(
            f"FSSPNET_DIR={folder} is empty and belongs to root. If the name is mistyped, "
            "Docker has just created that folder."
        )
