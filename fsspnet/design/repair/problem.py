"""What a repair must achieve: a scenario's table, its networks, and `verify` as the judge."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Final

from fsspnet.design.finished import verify_text
from fsspnet.design.repair.runs import Case, Edits
from fsspnet.design.repair.source import FaultyTable
from fsspnet.engines import cores
from fsspnet.files.scenario import Scenario
from fsspnet.model.errors import blame
from fsspnet.model.network import Size, Start
from fsspnet.plans.choice import row_to_repair
from fsspnet.plans.sweep import Sweep
from fsspnet.plans.tables import chosen_table, table_name
from fsspnet.plans.variants import with_table_instead
from fsspnet.runs.sweep import run_sweep
from fsspnet.runs.verification import Verification, conclude
from fsspnet.tables.settled import Triple

_LARGEST_SMALL_SIZE: Final = 48
SLOWEST: Final = "max(16n + 64, 4n^2)"
"""With no time stated, the time by which a run must have fired."""


class RepairProblem:
    """A scenario's table and the networks that it must pass. Making one refuses bad input."""

    def __init__(self, scenario: Scenario, sizes: Sequence[Size] | None, force: bool) -> None:
        self.scenario, self._sizes = scenario, sizes
        self._grid, self._start, self._is_ring = row_to_repair(scenario)
        chosen = chosen_table(scenario)
        assert chosen is not None
        table, self.path, number = chosen
        self.name = table_name(self.path.name, number)
        with blame(table_name(self.path, number)):
            self.source = FaultyTable(table)
        mirrored = table.is_mirrored(self._start)
        self._readings = {mirrored: table}
        # A table may seem to start from the far end only because its first rules are faulty.
        if mirrored and table.end_is_guessed and not self._is_ring:
            self._readings[False] = replace(table, general_end=None)
        self.mirrorings = list(self._readings)
        """Whether the table is mirrored, for each reading of it that is to be searched."""

        if forced := self.forced_edits(self._must_stay_idle(mirrored)):
            scenario = with_table_instead(scenario, self.path, self.source.text(forced, self.name))
        self._sweep = Sweep(scenario, sizes, force=force)
        self._sweep.candidate.show_warnings()
        self.max_ticks = self._sweep.candidate.max_ticks
        self.networks = self._sweep.networks
        self.before = None if forced else self._in_stages(self._verify_source)
        """What `verify` says of the table as it is, or None if it would refuse to run it."""

    def fixed(self, mirrored: bool) -> frozenset[Triple]:
        """Return the neighbourhoods that give the quiescent state in any table that passes.

        With the general inside the line, an end that is not next to it starts in one of them too.
        """
        table = self.source.table
        fixed = set(self._must_stay_idle(mirrored))
        if self._start is Start.NODE and not self._is_ring:
            (left, right), rest = table.borders, table.quiescent
            if any(min(one.generals) > 1 for one in self.networks):
                fixed.add((left, rest, rest))
            if any(max(one.generals) < one.cells - 2 for one in self.networks):
                fixed.add((rest, rest, right))
        return frozenset(fixed)

    def _must_stay_idle(self, mirrored: bool) -> list[Triple]:
        return self._readings[mirrored].must_stay_idle(self._start, wrapped=self._is_ring)

    def forced_edits(self, fixed: Iterable[Triple]) -> Edits:
        """Return the edits that make these neighbourhoods give the quiescent state."""
        rules, rest = self.source.rules, self.source.table.quiescent
        return tuple((cells, rest) for cells in sorted(fixed) if rules[cells].result != rest)

    def case(self, index: int, mirrored: bool) -> Case:
        """Return the network with this index, as the table's own left and right see it."""
        network, table = self.networks[index], self.source.table
        n, generals = network.cells, {0} if self._grid.wrapped else network.generals
        row = tuple(table.general if cell in generals else table.quiescent for cell in range(n))
        expected = self._sweep.candidate.expected(network)
        trials = self.before.results[index : index + 1] if self.before else []
        slowest = max(16 * n + 64, 4 * n * n, *(2 * (trial.fired_at or 0) for trial in trials))
        return Case(
            row[::-1] if mirrored else row,
            None if self._is_ring else table.borders,
            max(expected, 1) if expected is not None else self.max_ticks or slowest,
            exact=expected is not None,
        )

    def verify(self, text: str) -> Verification:
        """Verify a table. A pass covers every size, but a failure may cover only the small ones."""
        return self._in_stages(lambda sizes: verify_text(text, self.scenario, sizes, self.name))

    def _in_stages(self, verify: Callable[[Sequence[Size] | None], Verification]) -> Verification:
        """Verify the small sizes first, since most faults show there and the rest are slow."""
        small = dict.fromkeys(one.size for one in self.networks if one.cells <= _LARGEST_SMALL_SIZE)
        has_large = self.networks[-1].cells > _LARGEST_SMALL_SIZE
        if small and has_large and (check := verify(list(small))).first_failure:
            return check
        return verify(self._sizes)

    def _verify_source(self, sizes: Sequence[Size] | None) -> Verification:
        sweep = Sweep(self.scenario, sizes, force=True)
        return conclude(sweep, run_sweep(sweep, cores()))
