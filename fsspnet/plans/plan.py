"""A candidate at one size, with its budget, refused if it is too large to finish."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from fsspnet.engines import can_compile, check_engine, cores, cost
from fsspnet.files.scenario import Scenario
from fsspnet.model import limits
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError, install_command
from fsspnet.model.faults import Fault, Noise, parse_fault
from fsspnet.model.graph import Graph
from fsspnet.model.network import Network
from fsspnet.model.partition import split
from fsspnet.model.squad import Squad
from fsspnet.plans.candidate import Candidate
from fsspnet.plans.choice import choose_candidate, is_every_start
from fsspnet.plans.duration import Workload
from fsspnet.plans.tables import with_table_kept

DEFAULT_MEMO_MIB = 2048
DEFAULT_SILENT_SECONDS = 30.0
DEFAULT_JOIN_SECONDS = 60.0
_EMULATOR_ONLY = ("faults", "workers", "history")


@dataclass(frozen=True)
class Plan:
    """One run, ready to start, with every default filled in."""

    scenario: Scenario
    """The scenario to be saved. Running it again gives the same run."""
    candidate: Candidate
    squad: Squad
    engine: Engine
    memory: int
    """The bytes that the memo engine may fill."""
    history: bool
    distributed: bool
    workers: int
    timeout: float
    join_timeout: float
    checkpoint_every: float | None
    """The seconds between checkpoints, or None to go by what a checkpoint costs."""
    retries: int
    force: bool
    local: bool
    """Whether any workers are started on this machine, and so share its cores."""

    @property
    def network(self) -> Network:
        return self.squad.network

    @cached_property
    def parts(self) -> list[Sequence[int]]:
        """Return the cells of each worker."""
        return split(self.network, self.workers)

    @cached_property
    def expected(self) -> int | None:
        return self.candidate.expected(self.network)

    @property
    def likely_ticks(self) -> int:
        return self.candidate.likely_ticks(self.network)

    @property
    def cell_ticks(self) -> int:
        return self.candidate.cell_ticks(self.network)

    @property
    def workload(self) -> Workload:
        shared_cores = cores() if self.local else None
        ticks = self.likely_ticks
        new_steps = self.squad.new_steps(ticks) // ticks
        return Workload(self.network.cells, ticks, self.workers, shared_cores, new_steps)

    def grown_budget(self) -> int:
        """Return the ticks to allow a run that is undecided at the end of its first budget."""
        if self.force:
            most_ticks = limits.TICKS
        elif self.engine is Engine.TASKS:
            most_ticks = self.workload.most_ticks
        else:
            most_ticks = limits.ENGINE_COST // cost(self.engine, self.squad, 1)
        return self.candidate.grown_budget(self.network, most_ticks)


def make_plan(scenario: Scenario, *, force: bool = False, local: bool = True) -> Plan:
    """Plan the scenario's run. Raise InputError if it cannot run or, unless forced, is too slow."""
    scenario = with_table_kept(scenario)
    candidate, engine = choose_candidate(scenario), scenario.engine or Engine.TASKS
    if is_every_start(candidate.start, candidate.topology):
        raise InputError("a run has one start. `fsspnet verify --start all` tries every node.")
    _check_way_of_running(scenario, candidate, engine)
    with scenario.blame("n" if isinstance(candidate.topology, Graph) else "start"):
        network = candidate.network(candidate.size)
    with scenario.blame("n"):
        candidate.check_size(network)
    with scenario.blame("faults"):
        faults = _faults(scenario.faults or (), candidate, network)
    small = candidate.cell_ticks(network) <= limits.HISTORY_BY_DEFAULT_CELL_TICKS
    history = engine is Engine.TASKS and small if scenario.history is None else scenario.history
    plan = Plan(
        scenario=replace(
            scenario,
            topology=candidate.topology,
            n=None if isinstance(candidate.topology, Graph) else network.size,
            time=scenario.time or ("minimal" if candidate.built_in else None),
            bits=candidate.bits,
            start=str(network.start),
            history=history,
        ),
        candidate=candidate,
        squad=replace(candidate.squad(network), faults=faults, seed=scenario.seed or 0),
        engine=engine,
        memory=(scenario.memory or DEFAULT_MEMO_MIB) << 20,
        history=history,
        distributed=scenario.workers is not None,
        workers=scenario.workers or 1,
        timeout=scenario.timeout or DEFAULT_SILENT_SECONDS,
        join_timeout=scenario.join_timeout or DEFAULT_JOIN_SECONDS,
        checkpoint_every=scenario.checkpoint_every,
        retries=scenario.retries or 0,
        force=force,
        local=local,
    )
    with scenario.blame("n"):
        _check_cells(plan)
        if not force:
            _check_duration(plan)
    return plan


def _check_way_of_running(scenario: Scenario, candidate: Candidate, engine: Engine) -> None:
    """Refuse an engine or workers that cannot run this candidate as the scenario asks."""
    with scenario.blame("engine"):
        check_engine(engine, candidate.solution.topology, candidate.solution.automaton)
        for key in _EMULATOR_ONLY:
            if getattr(scenario, key) and engine is not Engine.TASKS:
                raise InputError(f"only the engine 'tasks' has {key}, not '{engine}'.")
    if scenario.workers and not isinstance(scenario.automaton, str | None):
        raise InputError("an object cannot be sent to workers. Name it: automaton='file.py:name'.")


def check_cost(work: int) -> None:
    """Refuse work that would take the engines more than their limit."""
    if work > limits.ENGINE_COST:
        faster = "" if can_compile() else f" It is far faster after: {install_command('fast')}"
        raise InputError(
            f"that would take about {work / limits.ENGINE_COST:.2g} times the engines' limit of "
            "half an hour. Try --engine memo for a long line, or a smaller n; or run it anyway "
            f"with --force.{faster}"
        )


def _check_cells(plan: Plan) -> None:
    cells, most = plan.network.cells, limits.EMULATED_CELLS_PER_WORKER * plan.workers
    if cells > limits.LOGGED_CELLS:
        raise InputError(
            f"{cells:,} cells are more than the {limits.LOGGED_CELLS:,} that a run keeps logs of. "
            "Use `fsspnet verify`, or a smaller n."
        )
    if cells > most and plan.engine is Engine.TASKS:
        raise InputError(
            f"{cells:,} cells are more than the emulator's {most:,}. "
            "Use --engine array, more --workers or a smaller n."
        )


def _check_duration(plan: Plan) -> None:
    if plan.engine is Engine.TASKS:
        plan.workload.check()
    else:
        check_cost(cost(plan.engine, plan.squad, plan.likely_ticks))


def _faults(texts: tuple[str, ...], candidate: Candidate, network: Network) -> tuple[Fault, ...]:
    faults = tuple(parse_fault(text, network, candidate.bits) for text in texts)
    frames = network.links * candidate.budget(network)
    strikes = frames * sum(fault.chance for fault in faults if isinstance(fault, Noise))
    if strikes > limits.RANDOM_FAULTS:
        raise InputError(
            f"about {strikes:,.0f} random faults could strike, and a run logs at most "
            f"{limits.RANDOM_FAULTS:,}. Lower the chance, n or --max-ticks."
        )
    return faults
