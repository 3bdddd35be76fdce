"""Loading and planning a saved run again, with care, since its directory may be a stranger's."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from fsspnet.files.scenario import FILE_KEYS, SCENARIO_FILE, SETTLED_FILE, Scenario, load_scenario
from fsspnet.files.topologies import NETWORK_FILE, TOPOLOGY_FILE, read_topology
from fsspnet.files.values import read_toml, text
from fsspnet.model.errors import InputError, blame
from fsspnet.plans.choice import with_time_as_judged
from fsspnet.plans.plan import Plan, make_plan
from fsspnet.plans.variants import in_one_process
from fsspnet.store.code import load_trusted, saved_automaton
from fsspnet.store.confinement import inside


def plan_for_replay(run_dir: Path, keys: Mapping[str, object]) -> Plan:
    """Return the plan of a saved run, given the scenario's keys in its run.json.

    The caller will not run it as planned, so the engine is only one that accepts the scenario.
    """
    engine = "tasks" if keys.get("faults") else "array"
    return make_plan(
        with_time_as_judged(load_saved_scenario(run_dir, {"engine": engine})), force=True
    )


def load_saved_scenario(run_dir: Path, overrides: Mapping[str, object]) -> Scenario:
    """Return a run's scenario, to be run in one process and without a history.

    Raise InputError if it names a file outside the directory, or Python code that is not trusted.
    """
    check_self_contained(run_dir)
    scenario = in_one_process(load_scenario((run_dir / SCENARIO_FILE).absolute(), overrides))
    reference = saved_automaton(run_dir)
    return replace(scenario, automaton=reference and load_trusted(run_dir, reference))


def check_self_contained(run_dir: Path) -> None:
    """Raise InputError unless the scenario's network and table are ordinary files of this run."""
    path = inside(run_dir, SCENARIO_FILE)
    keys = read_toml(path, FILE_KEYS)
    if keys.get("topology", TOPOLOGY_FILE) != TOPOLOGY_FILE:
        raise InputError(f"{path}, key 'topology': a saved run may name only {TOPOLOGY_FILE}.")
    inside(run_dir, NETWORK_FILE)
    inside(run_dir, SETTLED_FILE)
    read_topology(inside(run_dir, TOPOLOGY_FILE))  # It refuses one that names another file.
    with blame(f"{path}, key 'rules'"):  # A file that exists is read as text, and never run.
        if "rules" in keys and not inside(run_dir, text(keys["rules"])).exists():
            raise InputError(f"there is no file {keys['rules']!r} in {run_dir}.")
