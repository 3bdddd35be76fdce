"""Telling a run in the paper's minimal time that a faster automaton exists."""

from dataclasses import replace

from fsspnet.plans.choice import Pace, choose_candidate, read_time
from fsspnet.plans.plan import Plan
from fsspnet.solutions.minimal import is_one_of_the_six


def faster_note(plan: Plan) -> str | None:
    """One line, if `--time fastest` fires sooner on the same network and links."""
    candidate, scenario = plan.candidate, plan.scenario
    if not (candidate.built_in and is_one_of_the_six(candidate.solution.topology)):
        return None
    if scenario.time is None or read_time(scenario.time) is not Pace.MINIMAL:
        return None
    fastest = choose_candidate(replace(scenario, time=Pace.FASTEST.value))
    sooner, expected = fastest.expected(plan.network), plan.expected
    if sooner is None or expected is None or sooner >= expected:
        return None
    return f"Note: on the same links, --time fastest fires at {fastest.time} = {sooner:,}."
