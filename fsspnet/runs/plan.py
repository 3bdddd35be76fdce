"""A model at one size, with its budget, refused if it is too large to finish."""

from dataclasses import dataclass, replace

from fsspnet.files.scenario import Scenario
from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.squad import Squad
from fsspnet.runs.model import Model, build_model

DEFAULT_SIDE = 8


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    """Resolved: running it again gives the same run."""
    model: Model
    squad: Squad
    expected: int | None
    budget: int

    @property
    def likely_ticks(self) -> int:
        return min(self.budget, self.expected or 4 * self.squad.n)

    @property
    def cell_ticks(self) -> int:
        return self.squad.cells * self.likely_ticks


def make_plan(scenario: Scenario, *, force: bool = False) -> Plan:
    model, n = build_model(scenario), scenario.n or DEFAULT_SIDE
    with scenario.blame("n"):
        plan = Plan(model.scenario, model, model.squad(n), model.expected(n), model.budget(n))
        _check_size(plan, force)
    history = scenario.history
    if history is None:
        history = plan.cell_ticks <= limits.HISTORY_BY_DEFAULT_CELL_TICKS
    return replace(plan, scenario=replace(model.scenario, n=n, history=history))


def _check_size(plan: Plan, force: bool) -> None:
    cells = plan.squad.cells
    if cells > limits.EMULATED_CELLS:
        raise InputError(
            f"{cells:,} cells are more than the {limits.EMULATED_CELLS:,} that the emulator holds. "
            "Choose a smaller n."
        )
    if plan.cell_ticks > limits.EMULATED_CELL_TICKS and not force:
        raise InputError(
            f"{cells:,} cells for {plan.likely_ticks:,} ticks are {plan.cell_ticks:,} cell-ticks, "
            f"over the emulator's limit of {limits.EMULATED_CELL_TICKS:,}. Choose a smaller n, "
            "stop early with --max-ticks, or run it anyway with --force."
        )
