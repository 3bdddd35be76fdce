"""Writing an automaton as a rule table, a table that sends words, a Golly rule or LaTeX."""

import logging
import re
from pathlib import Path
from typing import NamedTuple

from fsspnet.design.tabulate import tabulate
from fsspnet.files.keys import command_line
from fsspnet.files.scenario import Scenario
from fsspnet.files.text import write_whole
from fsspnet.model.errors import InputError, KeyName, blame
from fsspnet.model.grid import LINE
from fsspnet.model.network import Start
from fsspnet.plans.candidate import Candidate
from fsspnet.plans.choice import choose_candidate
from fsspnet.plans.matrices import chart_of_automaton, chart_of_table, is_plain_table, lines_of
from fsspnet.tables.flatten import Flattened
from fsspnet.tables.write import rule_lists as writers
from fsspnet.tables.write.words import key_lines, word_table_lines
from fsspnet.views.options import Options
from fsspnet.views.rule_table import latex_of

_FORMAT_OF_SUFFIX = {".rule": "golly", ".tex": "latex"}
_log = logging.getLogger(__name__)


class Exported(NamedTuple):
    """What `export` wrote."""

    states: int
    files: list[Path]
    check: str
    """The command that verifies the table."""


def export_table(
    scenario: Scenario, output: Path, file_format: str | None, sizes: str | None
) -> Exported:
    """Write the scenario's automaton, in the format named or else the one that suits it.

    With `sizes`, only the rules that those use are written.
    """

    candidate = choose_candidate(scenario)
    candidate.show_warnings()
    is_line = candidate.topology == LINE
    usual = "table" if is_line and candidate.layout != "words" else "words"
    file_format = file_format or _FORMAT_OF_SUFFIX.get(output.suffix, usual)
    if file_format != "words" and not is_line:
        raise InputError(
            f"only a line's automaton can be exported as {file_format}, not the "
            f"{candidate.topology}'s. Try --format words."
        )
    is_golly_name = re.fullmatch(r"[\w-]+", output.stem, re.ASCII) and output.suffix == ".rule"
    if file_format == "golly" and not is_golly_name:
        raise InputError(
            KeyName("output"),
            ": Golly needs NAME.rule, with only letters, digits, - and _ in NAME.",
        )

    source = candidate.table_path
    if source and source.exists() and output.exists() and output.samefile(source):
        raise InputError(
            KeyName("output"), f": {output} is the table being read. Choose another name."
        )

    start = candidate.network(candidate.size).start
    claims: dict[str, object] = {
        "start": None if start == Start.ONE else start,
        "time": candidate.time if candidate.time.known else None,
    }
    if file_format == "latex":
        states, files = _matrices(candidate, sizes, output)
    elif file_format == "words":
        states, files = _word_table(candidate, sizes, output, claims)
    else:
        states, files = _rule_list(candidate, sizes, output, claims, golly=file_format == "golly")
    for path, texts in files.items():
        write_whole(path, (text + "\n" for text in texts))
    return Exported(states, list(files), command_line("verify", rules=output, **claims))


def _matrices(
    candidate: Candidate, sizes: str | None, output: Path
) -> tuple[int, dict[Path, list[str]]]:
    """Return the states and the LaTeX. A file's table is kept whole, with its unused rules."""

    if is_plain_table(candidate):
        chart = chart_of_table(candidate, sizes)
    else:
        chart = chart_of_automaton(_flattened(candidate, sizes), candidate, sizes)
    return len(chart.matrices.table.states), {output: latex_of(chart, Options()).splitlines()}


def _rule_list(
    candidate: Candidate, sizes: str | None, output: Path, claims: dict[str, object], golly: bool
) -> tuple[int, dict[Path, list[str]]]:
    """Return the number of states, and the lines of a plain table or of Golly's two files."""
    flat, title = _flattened(candidate, sizes), _title(candidate, sizes, output, claims)
    if not golly:
        if sizes is None:
            flat.spell_out_rules()
        return len(flat.moves) - 1, {output: list(writers.plain_table(flat, title))}
    if None in flat.steps.values():
        _log.warning("where this automaton has no rule, Golly will keep the cell as it is.")
    line = candidate.network(candidate.size)
    return len(flat.moves) - 1, {
        output: list(writers.golly_rule(flat, title, output.stem)),
        output.with_suffix(".rle"): list(writers.golly_pattern(line, output.stem)),
    }


def _word_table(
    candidate: Candidate, sizes: str | None, output: Path, claims: dict[str, object]
) -> tuple[int, dict[Path, list[str]]]:
    """Return the number of states, and the lines of a table that sends words."""
    table, labels = tabulate(candidate, sizes)
    lines = word_table_lines(table, _title(candidate, sizes, output, claims))
    return len(table.states), {output: [*lines, *key_lines(labels)]}


def _title(candidate: Candidate, sizes: str | None, output: Path, claims: dict[str, object]) -> str:
    """Return the file's first comment. It leaves the folder out, since the file may move."""
    scope = "" if sizes is None else f", for n = {sizes} only"
    check = command_line("verify", rules=output.name, **claims)
    return f"Written by fsspnet: {candidate.title}{scope}. Check it with: {check}"


def _flattened(candidate: Candidate, sizes: str | None) -> Flattened:
    """Return the automaton as rules on three cells, for these sizes or else for all."""
    flat = Flattened(candidate.squad(candidate.network(candidate.size)))
    if sizes is None:
        flat.add_all_sizes()
    else:
        with blame(KeyName("sizes")):
            lines = lines_of(candidate, sizes)
        flat.add_sizes((line.n, candidate.budget(line)) for line in lines)
    return flat
