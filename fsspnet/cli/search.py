"""`fsspnet search`, which looks for a table with few states."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from fsspnet.cli.options import jobs_option, json_option, key_option, key_options, scenario_from
from fsspnet.cli.output import Status, complain, say, say_json
from fsspnet.cli.ranks import RANK_0_SECONDS, current_ranks
from fsspnet.files.keys import READING_KEYS, command_line
from fsspnet.model.records import spans_text

if TYPE_CHECKING:
    from fsspnet.design.search.result import SearchResult


@click.command(short_help="Look for a line's rule table with few states.")
@click.option(
    "--states",
    metavar="K",
    help="How many states, counting the quiescent and firing ones but not the border. "
    "Default: those of --rules.",
)
@click.option("--sizes", required=True, metavar="LIST", help="The lines' lengths, as in 2..9,12.")
@key_option("time", metavar="TIME", help="When to fire, such as 3n. Default: minimal, 2n - 1.")
@click.option("--seconds", default="60", metavar="S", help="When to give up. Default: 60.")
@key_option(
    "rules",
    help="A partial table, whose rules are kept.",
)
@key_options(*READING_KEYS)
@click.option(
    "--method",
    default="auto",
    metavar="exhaustive|local",
    help="Use only this search. Default: the two take turns.",
)
@click.option("--seed", default="0", metavar="S", help="For the local search. Default: 0.")
@jobs_option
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
    from fsspnet.design.search.task import search_table
    from fsspnet.runs.fingerprint import check_ranks_agree

    ranks = current_ranks()
    with ranks.ending_all_on_failure(RANK_0_SECONDS):
        scenario = ranks.together(lambda: scenario_from(None, flags))
        check_ranks_agree([scenario], ranks)
        result = search_table(
            scenario,
            sizes,
            output,
            jobs=jobs,
            ranks=ranks,
            progress=_show_best,
            states=states,
            seconds=seconds,
            seed=seed,
            method=method,
        )
        if ranks.rank == 0 and as_json:
            say_json(result.as_json())
        elif ranks.rank == 0:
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
        check = command_line("verify", rules=result.output, sizes=sizes, time=result.time)
        say([f"wrote {result.output}", f"check it: {check}"])
    elif result.table:
        say(["", *result.table.splitlines()])
