"""Running and verifying networks from Python, with or without trio."""

from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

import trio

from fsspnet.files.scenario import load_scenario
from fsspnet.files.values import known_keys
from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError
from fsspnet.notebook import Page, picture_of
from fsspnet.plans.choice import choose_candidate
from fsspnet.plans.plan import make_plan
from fsspnet.runs import runner
from fsspnet.runs.hints import hinting
from fsspnet.settings import ModelSettings, ProcessSettings, Settings, SweepSettings
from fsspnet.solutions.solution import Solution
from fsspnet.store import directory, summary

if TYPE_CHECKING:
    from fsspnet.runs.history import NodeTick
    from fsspnet.runs.verification import Verification


class Result(summary.Summary):
    """The outcome of one run. In a notebook, it shows its picture.

    It has the fields of run.json, such as `verdict`, `fired_at`, `expected` and `detail`, and in
    `nodes` the log of each node.

    >>> import fsspnet
    >>> result = fsspnet.run(n=4)
    >>> print(result.verdict, result.fired_at, result.nodes[3].woke_at)
    synchronized 7 4
    """

    def page(self) -> Page:
        """Return the run's interactive page. A notebook shows it, and its text is `html`."""
        from fsspnet.views.page import page

        return Page(page(self))

    def history(self, node: int | str | Sequence[int]) -> list["NodeTick"]:
        """Return what one node held, heard and sent at each tick, by a replay if none was kept."""
        from fsspnet.runs.history import History

        name = ",".join(map(str, node)) if isinstance(node, list | tuple) else str(node)
        cell = self.network.cell_of(name)
        return list(History(self, directory.node_records(self, [cell])).of(cell))

    def _repr_png_(self) -> bytes | None:
        return picture_of(self)


def _public(found: summary.Summary) -> Result:
    return Result(**{field.name: getattr(found, field.name) for field in fields(found)})


def open_run(path: str | Path | None = None) -> Result:
    """Open the run at `path`, which is a directory, a number, or a folder whose latest is meant.

    The default is the latest in `runs`. Raises InputError if there is none, or it is damaged.

    >>> import fsspnet
    >>> _ = fsspnet.run(n=4, out="runs")
    >>> fsspnet.open_run().fired_at
    7
    """
    return _public(directory.open_run(path))


def run(
    scenario: str | Path | None = None,
    *,
    out: str | Path | None = None,
    force: bool = False,
    **settings: Unpack[Settings],
) -> Result:
    """Run a network to its end, and return its `Result`.

    `scenario` is a scenario's file or name. With `out`, a run directory is kept in that folder, and
    `force` lifts the limits on work. The other keywords are a scenario's keys, and override the
    file:

    - `topology`, `n`, `start` and `component` choose the network and its generals.
    - `directed`, `undirected` and `graph_format` say how to read a graph's file.
    - `time` and `bits` choose a built-in solution. `automaton` or `rules` gives your own instead.
      `rules` is a table's file, or a function of (left, self, right), a mapping or a nested list.
    - `general`, `quiescent`, `firing`, `border`, `order`, `table`, `layout` and `as_is` say how to
      read the table in `rules`.
    - `faults` and `seed` disturb the run, `max_ticks` limits it, and `history` keeps every tick.
    - `engine` and `memory` choose a fast engine in place of the emulator.
    - `workers`, `timeout`, `join_timeout`, `checkpoint_every` and `retries` spread it over
      processes.

    Raises InputError if they cannot be run, and RunError if the run breaks. An automaton that fails
    raises nothing, so look at the verdict.

    >>> import fsspnet
    >>> fsspnet.run(topology="one-way-ring", n=16).fired_at
    32
    """
    if trio.lowlevel.in_trio_run():
        raise InputError("inside trio, use `await fsspnet.run_async(...)`.")
    return trio.run(lambda: run_async(scenario, out=out, force=force, **settings))


