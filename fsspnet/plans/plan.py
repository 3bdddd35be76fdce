"""A candidate at one size, with its budget, refused if it is too large to finish."""

import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final, TypeAlias

from fsspnet.engines import can_compile, check_engine, cores, cost
from fsspnet.files.scenario import Scenario
from fsspnet.model import limits
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError, KeyName, install_command
from fsspnet.model.faults import Delay, Fault, Noise, first_time, parse_fault
from fsspnet.model.graph import Graph
from fsspnet.model.network import Network
from fsspnet.model.partition import split
from fsspnet.model.squad import Squad
from fsspnet.plans.candidate import Candidate
from fsspnet.plans.choice import Pace, asked_time, choose_candidate, is_every_start
from fsspnet.plans.tables import with_table_kept
from fsspnet.solutions.minimal import is_one_of_the_six

_EMULATOR_ONLY = ("faults", "workers", "history")
_SECONDS_A_CELL_TICK: Final = 3e-6
_TICK: Final = 10
"""What a tick costs a process, whatever its cells."""
_NEW_STEP: Final = 30
"""What it costs to work out a step that no cell has taken before."""
_HOP: Final = 60
"""What it costs to pass the barrier's message on to one more worker."""
_BARRIER_FAN_OUT: Final = 4
_SECONDS_WORTH_A_WARNING: Final = 2
_log = logging.getLogger(__name__)


class TooLargeError(InputError):
    """A run passes a limit on its size. The first argument says how, and the rest give advice."""


@dataclass(frozen=True)
class Workload:
    """The size of an emulated run. Its duration is estimated in cell-ticks of about 3 µs."""

    cells: int
    ticks: int
    workers: int
    cores: int | None
    """The cores that the workers must share, or None if they are not all on this machine."""
    new_steps: int = 0
    """The steps to be worked out in each tick, which workers are taken to share evenly."""
    wait: float = 0
    """The seconds that each tick waits for delayed frames, which no number of workers shortens."""
    has_faults: bool = False

    @property
    def tick_cost(self) -> int:
        return self._busy_cost + math.ceil(self.wait / _SECONDS_A_CELL_TICK)

    @property
    def _busy_cost(self) -> int:
        """The work of a tick: the slowest worker's time, or more if the workers share cores."""
        work = self.cells + self.new_steps * _NEW_STEP
        if self.workers == 1:
            return work + _TICK
        levels = math.ceil(math.log(self.workers / 2, _BARRIER_FAN_OUT))
        hops = 1 + 2 * levels  # The message goes up the tree, across its top, and down.
        slowest = math.ceil(work / self.workers) + _TICK + hops * _HOP
        everyone = work + self.workers * (_TICK + _HOP)
        return max(slowest, everyone // (self.cores or self.workers))

    @property
    def seconds(self) -> float:
        return self.ticks * self.tick_cost * _SECONDS_A_CELL_TICK

    @property
    def most_ticks(self) -> int:
        """The number of ticks that fit in the emulator's limit of ten minutes."""
        return limits.EMULATED_CELL_TICKS // self.tick_cost

    def check(self) -> None:
        """Raise InputError, with advice, if the run would pass the emulator's limit."""
        if self.ticks <= self.most_ticks:
            return
        shared = f" with {self.workers:,} workers" if self.workers > 1 else ""
        mostly_waits = self.tick_cost > 2 * self._busy_cost
        waiting = ", mostly waiting for delayed frames" if mostly_waits else ""
        remedies: list[list[str | KeyName]] = [
            ["a shorter delay"] if mostly_waits else [],
            [] if self.has_faults else [KeyName("engine"), " array"],
            self._workers_that_fit(),
        ]
        listed = [part for remedy in remedies if remedy for part in (", ", *remedy)][1:]
        raise TooLargeError(
            f"{self.cells:,} cells would take {self.cells * self.ticks:,} cell-ticks, about "
            f"{_span(self.seconds)}{shared}{waiting}, over the emulator's limit of ten minutes.",
            " Use ",
            *([*listed, " or "] if listed else []),
            "a smaller n; stop early with ",
            KeyName("max_ticks"),
            "; or run it anyway with ",
            KeyName("force"),
            ".",
        )

    def warn_if_workers_slow_it(self) -> None:
        alone = replace(self, workers=1)
        if self.seconds - alone.seconds < _SECONDS_WORTH_A_WARNING:
            return
        cause = "each has too few cells to pay for the barrier at every tick"
        if self.cores and self.workers > self.cores:
            cause = f"they share {self.cores} core(s), and meet at the barrier at every tick"
        _log.warning(
            f"{self.workers:,} workers will slow this run, to about {_span(self.seconds)} from "
            f"{_span(alone.seconds)} in one process: {cause}."
        )

    def _workers_that_fit(self) -> list[str | KeyName]:
        """Return advice that names the fewest workers to fit the limit, if any number would."""
        for workers in range(1, limits.WORKERS + 1):
            spread = replace(self, workers=workers, cores=None)
            if self.ticks <= spread.most_ticks:
                if workers == 1:
                    return ["no workers"]
                if self.cores is not None and workers > self.cores:
                    return [KeyName("workers"), f" {workers} on hosts with a core for each"]
                return [KeyName("workers"), f" {workers}"]
        return []


def _span(seconds: float) -> str:
    for unit, length in [("years", 31_557_600), ("days", 86_400), ("hours", 3_600), ("min", 60)]:
        if seconds >= 2 * length:
            return f"{seconds / length:,.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 1 else "under a second"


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
        faults, links = self.squad.faults, self.network.links
        delay = sum(fault.seconds for fault in faults if isinstance(fault, Delay))
        wait = delay * links / (links + 1)  # The mean of the longest of so many uniform draws.
        return Workload(
            self.network.cells, ticks, self.workers, shared_cores, new_steps, wait, bool(faults)
        )

    def faults_after(self, time: int) -> list[str]:
        """Return the faults that only begin after this time, as the user wrote them."""
        written = zip(self.scenario.faults or (), self.squad.faults, strict=True)
        return [text for text, fault in written if first_time(fault) > time]

    def grown_budget(self) -> int:
        """Return the ticks to allow a run that is undecided at the end of its first budget."""
        if self.force:
            most_ticks = limits.TICKS
        elif self.engine is Engine.TASKS:
            most_ticks = self.workload.most_ticks
        else:
            most_ticks = limits.ENGINE_COST // cost(self.engine, self.squad, 1)
        return self.candidate.grown_budget(self.network, most_ticks)


PlanCheck: TypeAlias = Callable[[Plan], None]


def check_limits(plan: Plan) -> None:
    """Raise TooLargeError if the run has too many cells or, unless forced, is too slow."""
    _check_cells(plan)
    if not plan.force:
        _check_duration(plan)


def make_plan(
    scenario: Scenario,
    *,
    force: bool = False,
    local: bool = True,
    check: PlanCheck = check_limits,
) -> Plan:
    """Plan the scenario's run. Raise InputError if it cannot run, or if `check` refuses it."""
    scenario = with_table_kept(scenario)
    candidate, engine = choose_candidate(scenario), scenario.engine or Engine.TASKS
    candidate.show_warnings()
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
        squad=replace(candidate.squad(network), faults=faults, seed=scenario.or_default("seed")),
        engine=engine,
        memory=scenario.or_default("memory") << 20,
        history=history,
        distributed=scenario.workers is not None,
        workers=scenario.workers or 1,
        timeout=float(scenario.or_default("timeout")),
        join_timeout=float(scenario.or_default("join_timeout")),
        checkpoint_every=scenario.checkpoint_every,
        retries=scenario.or_default("retries"),
        force=force,
        local=local,
    )
    with scenario.blame("n"):
        check(plan)
    return plan


