"""From a scenario to its table's matrices, with the entries that some sizes use."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from fsspnet.files.sizes import parse_sizes
from fsspnet.model import limits
from fsspnet.model.errors import InputError, KeyName, blame
from fsspnet.model.grid import LINE
from fsspnet.model.network import Network
from fsspnet.plans.candidate import Candidate
from fsspnet.tables.automaton import table_run_by
from fsspnet.tables.flatten import BORDER, FIRE, GENERAL, QUIESCENT, Flattened
from fsspnet.tables.matrices import Matrices, check_symbol_count, matrices_of
from fsspnet.tables.settled import SettledTable
from fsspnet.tables.table import Rule, Table
from fsspnet.tables.usage import Usage
from fsspnet.tables.words import WordTable
from fsspnet.tables.write.rule_lists import state_names

DEFAULT_SIZES = "2..100"


@dataclass(frozen=True)
class RuleChart:
    """All that is needed to draw or typeset a table's matrices."""

    title: str
    matrices: Matrices
    usage: Usage
    sizes: list[int]
    colours: dict[str, str]
    """The colours that the table's file gives, by role."""
    families: dict[str, str] = field(default_factory=dict)
    """Each state's role in pictures, where that is not its name."""
    remarks: list[str] = field(default_factory=list)


def is_plain_table(candidate: Candidate) -> bool:
    """Tell whether the cells of a line run a file's table, with nothing composed around it."""
    return candidate.topology == LINE and table_run_by(candidate.solution) is not None


def chart_of_table(candidate: Candidate, sizes: str | None) -> RuleChart:
    """Return the chart of the table as its file has it, even if it is mirrored to be run."""
    table = table_run_by(candidate.solution)
    if isinstance(candidate.table, WordTable):
        raise InputError(
            f"{candidate.table_path}: sends words, and matrices show a table whose cells read "
            "their neighbours' states. To draw a run of it, give a size n."
        )
    if candidate.topology != LINE or table is None:
        raise InputError("matrices show a table on the line. Leave out the topology and the bits.")
    matrices, mirrored = matrices_of(table), table.is_mirrored(candidate.solution.start)
    usage, run = _usage(matrices, candidate, sizes, mirrored)
    title = candidate.title.removesuffix(", mirrored")
    remarks = list(_remarks(table.rules, candidate, mirrored))
    return RuleChart(title, matrices, usage, run, candidate.colours, remarks=remarks)


def chart_of_automaton(flat: Flattened, candidate: Candidate, sizes: str | None) -> RuleChart:
    """Return the chart of an automaton that has been flattened for these sizes, or for all."""
    check_symbol_count(len(flat.moves))
    if sizes is None:
        flat.spell_out_rules()
    names, table = state_names(flat), Table()
    table.declare(*names)
    for cells, result in flat.rules.items():
        table.add(Rule(tuple(names[state] for state in cells), names[result], 0))
    general, rest, firing, border = (names[state] for state in (GENERAL, QUIESCENT, FIRE, BORDER))
    matrices = matrices_of(SettledTable(table, general, rest, firing, (border, border)))
    usage, run = _usage(matrices, candidate, sizes, mirrored=False)
    roles = (role for _, role in flat.labels_and_roles())
    families = dict(zip(names[1:], roles, strict=True))
    remarks = ["The table holds only the rules that these sizes use."] if sizes else []
    return RuleChart(candidate.title, matrices, usage, run, candidate.colours, families, remarks)


def lines_of(candidate: Candidate, sizes: str) -> list[Network]:
    """Return the networks of those sizes that the solution claims. Refuse too much work."""
    lines = map(candidate.network, parse_sizes(sizes))
    chosen = [line for line in lines if candidate.solution.works_at(line.n)]
    candidate.check_size(chosen[-1] if chosen else candidate.network(candidate.size))
    if sum(map(candidate.cell_ticks, chosen)) > limits.EXPORT_CELL_TICKS:
        raise InputError(f"that is over {limits.EXPORT_CELL_TICKS:,} cell-ticks. List fewer.")
    return chosen


def _usage(
    matrices: Matrices, candidate: Candidate, sizes: str | None, mirrored: bool
) -> tuple[Usage, list[int]]:
    usage = Usage(matrices)
    with blame(KeyName("sizes")):
        lines = lines_of(candidate, DEFAULT_SIZES if sizes is None else sizes)
        if not lines:
            raise InputError(f"this solution works for {candidate.solution.sizes()}.")
        for line in reversed(lines):  # States get their colours as they appear in a long line.
            generals = {line.n - 1 - cell if mirrored else cell for cell in line.generals}
            usage.run(line.n, generals, max(candidate.budget(line), 2 * line.n**2))
    return usage, [line.n for line in lines]


def _remarks(table: Table, candidate: Candidate, mirrored: bool) -> Iterator[str]:
    if candidate.start in ("one", "last"):
        if mirrored == (candidate.start == "one"):
            yield "The general stands at the right end."
    else:
        yield f"The lines were run with start {candidate.start}{', mirrored' if mirrored else ''}."
    if table.keeps_unmatched:
        yield "As in Golly, a cell that no transition matches keeps its state."
    if table.dimensions > 1:
        yield "The rule is shown for a line, with the border above and below."
