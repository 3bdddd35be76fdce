"""Reading the tables in a C, C++, Java or Python program, in a piece of one, or in JSON.

    enum { Q, G, BORDER, FIRE };
    t[BORDER][G][Q] = G;
    int step(int left, int own, int right) { return t[left][own][right]; }

Nothing is run. A write that cannot be followed is refused, and a program that is not wholly
understood gets a warning: `doubts` has that rule. The text passes through these steps:

    tokens, statements   cut it up, and `values` reads its literals
    constants            finds what each name stands for
    writes               follows what is put into each variable; `documents` and `entries`
                         collect that in a `ProgramTable`, here called a draft, and `fillings`
                         finds what it holds where no rule is written
    doubts               checks each of the table's `mentions`, and the `flow` up to each write
    lookups, legends     find the order of the inputs, and the state at each index
    building             makes a `Table` of the draft
"""

import re
from collections.abc import Iterator
from typing import Final

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.tables.read.orders import order_in
from fsspnet.tables.read.programs.building import Builder
from fsspnet.tables.read.programs.constants import Names
from fsspnet.tables.read.programs.doubts import Audit
from fsspnet.tables.read.programs.entries import ProgramTable
from fsspnet.tables.read.programs.flow import Doubt, Flow
from fsspnet.tables.read.programs.legends import (
    check_numbering,
    coded_listings,
    commented_listings,
)
from fsspnet.tables.read.programs.lookups import LookUps
from fsspnet.tables.read.programs.mentions import Mentions
from fsspnet.tables.read.programs.statements import Statement, statements
from fsspnet.tables.read.programs.tokens import Code, Comment, has_signs_of_python, texts, tokenize
from fsspnet.tables.read.programs.writes import Writes
from fsspnet.tables.read.source import StatedOrder, TableSource, settle_order
from fsspnet.tables.read.transcript import Transcript, from_comments
from fsspnet.tables.table import too_many_rules

_MOST_WORK: Final = 2_000_000
_CODE: Final = re.compile(
    r"""[\w\]:>][ \t]*+=\s*+[\[{("'\w]|\]\s*+\{|\.(put|add|append)\(|return"""
)
_LITERAL: Final = re.compile(r"""[\[{(]\s*+[\[{("'/#]|[\[{]\s*+[-\w]++\s*+[,:]""")
_ONLY_IN_PROGRAMS: Final = re.compile(
    r"""(#include ?[<"]|def \w+\(|import [\w.]+(;|$| as )|from [\w.]+ import """
    r"""|(public )?class \w+.*[:{]$"""
    r"""|[^#/]*\w(\[\w*\]){3} ?= ?\{|\{\s*"\w+"\s*:)"""
)
_SIGNS_OF_CODE: Final = (*"=([{", "return", "#include", "import ", "class ")
"""The three patterns above cannot match a text that has none of these."""
_RUN_IT: Final = "To run the file and check its own function or mapping, give --rules FILE.py:NAME."
_PRINT_IT: Final = "To check the program's own table, have it print its rules, and give that list."
_MOST_LINES_NAMED: Final = 8


def read(source: TableSource) -> list[Transcript] | None:
    """Return a transcript of each table, or None if the file seems to be no program.

    A list in brackets may look like code, so errors are raised only for what surely is a program.
    """
    if not (source.layout or _may_be_code(source)):
        return None
    try:
        return _read_program(source)
    except InputError as error:
        if _may_be_python(source.text):
            raise InputError(f"{error} {_RUN_IT}") from error
        raise


def _read_program(source: TableSource) -> list[Transcript] | None:
    is_program = source.layout or _is_program(_uncommented(source))
    try:
        code = tokenize(source.text)
        program = statements(code)
        simple = [statement for statement in program if not statement.is_head]
        names = Names(simple)
        writes = Writes(simple, names)
    except InputError:
        if is_program or _is_long_literal(source.text):
            raise
        return None
    drafts = _likeliest(writes.drafts(), names)
    if not drafts and is_program:
        raise InputError(
            "looks like a program or JSON, but no table is written out in it: no array with three "
            "indices, no list or mapping of rules, and no assignments with constants."
        )
    return _transcripts(drafts, code, program, names, writes, source) if drafts else None


def _may_be_python(text: str) -> bool:
    """Tell whether the text is Python, or assigns to a name and has no line that ends as in C."""
    assigns = re.search(r"(?m)^\w[^=\n]{0,200}=", text)
    return has_signs_of_python(text) or bool(assigns and not re.search(r"(?m);[ \t]*+(/|$)", text))


def _may_be_code(source: TableSource) -> bool:
    if not any(sign in source.text for sign in _SIGNS_OF_CODE):
        return False
    lines = _uncommented(source)
    text = "\n".join(lines)
    return bool(_CODE.search(text) or _LITERAL.search(text)) or _is_program(lines)


