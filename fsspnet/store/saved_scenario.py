"""Loading a run directory's scenario safely, since the directory may be a stranger's."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from fsspnet.files.automata import anchor
from fsspnet.files.scenario import FILE_KEYS, SCENARIO_FILE, SETTLED_FILE, Scenario, load_scenario
from fsspnet.files.topologies import NETWORK_FILE, TOPOLOGY_FILE, read_topology
from fsspnet.files.values import read_toml, text
from fsspnet.model.errors import InputError, blame
from fsspnet.store.code import load_trusted
from fsspnet.store.confinement import inside


def load_saved_scenario(run_dir: Path, overrides: Mapping[str, object]) -> Scenario:
    """Load it from files inside the directory only, with its automaton if that is trusted."""
    path = inside(run_dir, SCENARIO_FILE)
    keys = read_toml(path, FILE_KEYS)
    if keys.get("topology", TOPOLOGY_FILE) != TOPOLOGY_FILE:
        raise InputError(f"{path}, key 'topology': a saved run may name only {TOPOLOGY_FILE}.")
    inside(run_dir, NETWORK_FILE)
    inside(run_dir, SETTLED_FILE)
    read_topology(inside(run_dir, TOPOLOGY_FILE))  # It refuses one that names another file.
    with blame(f"{path}, key 'rules'"):
        if "rules" in keys and not inside(run_dir, text(keys["rules"])).exists():
            raise InputError(f"there is no file {keys['rules']!r} in {run_dir}.")
    scenario = load_scenario(path.absolute(), overrides)
    reference = saved_automaton(run_dir)
    return replace(scenario, automaton=reference and load_trusted(run_dir, reference))


def saved_automaton(run_dir: Path) -> str | None:
    """Return the reference to the run's Python automaton, as it was where the run was made."""
    path = inside(run_dir, SCENARIO_FILE)
    named = read_toml(path, FILE_KEYS).get("automaton")
    with blame(f"{path}, key 'automaton'"):
        return None if named is None else anchor(text(named), run_dir)
