"""Making rule tables from Python: minimising, searching, repairing and exporting."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from fsspnet.files.keys import sizes_as_text
from fsspnet.files.scenario import load_scenario
from fsspnet.files.values import choice, known_keys
from fsspnet.model.errors import KeyName, blame
from fsspnet.settings import GivenRules, RepairSettings, SearchSettings, SweepSettings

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
    """Return a table with fewer states than the automaton, and write it to `output`.

    States are merged, and then remapped for `seconds` if that is given. The original and the result
    are verified at `sizes`, and InputError is raised if the original fails. `scenario` and these
    keys are as for `run`: `topology`, `directed`, `undirected`, `graph_format`, `component`,
    `start`, `time`, `bits`, `automaton`, `rules`, `as_is`, `general`, `quiescent`, `firing`,
    `border`, `order`, `table`, `layout`, `seed`, `engine`, `memory` and `max_ticks`.

    >>> import fsspnet
    >>> small = fsspnet.minimise(rules="halving", sizes="2..6")
    >>> small.states <= small.states_before
    True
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
    """Look for a line's table with this many `states` that passes `sizes`, or show there is none.

    It gives up after `seconds`. `method` is "exhaustive", "local" or "auto", `seed` starts the
    local search, and `jobs` is the number of threads. `time` is when to fire, and `rules` is a
    partial table to complete, which `general`, `quiescent`, `firing`, `border`, `order`, `table`
    and `layout` say how to read. The table is written to `output`. After Ctrl-C, the best so far is
    written there, or without `output` is returned.

    >>> import fsspnet
    >>> fsspnet.search(3, sizes=2, jobs=1).outcome
    'found'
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
    rules: GivenRules,
    *,
    sizes: int | str | Iterable[int | str] | None = None,
    seconds: float | None = None,
    output: str | Path | None = None,
    force: bool = False,
    **settings: Unpack[RepairSettings],
) -> "Repair":
    """Find the fewest changed or added rules with which the table `rules` passes `sizes`.

    The search takes at most `seconds`, and `force` lifts the limit on work. The repaired table is
    written to `output`, and after Ctrl-C the best so far is. `topology`, `as_is`, `start`, `time`
    and `max_ticks` say where and when it must fire. `general`, `quiescent`, `firing`, `border`,
    `order`, `table` and `layout` say how to read it.

    >>> import fsspnet
    >>> mended = fsspnet.repair("halving", sizes="2..6")
    >>> mended.ok, len(mended.changes)
    (True, 0)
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
    """Write an automaton as a rule table to `output`, and return the paths that were written.

    `format` is "table", "words", "golly" or "latex", and by default suits the file's name and the
    network. With `sizes`, only the rules that those use are written. `n` is the length of Golly's
    start pattern. `scenario` and these keys are as for `run`: `topology`, `directed`, `undirected`,
    `graph_format`, `component`, `start`, `time`, `bits`, `automaton`, `rules`, `as_is`, `general`,
    `quiescent`, `firing`, `border`, `order`, `table`, `layout`, `seed`, `engine`, `memory` and
    `max_ticks`.

    >>> import fsspnet
    >>> [path.name for path in fsspnet.export(output="Line.rule", sizes="2..6")]
    ['Line.rule', 'Line.rle']
    """
    from fsspnet.views.export import export_table

    known_keys(settings, SweepSettings.__annotations__)
    with blame(KeyName("format")):
        chosen = None if format is None else choice(format, ["table", "words", "golly", "latex"])
    listed = None if sizes is None else sizes_as_text(sizes)
    loaded = load_scenario(scenario, {"n": n, **settings})
    return export_table(loaded, Path(output), chosen, listed).files


def _path(output: str | Path | None) -> Path | None:
    return None if output is None else Path(output)
