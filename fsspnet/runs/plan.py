"""A model at one size, with its budget, refused if it is too large to finish."""

from dataclasses import dataclass, replace
from functools import partial

from fsspnet.engines import Engine, can_compile, check_engine
from fsspnet.files.scenario import Scenario
from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.faults import parse_fault
from fsspnet.model.squad import Squad
from fsspnet.runs.model import Model, build_model

DEFAULT_SIDE = 8
DEFAULT_SILENT_SECONDS = 30.0
DEFAULT_JOIN_SECONDS = 60.0
_EMULATOR_ONLY = ("faults", "workers", "history")


@dataclass(frozen=True)
class Plan:
    scenario: Scenario
    """Resolved: running it again gives the same run."""
    model: Model
    squad: Squad
    expected: int | None

    @property
    def engine(self) -> Engine:
        return self.scenario.engine or Engine.TASKS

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
        return self.model.likely_ticks(self.squad.n)

    @property
    def cell_ticks(self) -> int:
        return self.squad.cells * self.likely_ticks


def make_plan(scenario: Scenario, *, force: bool = False) -> Plan:
    model, n = build_model(scenario), scenario.n or DEFAULT_SIDE
    plan = Plan(model.scenario, model, model.squad(n), None)
    emulated = plan.engine is Engine.TASKS
    with scenario.blame("engine"):
        check_engine(plan.engine, plan.squad.topology)
        for key in _EMULATOR_ONLY:
            if getattr(scenario, key) and not emulated:
                raise InputError(
                    f"the {plan.engine} engine has no {key}: only the engine 'tasks' has."
                )
    with scenario.blame("n"):
        check = partial(_check_emulated_size, plan.workers) if emulated else check_array_size
        check(plan.squad.cells, 0, force=force)  # first, since 2^n of a huge n cannot be worked out
        model.check_size(n)
        check(plan.squad.cells, 0 if plan.engine is Engine.MEMO else plan.cell_ticks, force=force)
    history = scenario.history
    if history is None:
        history = emulated and plan.cell_ticks <= limits.HISTORY_BY_DEFAULT_CELL_TICKS
    with scenario.blame("faults"):
        texts = scenario.faults or ()
        faults = tuple(parse_fault(text, plan.squad.topology, n, model.bits) for text in texts)
    squad = replace(plan.squad, faults=faults, seed=scenario.seed or 0)
    return Plan(replace(model.scenario, n=n, history=history), model, squad, model.expected(n))


def _check_emulated_size(workers: int, cells: int, cell_ticks: int, *, force: bool) -> None:
    ways_round = "Use --engine array, more --workers or a smaller n"
    if cells > (most := limits.EMULATED_CELLS * workers):
        raise InputError(f"{cells:,} cells are more than the emulator's {most:,}. {ways_round}.")
    if cell_ticks > (most := limits.EMULATED_CELL_TICKS * workers) and not force:
        raise InputError(
            f"{cells:,} cells would take {cell_ticks:,} cell-ticks, over the emulator's limit of "
            f"{most:,}. {ways_round}; stop early with --max-ticks; or run it anyway with --force."
        )


def check_array_size(cells: int, cell_ticks: int, *, force: bool) -> None:
    if cells > limits.ARRAY_CELLS:
        raise InputError(f"{cells:,} cells are more than the limit of {limits.ARRAY_CELLS:,}.")
    most = limits.ARRAY_CELL_TICKS * (30 if can_compile() else 1)
    if cell_ticks > most and not force:
        faster = (
            "--engine memo in one dimension" if can_compile() else "pip install 'fsspnet[fast]'"
        )
        raise InputError(
            f"that is about {cell_ticks:.1e} cell-ticks, over the array engine's limit of "
            f"{most:.0e}. Try {faster}, or smaller sizes; or run it anyway with --force."
        )
