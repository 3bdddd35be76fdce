"""A plan as it is sent to workers: data only, from which each builds the automaton itself."""

import tomllib
from contextlib import suppress
from hashlib import sha256
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any

from fsspnet.files.automata import is_python_path, split_reference
from fsspnet.files.scenario import FILE_NAMES, SCENARIO_FILE, Scenario, load_scenario
from fsspnet.model.errors import KeyName, RunError
from fsspnet.net.cluster.worker import Assignment
from fsspnet.plans.plan import Plan, make_plan
from fsspnet.plans.variants import without_automaton


def describe_job(plan: Plan) -> dict[str, object]:
    """Return the scenario's files, and a digest of its Python automaton if it has one."""
    automaton = plan.scenario.automaton_reference
    return {"files": plan.scenario.files(), "automaton": automaton and _fingerprint(automaton)}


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
    if wanted is not None and (allowed is None or _fingerprint(allowed) != job["automaton"]):
        name = PureWindowsPath(wanted).name
        raise RunError(
            f"the run needs the automaton {name}, which a worker may not load. Start it with ",
            KeyName("automaton"),
            f" {name}, and the same code",
        )
    return None if wanted is None else allowed


def scenario_digest(scenario: Scenario) -> str:
    """Return a digest that is equal on two hosts if they have read the same scenario."""
    files = without_automaton(scenario).files()
    with suppress(OSError):  # A missing file is reported when it is loaded.
        if reference := scenario.automaton_reference:
            files["automaton"] = _fingerprint(reference)
    return sha256(ascii(files).encode()).hexdigest()


def _fingerprint(reference: str) -> str:
    """Identify an automaton's file by its content, since its path may differ from host to host."""
    source, name = split_reference(reference)
    if is_python_path(source):
        source = sha256(Path(source).read_bytes().replace(b"\r\n", b"\n")).hexdigest()
    return f"{source}:{name}"
