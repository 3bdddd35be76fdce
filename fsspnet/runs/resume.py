"""Taking up an aborted run in its own directory, if its checkpoint can be trusted."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from fsspnet.files.scenario import FILE_NAMES, load_scenario
from fsspnet.model.domain import unpack_state
from fsspnet.model.errors import InputError, RunError
from fsspnet.model.fingerprint import Fingerprint, difference
from fsspnet.model.verdict import Verdict
from fsspnet.plans.plan import Plan, make_plan
from fsspnet.plans.variants import resumed
from fsspnet.runs.fingerprint import file_names, fingerprint, saved_files
from fsspnet.runs.runner import Opener, Run, open_network
from fsspnet.store.checkpoint import CHECKPOINT_FILE, Checkpoint, read_checkpoint
from fsspnet.store.directory import read_run_file
from fsspnet.store.history import HISTORY_FILE, history_reaches
from fsspnet.store.saved_scenario import check_self_contained
from fsspnet.store.summary import ran_an_object
from fsspnet.store.writer import RunWriter

_log = logging.getLogger(__name__)


def is_finished(run_dir: Path) -> bool:
    return read_run_file(run_dir)["verdict"] is not Verdict.ABORTED


def plan_again(run_dir: Path, settings: Mapping[str, object]) -> Plan:
    """Return the run's own plan under `settings`, which say how it is run and not what runs."""
    changes = load_scenario(None, settings)
    automaton = changes.given(["automaton"]).get("automaton")
    was_object = ran_an_object(read_run_file(run_dir)["scenario"])
    if was_object and automaton is None:
        raise InputError(
            f"the automaton of {run_dir} was a Python object. "
            "Give it again, as in fsspnet.resume(run, automaton=mine)."
        )
    if automaton is not None and not was_object:
        raise InputError(f"automaton: {run_dir} has its own. Drop it.")
    checkpoint = read_checkpoint(run_dir)
    if checkpoint and not checkpoint.is_outdated:  # An edited scenario may not even load.
        before = {name: each for name, each in checkpoint.fingerprint.items() if name in FILE_NAMES}
        _check_unchanged(run_dir, before, saved_files(run_dir))
    check_self_contained(run_dir)
    scenario = resumed(load_scenario(run_dir, {"automaton": automaton}), changes)
    plan = make_plan(scenario, force=True)
    return replace(plan, force=bool(checkpoint and checkpoint.force))


def take_up(run_dir: Path, plan: Plan, opener: Opener = open_network) -> Run:
    """Return the run as it was at its last checkpoint. A refusal leaves its files as they are."""
    attempt = Run(plan, None, opener)
    writer = RunWriter(run_dir)
    try:
        if is_finished(run_dir):
            raise InputError(f"{run_dir} has just been finished by another process.")
        attempt.continue_in(writer, _checkpoint_to_use(run_dir, plan))
    except BaseException:
        writer.close()
        raise
    return attempt


def _checkpoint_to_use(run_dir: Path, plan: Plan) -> Checkpoint:
    """Return the saved checkpoint, or one at the start if the cells cannot be brought back."""
    start = Checkpoint(fingerprint(plan, run_dir), plan.force)
    checkpoint = read_checkpoint(run_dir)
    if checkpoint is None:
        return start
    if checkpoint.is_outdated:
        _log.warning(
            f"the checkpoint is from an earlier release, fsspnet {checkpoint.version}, so the run "
            "begins again at time 1."
        )
        return start
    reference = plan.scenario.automaton_reference
    _check_unchanged(run_dir, checkpoint.fingerprint, start.fingerprint, reference)
    if not checkpoint.time:
        return start
    if len(checkpoint.cells) != plan.network.cells:
        raise _refusal(run_dir, "its checkpoint is that of another network")
    if not history_reaches(run_dir, checkpoint.history):
        raise _refusal(run_dir, f"{HISTORY_FILE} is damaged")
    if obstacle := _obstacle(checkpoint, plan):
        _log.warning(f"{obstacle}, so the run begins again at time 1.")
        return start
    return checkpoint


def _obstacle(checkpoint: Checkpoint, plan: Plan) -> str | None:
    """Return why the cells cannot be brought back for certain, or None if they can."""
    if plan.scenario.has_automaton_object:
        return "an object cannot be told from the one that the run began with"
    for packed in {cell.before for cell in checkpoint.cells} - {b""}:
        if packed is None:
            return "a cell held a state that only resembles a declared one, and cannot be saved"
        try:
            unpack_state(plan.squad.automaton.all_states, packed)
        except RunError:
            return "the automaton's states have another order or repr in each process"
    return None


def _check_unchanged(
    run_dir: Path, before: Fingerprint, now: Fingerprint, reference: str | None = None
) -> None:
    if problem := difference(before, now, file_names(reference)):
        raise _refusal(run_dir, f"compared with when it began, {problem}")


def _refusal(run_dir: Path, reason: str) -> InputError:
    return InputError(
        f"{run_dir} cannot be resumed: {reason}. Put that back as it was, or delete "
        f"{run_dir / CHECKPOINT_FILE} to resume from the start."
    )
