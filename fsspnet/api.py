"""Running networks from Python, with or without trio."""

from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

import trio

from fsspnet.files.scenario import load_scenario
from fsspnet.files.values import known_keys
from fsspnet.model.automaton import Automaton
from fsspnet.model.errors import InputError, blame
from fsspnet.notebook import Page, picture_of
from fsspnet.plans.choice import choose_candidate
from fsspnet.plans.plan import make_plan
from fsspnet.runs import runner
from fsspnet.runs.hints import hinting
from fsspnet.settings import (
    Appearance,
    ModelSettings,
    PictureOptions,
    ProcessSettings,
    RepairSettings,
    RulePictureOptions,
    SearchSettings,
    Settings,
    SweepSettings,
)
from fsspnet.solutions.solution import Solution
from fsspnet.store import directory, summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fsspnet.design.minimise.minimisation import Minimisation
    from fsspnet.design.repair.result import Repair
    from fsspnet.design.search.result import SearchResult
    from fsspnet.runs.history import NodeTick
    from fsspnet.runs.verification import Verification
    from fsspnet.solutions.signals.trace import Trace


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


def plot(
    source: "Result | Trace | str | Path | int",
    path: str | Path | None = None,
    *,
    view: str | None = None,
    **options: Unpack[PictureOptions],
) -> "Figure | None":
    """Draw a result, a run directory, a scenario or a trace as .png, .svg, .pdf, .gif or .html.

    With no path, return the figure, which shows itself in a notebook.
    """
    from fsspnet.views.options import read_options
    from fsspnet.views.plot import save_plot

    if path is None:
        return figure(source, view=view, **options)
    chosen = read_options({"view": view, **options})
    save_plot(_drawable(source), Path(path), chosen)
    return None


def figure(
    source: "Result | Trace | str | Path | int",
    *,
    view: str | None = None,
    **options: Unpack[PictureOptions],
) -> "Figure":
    """The matplotlib figure that `plot` would save, to edit."""
    from fsspnet.views.options import read_options
    from fsspnet.views.plot import make_figure

    chosen = read_options({"view": view, **options})
    return make_figure(_drawable(source), chosen)


def plot_rules(
    rules: str | Path,
    path: str | Path | None = None,
    *,
    sizes: int | str | Iterable[int | str] | None = None,
    **options: Unpack[RulePictureOptions],
) -> "Figure | None":
    """Draw a rule table as a matrix for each state, in .png, .svg, .pdf or .tex.

    The rules that none of `sizes` uses are marked. With no path, return the figure.
    """
    from fsspnet.files.text import write_whole
    from fsspnet.views.options import read_options
    from fsspnet.views.rule_plot import draw_table, table_figure, table_format_of

    if not isinstance(rules, str | Path):
        raise InputError(f"rules: give a table's file or name, not a {type(rules).__name__}.")
    settings = dict(known_keys(options, RulePictureOptions.__annotations__))
    looks = {key: settings.pop(key) for key in Appearance.__annotations__ if key in settings}
    scenario, chosen = load_scenario(None, {"rules": rules, **settings}), read_options(looks)
    listed = None if sizes is None else _sizes_text(sizes)
    if path is None:
        return table_figure(scenario, listed, chosen)
    file_format = table_format_of(Path(path), scenario)
    write_whole(Path(path), draw_table(scenario, listed, file_format, chosen))
    return None


def _drawable(source: object) -> "summary.Summary | Trace":
    from fsspnet.runs.named import open_or_run
    from fsspnet.solutions.signals.trace import Trace

    if isinstance(source, str | Path):
        return open_or_run(source)
    if isinstance(source, int):
        return directory.open_run(source)
    if not isinstance(source, summary.Summary | Trace):
        kind = type(source).__name__
        raise InputError(f"a {kind} cannot be drawn. Give a result, a trace, a run or a scenario.")
    return source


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
    from fsspnet.engines import cores
    from fsspnet.files.sizes import parse_sizes
    from fsspnet.plans.sweep import Sweep
    from fsspnet.runs.sweep import run_sweep
    from fsspnet.runs.verification import conclude

    listed = None if sizes is None else parse_sizes(_sizes_text(sizes))
    known_keys(settings, SweepSettings.__annotations__)
    loaded = load_scenario(scenario, settings)
    with hinting(loaded):
        sweep = Sweep(loaded, listed, force=force)
    return conclude(sweep, run_sweep(sweep, jobs or cores()))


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
    from fsspnet.files import values
    from fsspnet.files.sizes import parse_sizes

    listed = None if sizes is None else parse_sizes(_sizes_text(sizes))
    known_keys(settings, SweepSettings.__annotations__)
    with blame("seconds"):
        allowed = None if seconds is None else values.seconds(seconds)
    path = None if output is None else Path(output)
    return minimisation.minimise(load_scenario(scenario, settings), listed, path, allowed)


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
    from fsspnet.design.search.rounds import Ranks
    from fsspnet.design.search.task import Search
    from fsspnet.engines import cores
    from fsspnet.files import values
    from fsspnet.files.sizes import parse_sizes

    known_keys(settings, SearchSettings.__annotations__)
    with blame("jobs"):
        threads = cores() if jobs is None else values.whole_number(jobs, 1, 1024)
    scenario, listed = load_scenario(None, settings), parse_sizes(_sizes_text(sizes))
    path = None if output is None else Path(output)
    task = Search(scenario, listed, path, states=states, seconds=seconds, seed=seed, method=method)
    result = task.run(threads, Ranks())
    if result.interrupted and path is not None:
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
    from fsspnet.files import values
    from fsspnet.files.sizes import parse_sizes

    known_keys(settings, RepairSettings.__annotations__)
    listed = None if sizes is None else parse_sizes(_sizes_text(sizes))
    with blame("seconds"):
        limit = None if seconds is None else values.seconds(seconds)
    scenario = load_scenario(None, {"rules": rules, **settings})
    found = repair_table(scenario, listed, None if output is None else Path(output), limit, force)
    if found.stopped is Stop.INTERRUPT:
        raise KeyboardInterrupt
    return found


def _sizes_text(sizes: int | str | Iterable[int | str | Sequence[int]]) -> str:
    return ",".join(map(_size_text, [sizes] if isinstance(sizes, int | str) else sizes))


def _size_text(size: int | str | Sequence[int]) -> str:
    return "x".join(map(str, size)) if isinstance(size, list | tuple) else str(size)


def solve(
    topology: str | Path | object = None, time: str | None = None, **settings: Unpack[ModelSettings]
) -> Solution:
    """The solution that `run` would use: built in, a table or your own. To inspect or compose."""
    known_keys(settings, ModelSettings.__annotations__)
    candidate = choose_candidate(
        load_scenario(None, {"topology": topology, "time": time, **settings})
    )
    return replace(candidate.solution, time=candidate.time)
