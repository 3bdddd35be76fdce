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
from fsspnet.settings import (
    ModelSettings,
    ProcessSettings,
    Settings,
    SweepSettings,
)
from fsspnet.solutions.solution import Solution
from fsspnet.store import directory, summary

if TYPE_CHECKING:
    from fsspnet.runs.history import NodeTick
    from fsspnet.runs.verification import Verification


class Result(summary.Summary):
    """The outcome of one run. In a notebook, it shows its picture."""

    def page(self) -> Page:
        """The page of this run. It shows itself in a notebook, and its text is `html`."""
        from fsspnet.views.page import page

        return Page(page(self))

    def history(self, node: int | str | Sequence[int]) -> list["NodeTick"]:
        """What one node held, heard and sent at each tick. Replayed if it was not kept."""
        from fsspnet.runs.history import History

        name = ",".join(map(str, node)) if isinstance(node, list | tuple) else str(node)
        cell = self.network.cell_of(name)
        return list(History(self, directory.node_records(self, [cell])).of(cell))

    def _repr_png_(self) -> bytes | None:
        return picture_of(self)


def _public(found: summary.Summary) -> Result:
    return Result(**{field.name: getattr(found, field.name) for field in fields(found)})


def open_run(path: str | Path | None = None) -> Result:
    """Open a run directory, or the latest run in a folder of them (by default, `runs`)."""
    return _public(directory.open_run(path))


def run(
    scenario: str | Path | None = None,
    *,
    out: str | Path | None = None,
    force: bool = False,
    **settings: Unpack[Settings],
) -> Result:
    """Run a network to its end. With `out`, keep a run directory in that folder."""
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
    """`run`, for code that is already inside trio."""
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

    `automaton` is for a run that was given an object, which its directory cannot hold.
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
    """Run many sizes on the fast engines, each up to its first firing."""
    from fsspnet.runs.verification import Verifier

    known_keys(settings, SweepSettings.__annotations__)
    return Verifier(sizes, jobs=jobs, force=force).verify(load_scenario(scenario, settings))


def solve(
    topology: str | Path | object = None, time: str | None = None, **settings: Unpack[ModelSettings]
) -> Solution:
    """The solution that `run` would use: built in, a table or your own. To inspect or compose."""
    known_keys(settings, ModelSettings.__annotations__)
    candidate = choose_candidate(
        load_scenario(None, {"topology": topology, "time": time, **settings})
    )
    candidate.show_warnings()
    return replace(candidate.solution, time=candidate.time)
