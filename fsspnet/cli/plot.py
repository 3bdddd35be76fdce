"""`fsspnet plot`, which draws a run or a rule table."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fsspnet.cli.options import key_option, key_options, scenario_from
from fsspnet.cli.output import complain, prints_to_stderr, say
from fsspnet.files.keys import KEYS, READING_KEYS, flag_for
from fsspnet.model.errors import InputError, KeyName, missing_extra

if TYPE_CHECKING:
    from fsspnet.plans.plan import PlanCheck
    from fsspnet.store.summary import Summary
    from fsspnet.views.options import Options

_TABLE_KEYS = ("rules", *READING_KEYS, "start")


@click.command(short_help="Draw a run or a rule table, or make a page to explore.")
@click.argument("run", required=False)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write: .png, .svg, .pdf, .gif or .html. Default: a new PNG.",
)
@click.option(
    "-n", "--n", "n", metavar="N", help="Run the scenario RUN, or the table, at this size."
)
@click.option(
    "--view",
    type=click.Choice(["states", "wires", "both"], case_sensitive=False),
    help="The cells' states, or the words on the links. Default: what suits the automaton.",
)
@click.option("--title", metavar="TEXT", help="A title in place of the run's own.")
@click.option("--no-title", is_flag=True, help="Leave the title out.")
@click.option("--legend/--no-legend", default=None, help="Whether to draw a legend. Default: yes.")
@click.option("--size", metavar="WxH", help="The picture's size, as in 6x4 (inches) or 15x10cm.")
@click.option(
    "--colours",
    "--colors",
    metavar="ROLE=COLOUR,...",
    multiple=True,
    help="The roles' colours, as in firing=black,front=#117733.",
)
@click.option("--greyscale", "--grayscale", is_flag=True, help="Use greys and hatching.")
@click.option("--times", metavar="A..B", help="Draw only these times.")
@click.option("--cells", metavar="A..B", help="Draw only these cells. In a grid: A..B,C..D.")
@click.option("--steps", is_flag=True, help="Count steps from 0, and not times from 1.")
@key_option(
    "rules",
    help="Draw this rule table as matrices, in .png, .svg, .pdf or .tex. With -n, draw its run.",
)
@click.option(
    "--sizes",
    metavar="LIST",
    help="With --rules, mark the rules that these sizes do not use. Default: 2..100.",
)
@key_options(*READING_KEYS)
@key_option("start", metavar="NODE", help="A table's general, such as 3 or last.")
def plot(
    run: str | None, output: Path | None, n: str | None, no_title: bool, **flags: object
) -> None:
    """Draw a run: a space-time diagram, a sheet of snapshots, an animation, or a page to explore.

    RUN is a run's number, a run directory or a folder of them, or else a scenario, which is run
    first. Default: the latest in ./runs. A run that kept no history is run again, but never with
    Python code that you have neither run nor allowed with `fsspnet trust`.

    \b
      fsspnet plot
      fsspnet plot ring -o ring.gif
      fsspnet plot halving -n 24 -o halving.pdf --greyscale --no-title --steps
      fsspnet plot --rules halving -o matrices.pdf
    """
    from fsspnet.files.text import write_whole
    from fsspnet.views.options import read_options
    from fsspnet.views.plot import check_drawable, draw, format_of, has_matplotlib

    given = {key: value for key, value in flags.items() if value not in (None, ())}
    table = {key: given.pop(key) for key in (*_TABLE_KEYS, "sizes") if key in given}
    _check_table_flags(table, run, n)
    if no_title and given.setdefault("title", ""):
        raise InputError("--title and --no-title contradict each other. Keep one.")
    options = read_options(given)
    if output and not output.parent.is_dir():
        raise InputError(f"--output: there is no folder {output.parent}.")
    if table and n is None:
        _plot_matrices(table, output, options)
        return
    file_format = format_of(output) if output else "png"
    if not output and not has_matplotlib() and not options.for_pictures_only():
        complain(f"Writing the page instead. {missing_extra('A PNG', 'plot')}")
        file_format = "html"
    with prints_to_stderr():
        with _naming_flags_of_run():
            result = _result_of(
                run, n, table, lambda plan: check_drawable(plan, file_format, options)
            )
        content = draw(result, file_format, options)
    if result.run_dir is None:
        from fsspnet.views.terminal import headline, outcome

        say([headline(result), outcome(result)])
    source = run or str(table.get("rules", "run"))
    name = result.run_dir.resolve().name if result.run_dir else Path(source).stem
    output = output or _unused_path(name, file_format, content)
    write_whole(output, content)
    say(f"wrote {output}")


def _check_table_flags(table: dict[str, object], run: str | None, n: str | None) -> None:
    if table and "rules" not in table:
        raise InputError(KeyName(next(iter(table))), ": applies only with --rules.")
    if table and run is not None:
        raise InputError(f"{run} and --rules each name something to draw. Keep one.")
    if "sizes" in table and n is not None:
        raise InputError("--sizes and -n ask for a table's matrices and for its run. Keep one.")


def _plot_matrices(table: dict[str, object], output: Path | None, options: "Options") -> None:
    from fsspnet.files.text import write_whole
    from fsspnet.views.rule_plot import draw_table, table_format_of

    scenario = scenario_from(None, {key: table.get(key) for key in _TABLE_KEYS})
    sizes = str(table["sizes"]) if "sizes" in table else None
    file_format = table_format_of(output, scenario) if output else "png"
    content = draw_table(scenario, sizes, file_format, options)
    output = output or _unused_path(f"{Path(str(table['rules'])).stem}-rules", "png", content)
    write_whole(output, content)
    say(f"wrote {output}")


@contextmanager
def _naming_flags_of_run() -> Iterator[None]:
    """Where a scenario's refusal advises flags that `plot` lacks, say which command has them."""
    try:
        yield
    except InputError as error:
        own = {flag for option in plot.params for flag in option.opts}
        of_run = {flag_for(key) for key in KEYS} - own
        named = re.findall(r"--[\w-]+", error.text(flag_for))
        if lacking := " or ".join(sorted(of_run.intersection(named))):
            advice = f" For {lacking}, make the run with `fsspnet run`, and then plot it."
            raise InputError(*error.args, advice) from error
        raise


def _result_of(
    run: str | None, n: str | None, table: dict[str, object], check: "PlanCheck"
) -> "Summary":
    """Return the run to draw: a saved one, or a fresh one, whose plan must pass `check`."""
    from fsspnet.runs.named import open_or_run, run_loaded, run_unkept

    if table:
        return run_loaded(scenario_from(None, {**table, "n": n, "history": False}), check)
    if n is None:
        return open_or_run(run, check)
    if run is None:
        raise InputError(f"-n: name the scenario to run, as in `fsspnet plot line -n {n}`.")
    return run_unkept(run, n, check)


def _unused_path(name: str, file_format: str, content: bytes) -> Path:
    """Return a name that overwrites nothing, except a file that holds this very picture."""
    path, numbers = Path(f"{name}.{file_format}"), count(2)
    while path.is_symlink() or (path.exists() and not _holds(path, content)):
        path = Path(f"{name}-{next(numbers)}.{file_format}")
    return path


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content
