"""A plan as it is sent to workers: data only, from which each builds the automaton itself."""

import tomllib
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any

from fsspnet.files.scenario import FILE_NAMES, SCENARIO_FILE, load_scenario
from fsspnet.model.errors import KeyName, RunError
from fsspnet.model.fingerprint import difference
from fsspnet.net.cluster.worker import Assignment
from fsspnet.plans.plan import Plan, make_plan
from fsspnet.runs.fingerprint import file_names, user_code


def describe_job(plan: Plan) -> dict[str, object]:
    """Return the scenario's files, and the fingerprint of its Python automaton if it has one."""
    scenario = plan.scenario
    return {"files": scenario.files(), "automaton": user_code(scenario.automaton_reference)}


def accept_job(job: Any, allowed: str | None) -> Assignment:
    """Build what the job runs. The only Python code loaded is `allowed`, from the command line."""
    automaton = automaton_for(job, allowed)
    with TemporaryDirectory() as folder:
        for name in FILE_NAMES & job["files"].keys():
            Path(folder, name).write_text(job["files"][name], encoding="utf-8")
        scenario = load_scenario(folder, {"automaton": automaton})
    if scenario.has_python_rules:
        raise RunError("the run names Python code as its rules, but must send their table")
    plan = make_plan(scenario, force=True)
    return Assignment(plan.squad, plan.history)


def automaton_for(job: Any, allowed: str | None) -> str | None:
    """Return `allowed` if the job needs a Python automaton. Raise RunError if it needs another."""
    wanted = tomllib.loads(job["files"][SCENARIO_FILE]).get("automaton")
    if wanted is None:
        return None
    problem = "which a worker may not load"
    if allowed is not None:
        found = difference(job["automaton"], user_code(allowed), file_names(allowed))
        if not found:
            return allowed
        problem = f"but in the worker's copy {found}"
    name = PureWindowsPath(wanted).name
    raise RunError(
        f"the run needs the automaton {name}, {problem}. Start it with ",
        KeyName("automaton"),
        f" {name}, and the same code",
    )