async def run_async(
    scenario: str | Path | None = None,
    *,
    out: str | Path | None = None,
    force: bool = False,
    **settings: Unpack[Settings],
) -> Result:
    """Do what `run` does, from inside trio. It takes `scenario`, `out`, `force` and the same keys.

    >>> import fsspnet, trio
    >>> trio.run(lambda: fsspnet.run_async(n=4)).fired_at
    7
    """
    require_trio("run_async", instead="fsspnet.run(...)")
    if out is None and settings.get("history"):
        raise InputError("history is kept in a run directory. Give out=, or step with network().")
    unkept = {"history": False} if out is None else {}
    loaded = load_scenario(scenario, {**settings, **unkept})
    with hinting(loaded):
        plan = make_plan(loaded, force=force)
    attempt = runner.Run(plan, None if out is None else Path(out))
    await attempt.execute()
    return _public(attempt.result)


def resume(
    run: Result | str | Path | int | None = None,
    *,
    automaton: Automaton | Solution | None = None,
    **settings: Unpack[ProcessSettings],
) -> Result:
    """Finish an aborted run from its last checkpoint. A finished one is only opened.

    `run` is a `Result`, a directory or a number, and by default the latest run. `automaton` is for
    a run that was given an object, which its directory cannot hold. `workers`, `timeout`,
    `join_timeout`, `checkpoint_every` and `retries` are as for `run`. Raises InputError if the code
    or the scenario has changed since the checkpoint.

    >>> import fsspnet
    >>> fsspnet.resume(fsspnet.run(n=4, out="runs")).fired_at
    7
    """
    from fsspnet.runs.resume import is_finished, plan_again, take_up

    if trio.lowlevel.in_trio_run():
        raise InputError("inside trio, use `await trio.to_thread.run_sync(fsspnet.resume, ...)`.")
    known_keys(settings, ProcessSettings.__annotations__)
    if isinstance(run, Result) and run.run_dir is None:
        raise InputError("this run kept no directory. Give out= to keep one.")
    run_dir = directory.find_run(run.run_dir if isinstance(run, Result) else run)
    if is_finished(run_dir):
        return open_run(run_dir)
    attempt = take_up(run_dir, plan_again(run_dir, {**settings, "automaton": automaton}))
    trio.run(attempt.execute)
    return _public(attempt.result)


def require_trio(name: str, instead: str) -> None:
    """Raise InputError outside trio, with advice to call `instead` in place of `name`."""
    if not trio.lowlevel.in_trio_task():
        raise InputError(
            f"{name} needs trio, and this code is not running in it: a notebook's event loop is "
            f"asyncio's. Use {instead}, which works anywhere, or start it with trio.run."
        )


def verify(
    scenario: str | Path | None = None,
    *,
    sizes: int | str | Iterable[int | str | Sequence[int]] | None = None,
    jobs: int | None = None,
    force: bool = False,
    **settings: Unpack[SweepSettings],
) -> "Verification":
    """Run many sizes on the fast engines, each to its first firing, and return a `Verification`.

    `sizes` is a text such as "2..9,12" or an iterable, `jobs` is the number of threads, and `force`
    lifts the limit on work. `scenario` and these keys are as for `run`: `topology`, `directed`,
    `undirected`, `graph_format`, `component`, `start`, `time`, `bits`, `automaton`, `rules`,
    `as_is`, `general`, `quiescent`, `firing`, `border`, `order`, `table`, `layout`, `seed`,
    `engine`, `memory` and `max_ticks`.

    >>> import fsspnet
    >>> check = fsspnet.verify(sizes=range(2, 10))
    >>> check.ok, check.formula
    (True, '2n - 1')
    """
    from fsspnet.runs.verification import Verifier

    known_keys(settings, SweepSettings.__annotations__)
    return Verifier(sizes, jobs=jobs, force=force).verify(load_scenario(scenario, settings))


def solve(
    topology: str | Path | object = None, time: str | None = None, **settings: Unpack[ModelSettings]
) -> Solution:
    """Return the `Solution` that `run` would use, to inspect or to compose.

    It may be built in, a table or your own. The keys are as for `run`: `topology`, `directed`,
    `undirected`, `graph_format`, `component`, `start`, `time`, `bits`, `automaton`, `rules`,
    `as_is`, `general`, `quiescent`, `firing`, `border`, `order`, `table` and `layout`.

    >>> import fsspnet
    >>> print(fsspnet.solve("line").time)
    2n - 1
    """
    known_keys(settings, ModelSettings.__annotations__)
    candidate = choose_candidate(
        load_scenario(None, {"topology": topology, "time": time, **settings})
    )
    candidate.show_warnings()
    return replace(candidate.solution, time=candidate.time)
