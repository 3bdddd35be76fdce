"""The plan of a sweep: one candidate on many networks, refused if that is too much to finish."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Final

from fsspnet.engines import can_compile, check_engine, cost, is_linear
from fsspnet.files.keys import READING_KEYS, REPAIR_KEYS
from fsspnet.files.scenario import Scenario
from fsspnet.files.sizes import parse_sizes
from fsspnet.files.topologies import AnyTopology
from fsspnet.model import limits
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError
from fsspnet.model.families import Family, Kind
from fsspnet.model.graph import Graph
from fsspnet.model.grid import Grid
from fsspnet.model.network import Network, Size, Start, node_text, size_text
from fsspnet.plans.choice import choose_candidate, is_every_start, settle_network
from fsspnet.plans.plan import check_cost
from fsspnet.tables.settled import SettledTable

_COST_WORTH_TILES: Final = 1_500_000_000
"""If stepping every size costs less, about a second, it is not worth trying the memo engine."""
_MOST_COSTED: Final = 1_000


class Sweep:
    """The networks that `verify` is to run, with the candidate, budget and engine for each.

    Sizes at which the solution does not claim to work are `skipped`, unless all of them are such.
    Making a sweep raises InputError if it cannot run, or if it would take too long and is not
    forced.
    """

    def __init__(
        self,
        scenario: Scenario,
        sizes: Sequence[Size] | None,
        *,
        force: bool = False,
    ) -> None:
        self.scenario, self._force = scenario, force
        self.memory = scenario.or_default("memory") << 20
        if scenario.engine is Engine.TASKS:
            raise InputError("verify uses the engine 'array' or 'memo'. The emulator is for `run`.")
        if scenario.faults:
            raise InputError("the engines of `verify` cannot inject faults. Use `run`.")
        self._settled = settled = settle_network(scenario)
        assert settled.topology is not None
        sizes = sizes or _default_sizes(settled.topology)
        self.candidate = choose_candidate(settled, sizes[-1])
        self.every_start = is_every_start(self.candidate.start, settled.topology)
        self._check_count(sizes)
        claimed = list(filter(self._is_claimed, sizes)) or list(sizes)
        self.skipped = sorted(n for n in set(sizes).difference(claimed) if isinstance(n, int))
        largest = self._first_network(claimed[-1])
        self.candidate.check_size(largest)
        automaton = self.candidate.solution.automaton
        check_engine(scenario.engine or Engine.ARRAY, largest.topology, automaton)
        self._tries_memo = False
        work = self._total_cost(claimed)
        may_choose = scenario.engine is None and is_linear(largest.topology)
        if may_choose and not automaton.new_steps and work >= _COST_WORTH_TILES and can_compile():
            self._tries_memo = True
            work = self._total_cost(claimed)
        if not force:
            check_cost(work)
        self.networks = [network for size in claimed for network in self._networks(size)]

    def for_table(self, scenario: Scenario) -> "Sweep | None":
        """Return this plan for another table of the same file, or None if it does not fit that.

        Planning a sweep takes longer than running a small table. A file of 200 tables takes
        1.6 times as long if each is planned afresh (benchmarks/tables.py).
        """
        if (
            scenario.table == self.scenario.table
            or replace(self.scenario, table=scenario.table) != scenario
        ):
            return None
        sweep = copy(self)
        sweep.scenario, sweep._settled = scenario, replace(self._settled, table=scenario.table)
        sweep.candidate = choose_candidate(sweep._settled, self.candidate.size)
        return sweep if sweep.candidate.is_planned_like(self.candidate) else None

    def repair_keys(self, sizes: str | None) -> dict[str, object] | None:
        """Return the keys with which `repair` mends the table, or None if it cannot."""
        scenario, grid, table = self.scenario, self.candidate.topology, self.candidate.table
        if not isinstance(table, SettledTable) or not isinstance(grid, Grid):
            return None
        if min(table.rules.dimensions, grid.dimensions) > 1:
            return None
        keys = {"rules": scenario.rules, "sizes": sizes} | scenario.given(READING_KEYS)
        if grid.dimensions > 1:  # The table runs on a line with a cell for each antidiagonal.
            largest = self.networks[-1].size
            rows, columns = (largest, largest) if isinstance(largest, int) else largest
            keys["sizes"] = f"2..{rows + columns - 1}"
        elif not grid.one_way:
            keys |= scenario.given(REPAIR_KEYS)
            if scenario.bits:  # Narrow links have slowed the table down.
                keys |= {"time": None, "max_ticks": None}
        return keys

    def run_keys(self, network: Network) -> dict[str, object]:
        """Return the keys that turn the sweep's scenario into a run of one of its networks."""
        is_slow = self.candidate.cell_ticks(network) > limits.EMULATED_CELL_TICKS // 20
        engine = self.engine_for(network) if is_slow else None
        keys: dict[str, object] = {"engine": engine, "n": size_text(network.size)}
        return keys | {"start": network.start} if self.every_start else keys

    @cached_property
    def first_budgets(self) -> list[int]:
        """The ticks that each network is allowed on the first try."""
        return list(map(self.candidate.budget, self.networks))

    @cached_property
    def cell_ticks(self) -> list[int]:
        """The work that each network is likely to take."""
        return list(map(self.candidate.cell_ticks, self.networks))

    def _first_network(self, size: Size) -> Network:
        return self.candidate.network(size, Start.ONE if self.every_start else None)

    def _networks(self, size: Size) -> list[Network]:
        first = self._first_network(size)
        if not self.every_start:
            return [first]
        starts = (node_text(first.node_id(cell)) for cell in range(first.cells))
        return [first.topology.network(size, start) for start in starts]

    def _is_claimed(self, size: Size) -> bool:
        """Tell whether the solution claims the size, and it has the general and is connected."""
        if isinstance(size, int) and size > 1 and not self.candidate.solution.works_at(size):
            return False
        if self.candidate.start in list(Start) and isinstance(self.candidate.topology, Grid):
            return True
        anyhow = self.candidate.network(size, Start.ONE)
        try:
            network = anyhow if self.every_start else self.candidate.network(size)
        except InputError:
            return not isinstance(size, int)
        return self.candidate.cannot_run(network) is None

    def _check_count(self, sizes: Sequence[Size]) -> None:
        """Refuse too many nodes in all, as each network is held in memory with all its links."""
        if not (self.every_start or isinstance(self.candidate.topology, Family)):
            return
        cells = 0
        for size in sizes:
            cells += self.candidate.network(size, Start.ONE).cells
            if cells > limits.SIZES:
                raise InputError(
                    f"these networks have over {limits.SIZES:,} nodes in all. List fewer."
                )

    def _total_cost(self, sizes: Sequence[Size]) -> int:
        sample = sizes[:: -(len(sizes) // _MOST_COSTED + 1)]
        work = sum(self._cost(size, in_sweep=len(sizes) > 1) for size in sample)
        return work * len(sizes) // len(sample)

    def _cost(self, size: Size, *, in_sweep: bool) -> int:
        network = self._first_network(size)
        ticks = self.candidate.likely_ticks(network)
        squad = self.candidate.squad(network)
        work = cost(self.engine_for(network), squad, ticks, in_sweep=in_sweep)
        return work * network.cells if self.every_start else work

    def engine_for(self, network: Network) -> Engine:
        """Return the engine to begin with. The memo engine gives way if it does not pay."""
        if not self._tries_memo:
            return self.scenario.engine or Engine.ARRAY
        squad = self.candidate.squad(network)
        return min(Engine.ARRAY, Engine.MEMO, key=lambda engine: cost(engine, squad, 1))

    def grown_budgets(self, undecided: list[Network]) -> list[int]:
        """Return longer budgets for these networks. Past the cost limit, each gets a share."""
        likely = sum(
            self._tick_cost(one) * self.candidate.likely_time(one) for one in self.networks
        )
        allowed = limits.ENGINE_COST // (1 if likely <= limits.ENGINE_COST else len(self.networks))
        return [
            self.candidate.grown_budget(
                network, limits.TICKS if self._force else allowed // self._tick_cost(network)
            )
            for network in undecided
        ]

    def _tick_cost(self, network: Network) -> int:
        return cost(self.engine_for(network), self.candidate.squad(network), 1)


def _default_sizes(topology: AnyTopology) -> list[Size]:
    if isinstance(topology, Graph):
        return [topology.default_size]
    if isinstance(topology, Family):
        return parse_sizes("2..8" if topology.kind is Kind.HYPERCUBE else "2..100")
    if isinstance(topology.default_size, tuple):
        return parse_sizes("2..12x2..12" if topology.dimensions == 2 else "2..5x2..5x2..5")
    return parse_sizes("2..12" if topology.dimensions == 3 else "2..100")
