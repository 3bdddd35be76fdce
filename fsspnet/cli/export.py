"""`fsspnet export`, which writes an automaton as a table."""

from pathlib import Path

import click

from fsspnet.cli.options import MODEL_KEYS, key_option, key_options, output_option, scenario_from
from fsspnet.cli.output import say


@click.command(short_help="Write an automaton as a rule table, for Golly, or in LaTeX.")
@click.argument("scenario", required=False)
@key_options(*MODEL_KEYS)
@key_option("rules")
@click.option(
    "--format",
    "file_format",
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
    scenario: str | None, file_format: str | None, output: Path, sizes: str | None, **flags: object
) -> None:
    """Write an automaton as a rule table, a Golly rule, or matrices in LaTeX.

    \b
      fsspnet export --format golly -o OneBit.rule -n 50
      fsspnet export --time "n^2" --sizes 2..40 -o squared.txt
      fsspnet export --rules halving -o halving.tex
      fsspnet export --topology ring --format words -o ring.txt
    """
    from fsspnet.views.export import export_table

    written = export_table(scenario_from(scenario, flags), output, file_format, sizes)
    say(f"{written.states:,} states: wrote {' and '.join(map(str, written.files))}")
    say(f"check it: {written.check}")
