"""The run that a user means by a name: one that was kept, or else a scenario's, made afresh."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import trio

from fsspnet.files.automata import names_python_file
from fsspnet.files.catalogue import named_files
from fsspnet.files.run_numbers import DEFAULT_OUT
from fsspnet.files.scenario import SCENARIO_FILE, Scenario, find_scenario, load_scenario
from fsspnet.model.errors import InputError, fold
from fsspnet.plans.plan import PlanCheck, check_limits, make_plan
from fsspnet.runs.hints import hinting
from fsspnet.runs.runner import Run
from fsspnet.store.directory import RUN_FILE, open_run
from fsspnet.store.saved_scenario import load_saved_scenario
from fsspnet.store.summary import Summary


def open_or_run(reference: str | Path | None, check: PlanCheck = check_limits) -> Summary:
    """Open the run with this name or, if the name is a scenario's, run that without keeping it."""
    try:
        return open_run(reference)
    except InputError:
        if reference is None or not _means_a_scenario(Path(reference)):
            raise
    return run_unkept(reference, check=check)


def run_unkept(
    reference: str | Path, n: str | None = None, check: PlanCheck = check_limits
) -> Summary:
    """Run a scenario, and write no files."""
    overrides = {"n": n, "history": False}
    if names_python_file(str(reference)) and not Path(reference).is_dir():
        return run_loaded(load_scenario(reference, overrides), check)
    path = find_scenario(str(reference))
    in_a_run = path.with_name(RUN_FILE).exists() or Path(reference) == path.parent
    if path.name == SCENARIO_FILE and in_a_run:
        return run_loaded(load_saved_scenario(path.parent, overrides), check)
    scenario = load_scenario(reference, overrides)
    # A file with a name such as `latest` could pass for a run, and have its code loaded unawares.
    if (scenario.automaton_reference or scenario.has_python_rules) and path.suffix != ".toml":
        raise InputError(f"{path} is no run, but a scenario with Python code. Use `fsspnet run`.")
    return run_loaded(scenario, check)


def run_loaded(scenario: Scenario, check: PlanCheck = check_limits) -> Summary:
    """Run a scenario without keeping it, in a thread of its own if trio is already running."""
    with hinting(scenario):
        attempt = Run(make_plan(scenario, check=check), None)
    if trio.lowlevel.in_trio_run():
        with ThreadPoolExecutor(1) as elsewhere:
            elsewhere.submit(lambda: trio.run(attempt.execute)).result()
    else:
        trio.run(attempt.execute)
    return attempt.result


def _means_a_scenario(path: Path) -> bool:
    """Tell whether the name is a scenario's. A damaged run of that name is not passed over."""
    if path.name == RUN_FILE or any(
        (out / path / RUN_FILE).exists() for out in (Path(), DEFAULT_OUT)
    ):
        return False
    return path.suffix == ".toml" or path.is_file() or fold(str(path)) in named_files("scenarios")
