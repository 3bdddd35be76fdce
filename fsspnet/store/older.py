"""What older run directories do not state, worked out from what they do hold.

Their run.json has no `source`. This module fills the gap as a run is opened, so that no other code
needs to know how old a run is.
"""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from fsspnet.model.errors import InputError
from fsspnet.model.glossary import RunSource, SourceKind


def inferred_source(run_dir: Path, keys: Mapping[str, Any]) -> RunSource:
    """Return what ran, given the scenario's keys in run.json. No Python automaton is loaded."""
    if automaton := keys.get("automaton"):
        was_composed = automaton == "<Solution object>"
        return RunSource(SourceKind.BUILT_IN if was_composed else SourceKind.AUTOMATON)
    if not keys.get("rules"):
        return RunSource(SourceKind.BUILT_IN)
    # Only these runs need the planner, which is slow to import.
    from fsspnet.plans.plan import make_plan
    from fsspnet.plans.source import source_of
    from fsspnet.store.saved_scenario import load_saved_scenario

    try:
        engine = "tasks" if keys.get("faults") else "array"
        scenario = load_saved_scenario(run_dir, {"engine": engine})
        return source_of(make_plan(replace(scenario, workers=None, history=False), force=True))
    except InputError:  # The table is lost, but a kept history can be shown with numbered words.
        return RunSource(SourceKind.TABLE)