def _check_way_of_running(scenario: Scenario, candidate: Candidate, engine: Engine) -> None:
    """Refuse an engine or workers that cannot run this candidate as the scenario asks."""
    with scenario.blame("engine"):
        check_engine(engine, candidate.solution.topology, candidate.solution.automaton)
        for key in _EMULATOR_ONLY:
            if getattr(scenario, key) and engine is not Engine.TASKS:
                raise InputError(f"only the engine 'tasks' has {key}, not '{engine}'.")
    if scenario.workers and scenario.has_automaton_object:
        raise InputError("an object cannot be sent to workers. Name it: automaton='file.py:name'.")


def check_cost(work: int) -> None:
    """Refuse work that would take the engines more than their limit."""
    if work > limits.ENGINE_COST:
        faster = "" if can_compile() else f" It is far faster after: {install_command('fast')}"
        raise TooLargeError(
            f"that would take about {work / limits.ENGINE_COST:.2g} times the engines' limit of "
            "half an hour.",
            " Try ",
            KeyName("engine"),
            " memo for a long line, or a smaller n; or run it anyway with ",
            KeyName("force"),
            f".{faster}",
        )


def _check_cells(plan: Plan) -> None:
    cells, most = plan.network.cells, limits.EMULATED_CELLS_PER_WORKER * plan.workers
    if cells > limits.LOGGED_CELLS:
        raise TooLargeError(
            f"{cells:,} cells are more than the {limits.LOGGED_CELLS:,} that a run keeps logs of.",
            " Use `fsspnet verify`, or a smaller n.",
        )
    if cells > most and plan.engine is Engine.TASKS:
        raise TooLargeError(
            f"{cells:,} cells are more than the emulator's {most:,}.",
            " Use ",
            *([] if plan.squad.faults else [KeyName("engine"), " array, "]),
            "more ",
            KeyName("workers"),
            " or a smaller n.",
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
            f"{limits.RANDOM_FAULTS:,}. Lower the chance, n or ",
            KeyName("max_ticks"),
            ".",
        )
    return faults


def faster_note(plan: Plan) -> str | None:
    """Return a note if `--time fastest` would fire sooner on the same network and links."""
    candidate, scenario = plan.candidate, plan.scenario
    if not (candidate.built_in and is_one_of_the_six(candidate.solution.topology)):
        return None
    if scenario.time is None or asked_time(scenario) is not Pace.MINIMAL:
        return None
    fastest = choose_candidate(replace(scenario, time=Pace.FASTEST.value))
    sooner, expected = fastest.expected(plan.network), plan.expected
    if sooner is None or expected is None or sooner >= expected:
        return None
    return f"Note: on the same links, --time fastest fires at {fastest.time} = {sooner:,}."
