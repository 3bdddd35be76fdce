"""A model at one size, with its budget, refused if it is too large to finish."""

from dataclasses import dataclass, replace

from fsspnet.files.scenario import Scenario
from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.squad import Squad
from fsspnet.runs.model import Model, build_model

DEFAULT_SIDE = 8
DEFAULT_SILENT_SECONDS = 30.0
DEFAULT_JOIN_SECONDS = 60.0


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    """Resolved: running it again gives the same run."""
    model: Model
    squad: Squad
    expected: int | None
    budget: int

    @property
    def workers(self) -> int:
        return self.scenario.workers or 1

    @property
    def timeout(self) -> float:
        return self.scenario.timeout or DEFAULT_SILENT_SECONDS

    @property
    def join_timeout(self) -> float:
        return self.scenario.join_timeout or DEFAULT_JOIN_SECONDS

    @property
    def likely_ticks(self) -> int:
        return min(self.budget, self.expected or self.budget // 4)

    @property
    def cell_ticks(self) -> int:
        return self.squad.cells * self.likely_ticks


def make_plan(scenario: Scenario, *, force: bool = False) -> Plan:
    model, n = build_model(scenario), scenario.n or DEFAULT_SIDE
    with scenario.blame("n"):
        _check_cells(model.squad(n).cells, scenario.workers or 1)
        model.check_size(n)
        plan = Plan(model.scenario, model, model.squad(n), model.expected(n), model.budget(n))
        if not force:
            _check_work(plan)
    history = scenario.history
    if history is None:
        history = plan.cell_ticks <= limits.HISTORY_BY_DEFAULT_CELL_TICKS
    return replace(plan, scenario=replace(model.scenario, n=n, history=history))


def _check_cells(cells: int, workers: int) -> None:
    most_cells = limits.EMULATED_CELLS * workers
    if cells > most_cells:
        raise InputError(
            f"{cells:,} cells are more than the {most_cells:,} that the emulator holds. "
            "Choose a smaller n, or more --workers."
        )


def _check_work(plan: Plan) -> None:
    cells, most_work = plan.squad.cells, limits.EMULATED_CELL_TICKS * plan.workers
    if plan.cell_ticks > most_work:
        raise InputError(
            f"{cells:,} cells for {plan.likely_ticks:,} ticks are {plan.cell_ticks:,} cell-ticks, "
            f"over the emulator's limit of {most_work:,}. Choose a smaller n or more --workers, "
            "stop early with --max-ticks, or run it anyway with --force."
        )
