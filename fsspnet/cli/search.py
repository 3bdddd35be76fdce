"""fsspnet search"""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fsspnet.cli.options import json_option, only_one_table, scenario_from, table_options
from fsspnet.cli.output import Status, complain, say, say_json, shell_line
from fsspnet.cli.ranks import ending_all_ranks_on_failure, on_every_rank, rank_and_size
from fsspnet.model.records import spans_text

if TYPE_CHECKING:
    from fsspnet.design.search.result import SearchResult
    from fsspnet.design.search.task import Search

_RANK_0_SECONDS = 2


@click.command(short_help="Look for a line's rule table with few states.")
@click.option(
    "--states",
    metavar="K",
    help="How many states, counting the quiescent and firing ones but not the border. "
    "Default: those of --rules.",
)
@click.option("--sizes", required=True, metavar="LIST", help="The lines' lengths, as in 2..9,12.")
@click.option("--time", metavar="TIME", help="When to fire, such as 3n. Default: minimal, 2n - 1.")
@click.option("--seconds", default="60", metavar="S", help="When to give up. Default: 60.")
@click.option(
    "--rules",
    multiple=True,
    callback=only_one_table,
    metavar="FILE",
    help="A partial table, whose rules are kept.",
)
@table_options
@click.option(
    "--method",
    default="auto",
    metavar="exhaustive|local",
    help="Use only this search. Default: the two take turns.",
)
@click.option("--seed", default="0", metavar="S", help="For the local search. Default: 0.")
@click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="K", help="Threads. Default: all cores."
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Where to write the table, or the best so far. Default: print it.",
)
@json_option
def search(
    states: str | None,
    sizes: str,
    seconds: str,
    method: str,
    seed: str,
    jobs: int | None,
    output: Path | None,
    as_json: bool,
    **flags: object,
) -> Status:
    """Look for a line's rule table with K states, or show that there is none.

    \b
      fsspnet search --states 4 --sizes 2..9
      fsspnet search --states 5 --sizes 2..14 -o five.txt
      fsspnet search --rules partial.txt --sizes 2..60 -o whole.txt

    Exit status: 0 found, 1 impossible or undecided. Ctrl-C keeps the best table so far.
    """
    from fsspnet.design.search.rounds import Ranks
    from fsspnet.design.search.task import Search
    from fsspnet.engines import cores
    from fsspnet.files.sizes import parse_sizes
    from fsspnet.model.errors import blame

    rank, ranks = rank_and_size()

    def prepare() -> "Search":
        with blame("--sizes"):
            listed = parse_sizes(sizes)
        scenario, path = scenario_from(None, flags), output if rank == 0 else None
        return Search(
            scenario, listed, path, states=states, seconds=seconds, seed=seed, method=method
        )

    with ending_all_ranks_on_failure(_RANK_0_SECONDS) if ranks > 1 else nullcontext():
        if ranks == 1:
            result = prepare().run(jobs or cores(), Ranks(), _show_best)
        else:
            from fsspnet.net.cluster.mpi import gather_all

            progress = _show_best if rank == 0 else None
            result = on_every_rank(prepare).run(jobs or 1, Ranks(rank, gather_all), progress)
        if rank == 0 and as_json:
            say_json(result.as_json())
        elif rank == 0:
            _report(result)
    if result.interrupted:
        return Status.INTERRUPTED
    return Status.OK if result.ok else Status.NOT_SYNCHRONIZED


def _show_best(sizes: list[int], seconds: float) -> None:
    complain(f"best so far: n = {spans_text(sizes)}, after {seconds:.1f} s")


def _report(result: "SearchResult") -> None:
    say(str(result).splitlines())
    if result.output:
        sizes = spans_text(result.passed).replace(" ", "")
        words = ["fsspnet", "verify", "--rules", result.output, "--sizes", sizes]
        say([f"wrote {result.output}", f"check it: {shell_line([*words, '--time', result.time])}"])
    elif result.table:
        say(["", *result.table.splitlines()])
