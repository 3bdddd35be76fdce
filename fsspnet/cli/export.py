"""fsspnet export"""

import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fsspnet.cli.options import model_options, output_option, rules_option, scenario_from
from fsspnet.cli.output import complain, say, shell_line
from fsspnet.model.errors import InputError

if TYPE_CHECKING:
    from fsspnet.files.scenario import Scenario
    from fsspnet.plans.candidate import Candidate
    from fsspnet.tables.flatten import Flattened

_VERIFY = ["fsspnet", "verify", "--rules"]
_LAYOUTS = {".rule": "golly", ".tex": "latex"}


@click.command(short_help="Write an automaton as a rule table, for Golly, or in LaTeX.")
@click.argument("scenario", required=False)
@model_options
@rules_option
@click.option(
    "--format",
    "layout",
    type=click.Choice(["table", "words", "golly", "latex"], case_sensitive=False),
    help="What to write. Default: golly for a .rule file, latex for a .tex file, words for a "
    "table that sends words or a network other than the line, and otherwise table.",
)
@output_option("The file to write. Golly's start pattern goes beside it, as .rle.")
@click.option("-n", metavar="N", help="The length of Golly's start pattern. Default: 8.")
@click.option(
    "--sizes",
    metavar="LIST",
    help="Write only the rules that these sizes use. LaTeX marks a table's others as unused.",
)
def export(
    scenario: str | None, layout: str | None, output: Path, sizes: str | None, **flags: object
) -> None:
    """Write an automaton as a rule table, a Golly rule, or matrices in LaTeX.

    \b
      fsspnet export --format golly -o OneBit.rule -n 50
      fsspnet export --time "n^2" --sizes 2..40 -o squared.txt
      fsspnet export --rules halving -o halving.tex
      fsspnet export --topology ring --format words -o ring.txt
    """
    from fsspnet.files.text import write_whole
    from fsspnet.model.grid import LINE
    from fsspnet.model.network import Start
    from fsspnet.plans.choice import choose_candidate
    from fsspnet.plans.tables import word_table_in

    asked = scenario_from(scenario, flags)
    candidate = choose_candidate(asked)
    is_line = candidate.topology == LINE
    usual = "table" if is_line and word_table_in(asked) is None else "words"
    layout = layout or _LAYOUTS.get(output.suffix, usual)
    if layout != "words" and not is_line:
        raise InputError(
            f"only a line's automaton can be exported as {layout}, not the "
            f"{candidate.topology}'s. Try --format words."
        )
    is_golly_name = re.fullmatch(r"[\w-]+", output.stem, re.ASCII) and output.suffix == ".rule"
    if layout == "golly" and not is_golly_name:
        raise InputError("-o: Golly needs NAME.rule, with only letters, digits, - and _ in NAME.")

    source = asked.rules
    if source and output.exists() and output.samefile(source.path):
        raise InputError(f"-o: {output} is the table being read. Choose another name.")

    start = candidate.network(candidate.size).start
    claims = [] if start == Start.ONE else ["--start", start]
    if candidate.time.known:
        claims += ["--time", str(candidate.time)]
    if layout == "latex":
        states, files = _matrices(asked, candidate, sizes, output)
    elif layout == "words":
        states, files = _word_table(candidate, sizes, output, claims)
    else:
        states, files = _rule_list(candidate, sizes, output, claims, golly=layout == "golly")
    for path, texts in files.items():
        write_whole(path, (text + "\n" for text in texts))
    say(f"{states:,} states: wrote {' and '.join(map(str, files))}")
    say(f"check it: {shell_line([*_VERIFY, str(output), *claims])}")


def _matrices(
    asked: "Scenario", candidate: "Candidate", sizes: str | None, output: Path
) -> tuple[int, dict[Path, list[str]]]:
    """A file's table is written whole, since flattening would lose its unused rules."""
    from fsspnet.plans.matrices import chart_of_automaton, chart_of_table, is_plain_table
    from fsspnet.views.options import Options
    from fsspnet.views.rule_table import latex_of

    if is_plain_table(candidate):
        chart = chart_of_table(asked, candidate, sizes)
    else:
        chart = chart_of_automaton(_flattened(candidate, sizes), candidate, sizes)
    return len(chart.matrices.table.states), {output: latex_of(chart, Options()).splitlines()}


def _rule_list(
    candidate: "Candidate", sizes: str | None, output: Path, claims: list[str], golly: bool
) -> tuple[int, dict[Path, list[str]]]:
    from fsspnet.tables.write import rule_lists as writers

    flat, title = _flattened(candidate, sizes), _title(candidate, sizes, output, claims)
    if not golly:
        if sizes is None:
            flat.spell_out_rules()
        return len(flat.moves) - 1, {output: list(writers.plain_table(flat, title))}
    if None in flat.steps.values():
        complain("Warning: where this automaton has no rule, Golly will keep the cell as it is.")
    line = candidate.network(candidate.size)
    return len(flat.moves) - 1, {
        output: list(writers.golly_rule(flat, title, output.stem)),
        output.with_suffix(".rle"): list(writers.golly_pattern(line, output.stem)),
    }


def _word_table(
    candidate: "Candidate", sizes: str | None, output: Path, claims: list[str]
) -> tuple[int, dict[Path, list[str]]]:
    from fsspnet.design.tabulate import tabulate
    from fsspnet.tables.write.words import key_lines, word_table_lines

    table, labels = tabulate(candidate, sizes)
    lines = word_table_lines(table, _title(candidate, sizes, output, claims))
    return len(table.states), {output: [*lines, *key_lines(labels)]}


def _title(candidate: "Candidate", sizes: str | None, output: Path, claims: list[str]) -> str:
    """The file names itself without its folder, since it may be passed on."""
    scope = "" if sizes is None else f", for n = {sizes} only"
    check = shell_line([*_VERIFY, output.name, *claims])
    return f"Written by fsspnet: {candidate.title}{scope}. Check it with: {check}"


def _flattened(candidate: "Candidate", sizes: str | None) -> "Flattened":
    from fsspnet.model.errors import blame
    from fsspnet.plans.matrices import lines_of
    from fsspnet.tables.flatten import Flattened

    flat = Flattened(candidate.squad(candidate.network(candidate.size)))
    if sizes is None:
        flat.add_all_sizes()
    else:
        with blame("--sizes"):
            lines = lines_of(candidate, sizes)
        flat.add_sizes((line.n, candidate.budget(line)) for line in lines)
    return flat
