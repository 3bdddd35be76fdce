"""Making rule tables from Python: minimising, searching, repairing and exporting."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from fsspnet.files.keys import sizes_as_text
from fsspnet.files.scenario import load_scenario
from fsspnet.files.values import choice, known_keys
from fsspnet.model.errors import KeyName, blame
from fsspnet.settings import (
    RepairSettings,
    SearchSettings,
    SweepSettings,
)

if TYPE_CHECKING:
    from fsspnet.design.minimise.minimisation import Minimisation
    from fsspnet.design.repair.result import Repair
    from fsspnet.design.search.result import SearchResult


def minimise(
    scenario: str | Path | None = None,
    *,
    sizes: int | str | Iterable[int | str | Sequence[int]] | None = None,
    seconds: float | None = None,
    output: str | Path | None = None,
    **settings: Unpack[SweepSettings],
) -> "Minimisation":
    """Merge an automaton's states, and then remap them for `seconds`.

    The smaller table is verified, and written to `output`.
    """
    from fsspnet.design.minimise import minimisation

    known_keys(settings, SweepSettings.__annotations__)
    return minimisation.minimise(load_scenario(scenario, settings), sizes, _path(output), seconds)


def search(
    states: int | None = None,
    *,
    sizes: int | str | Iterable[int | str],
    seconds: float = 60,
    method: str = "auto",
    seed: int = 0,
    jobs: int | None = None,
    output: str | Path | None = None,
    **settings: Unpack[SearchSettings],
) -> "SearchResult":
    """Look for a line's table with this many states, or show that there is none.

    After Ctrl-C, the best table so far is written to `output`, or without one is returned.
    """
    from fsspnet.design.search.task import search_table

    known_keys(settings, SearchSettings.__annotations__)
    result = search_table(
        load_scenario(None, settings),
        sizes,
        _path(output),
        jobs=jobs,
        states=states,
        seconds=seconds,
        seed=seed,
        method=method,
    )
    if result.interrupted and output is not None:
        raise KeyboardInterrupt
    return result


def repair(
    rules: str | Path,
    *,
    sizes: int | str | Iterable[int | str] | None = None,
    seconds: float | None = None,
    output: str | Path | None = None,
    force: bool = False,
    **settings: Unpack[RepairSettings],
) -> "Repair":
    """Find the fewest changed or added rules with which a table passes these sizes.

    With `output`, write the repaired table there: after Ctrl-C, the best so far.
    """
    from fsspnet.design.repair import repair_table
    from fsspnet.design.repair.tree import Stop

    known_keys(settings, RepairSettings.__annotations__)
    scenario = load_scenario(None, {"rules": rules, **settings})
    found = repair_table(scenario, sizes, _path(output), seconds, force)
    if found.stopped is Stop.INTERRUPT:
        raise KeyboardInterrupt
    return found


def export(
    scenario: str | Path | None = None,
    *,
    output: str | Path,
    format: str | None = None,
    sizes: int | str | Iterable[int | str | Sequence[int]] | None = None,
    n: int | str | None = None,
    **settings: Unpack[SweepSettings],
) -> list[Path]:
    from fsspnet.views.export import export_table

    known_keys(settings, SweepSettings.__annotations__)
    with blame(KeyName("format")):
        chosen = None if format is None else choice(format, ["table", "words", "golly", "latex"])
    listed = None if sizes is None else sizes_as_text(sizes)
    loaded = load_scenario(scenario, {"n": n, **settings})
    return export_table(loaded, Path(output), chosen, listed).files


def _path(output: str | Path | None) -> Path | None:
    return None if output is None else Path(output)
