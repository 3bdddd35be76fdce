"""The fingerprint of all that decides a run: fsspnet's code, the user's, and the scenario.

Workers and MPI ranks must agree on it before they start, and a checkpoint is good only while it
stays the same. model/fingerprint.py says what a fingerprint is.
"""

import json
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from fsspnet.files.automata import is_python_path, split_reference
from fsspnet.files.scenario import FILE_NAMES, RULES_FILE, SCENARIO_FILE, Scenario
from fsspnet.model.errors import InputError
from fsspnet.model.fingerprint import Fingerprint, content_digest, difference, own_code
from fsspnet.plans.plan import Plan
from fsspnet.plans.variants import without_automaton
from fsspnet.runs.imports import AUTOMATON_FILE, user_files
from fsspnet.runs.ranks import Ranks
from fsspnet.store.confinement import inside


def fingerprint(plan: Plan, run_dir: Path) -> Fingerprint:
    """Return the fingerprint that a checkpoint of this run keeps."""
    return {
        **own_code(),
        **user_code(plan.scenario.automaton_reference),
        **saved_files(run_dir),
        "the automaton's set of states": f"{plan.squad.automaton.all_states.size:x}",
    }


def user_code(reference: str | None) -> Fingerprint:
    """Return the part for a Python automaton, which should have been loaded, and its imports."""
    if reference is None:
        return {}
    source, name = split_reference(reference)
    found = {file: content_digest(code) for file, code in user_files(reference).items()}
    return found | {"the automaton's name": name if is_python_path(source) else reference}


def saved_files(run_dir: Path) -> Fingerprint:
    """Return the part for the scenario, as a run directory holds it."""
    paths = filter(Path.is_file, (inside(run_dir, name) for name in FILE_NAMES))
    return {path.name: content_digest(path.read_bytes()) for path in paths}


def file_names(reference: str | None) -> dict[str, str]:
    """Return the name by which `difference` is to call the automaton's own file."""
    source = split_reference(reference)[0] if reference else AUTOMATON_FILE
    return {AUTOMATON_FILE: PureWindowsPath(source).name}  # This reads any system's paths.


def check_ranks_agree(scenarios: Sequence[Scenario], ranks: Ranks) -> None:
    """End every rank with an error unless all have the same code and the same scenarios.

    Every rank must call this, once it has loaded the scenarios' automata.
    """
    if ranks.is_alone:
        return
    mine = ranks.together(
        lambda: json.dumps([own_code(), *map(_as_read, scenarios)], sort_keys=True)
    )
    digests = ranks.gather(content_digest(mine.encode()))
    odd = next((rank for rank, digest in enumerate(digests) if digest != digests[0]), None)
    if odd is None:
        return
    texts = ranks.gather(mine if ranks.rank in (0, odd) else "")

    def refuse() -> None:
        names = [{}, *map(_names_as_read, scenarios)]
        found = map(difference, json.loads(texts[0]), json.loads(texts[odd]), names)
        problem = next(filter(None, found), "the number of tables differs")
        raise InputError(
            f"the ranks have read different files: on rank {odd}, unlike rank 0, {problem}. "
            "Give every host the same ones."
        )

    ranks.together(refuse)


def _as_read(scenario: Scenario) -> Fingerprint:
    """Return the parts for a scenario that has no run directory, and for its automaton."""
    files = without_automaton(scenario).files()
    found = {
        name: content_digest(text.encode(errors="backslashreplace")) for name, text in files.items()
    }
    return {**found, **user_code(scenario.automaton_reference)}


def _names_as_read(scenario: Scenario) -> dict[str, str]:
    table = {RULES_FILE: scenario.rules.path.name} if scenario.rules else {}
    return file_names(scenario.automaton_reference) | table | {SCENARIO_FILE: "the scenario"}
