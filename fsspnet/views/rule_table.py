"""What a table's matrices look like, whether drawn or typeset: their colours and their key."""

from collections.abc import Iterator

from fsspnet.model.errors import InputError, KeyName, suggest
from fsspnet.model.records import spans_text
from fsspnet.plans.matrices import RuleChart
from fsspnet.tables.matrices import Matrices
from fsspnet.tables.usage import Mark, MatrixEntry
from fsspnet.tables.write.latex import Captions, EntryPaint, latex_document
from fsspnet.views.colours import WALL, Legend, is_dark, lightness
from fsspnet.views.options import Options


def latex_of(chart: RuleChart, options: Options) -> str:
    paints, captions = paints_of(chart, options), captions_of(chart, options)
    lines = latex_document(chart.matrices, chart.usage, paints, captions)
    return "".join(f"{line}\n" for line in lines)


def paints_of(chart: RuleChart, options: Options) -> dict[str, EntryPaint]:
    """Return the colours of each symbol's entries. Refuse a colour for an unknown symbol."""
    fills = _colours(chart)
    if options.greyscale:
        fills = _greys(fills, chart.matrices)
    known = chart.matrices.special_symbols() | {symbol: symbol for symbol in fills}
    for name, colour in options.colours.items():
        if name not in known:
            mend = suggest(name, list(known), 40)
            raise InputError(KeyName("colours"), f": this table has no {name!r}. {mend}")
        fills[known[name]] = colour
    return {
        s: EntryPaint(fill, "#FFFFFF" if is_dark(fill) else "#000000") for s, fill in fills.items()
    }


def captions_of(chart: RuleChart, options: Options) -> Captions:
    """Return the captions. The caveats stay even with no legend, since the marks need them."""
    title = chart.title if options.title is None else options.title
    if not options.legend:
        return Captions(title, [], list(_caveats(chart)))
    return Captions(title, list(_key(chart)), [*_explanation(chart), *_caveats(chart)])


def _colours(chart: RuleChart) -> dict[str, str]:
    """Give the states their colours in the order in which a space-time diagram meets them."""
    matrices, legend = chart.matrices, Legend(chart.colours)
    special = {matrices.table.quiescent: "latent", matrices.table.firing: "firing"}
    fills = dict.fromkeys(matrices.table.mere_borders, WALL)
    for symbol in (*chart.usage.appeared, *matrices.symbols):
        if symbol in matrices.symbols and symbol not in fills:
            role = (special | chart.families).get(symbol, symbol)
            fills[symbol] = legend.colours[legend.number(role)]
    return fills


def _greys(fills: dict[str, str], matrices: Matrices) -> dict[str, str]:
    """Return evenly spaced greys in the order of the colours, all darker than an empty entry."""
    greys = dict.fromkeys(matrices.table.mere_borders, WALL)
    greys |= {matrices.table.quiescent: "#FFFFFF", matrices.table.firing: "#000000"}
    others = sorted((s for s in fills if s not in greys), key=lambda s: -lightness(fills[s]))
    for at, symbol in enumerate(others):
        level = 208 - 96 * at // max(len(others) - 1, 1)
        greys[symbol] = "#" + f"{level:02X}" * 3
    return greys


def _key(chart: RuleChart) -> Iterator[tuple[MatrixEntry, str]]:
    matrices, usage = chart.matrices, chart.usage
    special = matrices.special_symbols()
    yield from ((MatrixEntry(Mark.USED, symbol), role) for role, symbol in special.items())

    entries = [usage.entry(cells) for cells in matrices.neighbourhoods()]
    meanings = {
        Mark.USED: "rules used",
        Mark.UNUSED: "rules never used",
        Mark.IMPLIED: "no rule, but stays quiescent by definition",
        Mark.NO_RULE: "no rule",
    }
    for mark, meaning in meanings.items():
        if marked := [entry for entry in entries if entry.mark is mark]:
            sample = next((e for e in marked if e.result not in special.values()), marked[0])
            yield sample, f"{meaning}: {len(marked):,}"


def _explanation(chart: RuleChart) -> Iterator[str]:
    yield f"The sizes run were n = {spans_text(chart.sizes)}."
    yield (
        "Each matrix is for the state in its corner. The row is the left neighbour, the column "
        "the right neighbour, and the entry the next state."
    )


def _caveats(chart: RuleChart) -> Iterator[str]:
    yield from chart.remarks
    if failed := chart.usage.failed:
        yield f"The line does not synchronize at n = {spans_text(sorted(failed))}."
    if cut_short := chart.usage.cut_short:
        yield f"At n = {spans_text(sorted(cut_short))}, the run was stopped before any cell fired."