def _uncommented(source: TableSource) -> list[str]:
    return [line for _, line in source.lines if not line.startswith(("# ", "//"))]


def _is_program(lines: list[str]) -> bool:
    return _is_literal(lines) or any(_ONLY_IN_PROGRAMS.match(line[:200]) for line in lines)


def _is_long_literal(text: str) -> bool:
    """Tell whether the text is one literal, long enough to be past the limit on tokens."""
    if len(text) <= limits.PROGRAM_TOKENS:
        return False
    is_one_line = text[0] in "[{" and "\n" not in text[: limits.PROGRAM_TOKENS]
    return is_one_line or bool(re.search(r"(?m)= *[\[{]$", text))


def _is_literal(lines: list[str]) -> bool:
    """Tell whether the first and last lines are lone brackets, which no list of rules has."""
    return len(lines) > 2 and lines[0] in ("{", "[") and lines[-1].rstrip(";") in ("}", "]")


def _transcripts(
    drafts: list[ProgramTable],
    code: Code,
    program: list[Statement],
    names: Names,
    writes: Writes,
    source: TableSource,
) -> list[Transcript]:
    mentions = Mentions(program)
    flow, known = Flow(program, mentions, code.is_python), LookUps(program, mentions, names)
    remarks = [*code.comments, *_titles(program)]
    listings = [*commented_listings(remarks), *coded_listings(names)]
    orders = [StatedOrder(said, line) for text, line in remarks if (said := order_in(text))]
    if len(drafts) * (len(mentions) + len(listings)) > _MOST_WORK:  # Each table consults them all.
        raise InputError(f"has too many tables for one program: {len(drafts):,}. Split the file.")
    transcripts, previous, rules = [], 0, 0
    for draft in drafts:
        audit = Audit(draft, writes.provenances[id(draft)], mentions, flow, known)
        check_numbering(remarks, names, max(draft.shape))
        last = max((entry.result.line for entry in draft.entries), default=draft.line)
        stated = [*filter(None, [draft.order]), *known.field_orders(draft)]
        stated += [StatedOrder(found.order, found.line) for found in audit.look_ups if found.order]
        stated += [order for order in orders if previous < order.line <= last]
        if all(entry.is_labelled for entry in draft.entries):
            order = settle_order(source)
        else:
            order = settle_order(source, stated or orders, shape=draft.shape)
        draft.defaults[:0] = audit.fallbacks(order.order)
        builder = Builder(draft, order.order, names)
        table, presumed = builder.table(listings, source.border)
        declarations = [*draft.declarations, *from_comments(source, table, presumed)]
        transcripts.append(Transcript("program", table, order, declarations, presumed))
        transcripts[-1].filled = builder.default
        if audit.doubts:
            transcripts[-1].warnings.append(_warning(audit.doubts, source.text))
        previous, rules = last, rules + len(table)
        if rules > limits.RULES:
            raise too_many_rules()
    return transcripts


def _warning(doubts: list[Doubt], text: str) -> str:
    """Return one warning that explains the first doubt, and gives the lines of the next few."""
    line, reason = doubts[0]
    others = sorted({doubt.line for doubt in doubts} - {line})[:_MOST_LINES_NAMED]
    also = f" (see also {', '.join(f'line {other}' for other in others)})" if others else ""
    return (
        f"line {line}: {reason}{also}. The verdict is about the table as written, and not about "
        f"the program. {_RUN_IT if _may_be_python(text) else _PRINT_IT}"
    )


def _titles(program: list[Statement]) -> Iterator[Comment]:
    """Yield the lines of plain words, such as a title above a piece of a program, as comments."""
    for tokens, within, is_head in program:
        is_title = not (within or is_head)
        if is_title and "=" not in texts(tokens) and not any(token.inside for token in tokens):
            yield Comment(" ".join(texts(tokens)), tokens[0].line)


def _likeliest(drafts: list[ProgramTable], names: Names) -> list[ProgramTable]:
    """Return the drafts that are plausible tables, or all of them if none is."""
    return [draft for draft in drafts if _is_plausible(draft, names)] or drafts


def _is_plausible(draft: ProgramTable, names: Names) -> bool:
    """Tell whether the draft gives few states and reads those it gives, as a palette does not."""
    columns = [{names.state(entry.keys[at]) for entry in draft.entries} for at in range(3)]
    results = {names.state(entry.result) for entry in draft.entries}
    inputs = set().union(*columns)
    if None in inputs or (draft.lengths and any(isinstance(state, str) for state in results)):
        return draft.form != "flat" or len(results) <= max(draft.shape) + 2 > 4
    numbers = [state for state in inputs if isinstance(state, int)]
    is_dense = not numbers or max(numbers) < 2 * len(inputs) + 10
    is_closed = 2 * len(results & inputs) >= len(results) > 1
    return is_dense and is_closed and bool(columns[0] & columns[2]) and len(draft.entries) > 8
