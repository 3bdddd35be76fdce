"""The sweeps of several tables, one after another."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from fsspnet.files.scenario import Scenario
from fsspnet.model.network import Size
from fsspnet.plans.sweep import Sweep


@dataclass
class Series:
    """Planning a sweep takes longer than running a small table, so a file's tables share a plan."""

    sizes: Sequence[Size] | None
    force: bool
    file_symbols_first: bool
    _last: Sweep | None = field(default=None, init=False)

    def sweep(self, scenario: Scenario) -> Sweep:
        if self._last and replace(self._last.scenario, table=scenario.table) == scenario:
            self._last = self._last.for_table(scenario)
        else:
            first = self.file_symbols_first
            self._last = Sweep(scenario, self.sizes, force=self.force, file_symbols_first=first)
        return self._last
