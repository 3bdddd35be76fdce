"""Reading lists of rules and flat tables, of which a file may hold many.

    general: G
    left self right next
    * G Q A
    G Q * Q

`rows.py` cuts each line into fields, whatever its notation. `sections.py` tells the rules from the
headers, titles and declarations above them. This file then makes tables of the sections, or has
`flat.py` do so if they hold only next states.
"""

from collections.abc import Iterator
from operator import itemgetter

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.tables.read.declarations import heeded, settle
from fsspnet.tables.read.lists.flat import flat_tables
from fsspnet.tables.read.lists.rows import Form, ListRow, are_numbered, read_rows
from fsspnet.tables.read.lists.sections import Outline, Section
from fsspnet.tables.read.orders import Header
from fsspnet.tables.read.source import STANDARD_ORDER, StatedOrder, TableSource, settle_order
from fsspnet.tables.read.transcript import Transcript, make_rule
from fsspnet.tables.read.vocabulary import COLUMNS
from fsspnet.tables.table import ROLES, Declaration, Rule, Table, too_many_rules


def read(source: TableSource) -> list[Transcript]:
    """Return a transcript of each table. Raises InputError at a line that is not understood."""
    outline = Outline(read_rows(source), source)
    transcripts, total = list[Transcript](), 0
    for transcript in _transcripts(_with_footer_joined(outline.sections), source, outline.flat):
        transcripts.append(transcript)
        if (total := total + len(transcript.table)) > limits.RULES:
            raise too_many_rules()
    at_top = settle(transcripts[0].declarations) if transcripts else {}
    for transcript in transcripts:
        transcript.warnings += outline.warnings
        # What stands at the top of the file holds for each table that says nothing else.
        transcript.presumed += [
            declared
            for key, declared in at_top.items()
            if key == "start" or (key in ROLES and _names_symbols(declared.value, transcript.table))
        ]
    return transcripts


def _names_symbols(value: str, table: Table) -> bool:
    return value in table.symbols or all(part in table.symbols for part in value.split(","))


def _with_footer_joined(sections: list[Section]) -> list[Section]:
    """Return the sections, with whatever follows the last rule given to the rules above it."""
    *others, footer = sections
    if footer.rows or not others:
        return sections if footer.rows else []
    last = others[-1]
    last.declarations += footer.declarations
    if footer.header and last.header and footer.header.order != last.header.order:
        raise _two_orders(footer, last)
    if footer.header and not last.header:
        last.header, last.header_line = footer.header, footer.header_line
        last.declares_order = footer.declares_order
    return others


def _two_orders(section: Section, above: Section) -> InputError:
    return InputError(
        f"line {section.header_line}: gives another order than the rules from line "
        f"{above.rows[0].line} on have. State the order once, above the first rule."
    )


def _transcripts(sections: list[Section], source: TableSource, flat: bool) -> Iterator[Transcript]:
    """Yield the tables. A header and a wildcard hold until another is given."""
    header, current, wildcard = None, None, "?"
    order = unstated = settle_order(source)
    for at, section in enumerate(sections):
        was_stated, header = header is not None, section.header or header
        if section.header:
            line, sure = section.header_line, section.declares_order
            stated = StatedOrder(section.header.order, line, sure, in_text=True)
            order = settle_order(source, [stated])
        if flat:
            for table, roles in flat_tables(section.rows, order.order):
                yield Transcript("flat", table, order, section.declarations, roles)
            continue
        if named := heeded(settle(section.declarations).values(), source.unheeded).get("wildcard"):
            wildcard = named.value
        rules = _rules(section, header or Header((*order.order, "next")), wildcard)
        if not current or section.starts_table or _is_another(current.table, rules):
            if current:
                yield current
            current = Transcript("list", Table(line=section.line), order)
            current.table.declare(*section.states)
        elif not was_stated and order.order != unstated.order:
            raise _two_orders(section, sections[at - 1])
        current.table.extend(rules)
        current.declarations += section.declarations
        current.written += len(rules)
    if current:
        yield current


def _is_another(table: Table, rules: list[Rule]) -> bool:
    """Tell whether the rules begin a new table, by other states or by repeated neighbourhoods."""
    repeats = sum(table.has(rule.pattern) for rule in rules)
    terms = {term for rule in rules for term in rule.pattern}
    symbols = [term for term in terms if isinstance(term, str)]
    shared = sum(symbol in table.symbols for symbol in symbols)
    if 2 * shared < min(len(symbols), len(table.symbols)):
        return True
    return repeats > 1 and 4 * repeats >= min(len(rules), len(table))


def _rules(section: Section, header: Header, wildcard: str) -> list[Rule]:
    """Return the section's rules. A bare number above them is added to it as their count."""
    rows, states = section.rows, set(section.states)
    if rows[1:] and len(rows[0].fields) == 1 and rows[0].text.isdecimal():
        section.declarations.append(Declaration("rules", rows[0].text.lstrip("0"), rows[0].line))
        rows = rows[1:]
    columns = [column for column in header.columns if column]
    places = [columns.index(column) for column in COLUMNS]
    in_order, wildcards = itemgetter(*places), () if states else (wildcard,)
    rules = []
    for line, fields in _in_fours(rows, header):
        if states and (strangers := set(fields) - states):
            raise InputError(f"line {line}: the state {min(strangers)!r} was not declared above.")
        terms = in_order(fields)
        if wildcard in terms:
            rules.append(make_rule(terms[:3], terms[3], line, STANDARD_ORDER, wildcards))
        else:
            rules.append(Rule(terms[:3], terms[3], line))
        if len(rules) > limits.RULES:
            raise too_many_rules()
    return rules


def _count_up(rows: list[ListRow]) -> bool:
    """Tell whether the first field counts the rows, to more than could be the number of states."""
    counting = all(row.fields[0].lstrip("0") == str(at) for at, row in enumerate(rows, 1))
    return counting and len(rows) > 2 * len({name for row in rows for name in row.fields[1:]}) + 2


def _in_fours(rows: list[ListRow], header: Header) -> Iterator[tuple[int, list[str]]]:
    """Yield each rule's line and four symbols, without its number or any other column."""
    odd = [row for row in rows if len(row.fields) != 4]
    mostly_odd = 2 * len(odd) >= len(rows)
    numbered = mostly_odd and are_numbered([row for row in odd if not len(row.fields) % 5])
    if not odd and _count_up(rows):
        raise InputError(f"line {rows[0].line}: after its number, a rule has four symbols.")
    for row in rows:
        fields = _symbols_in(row, header, numbered, mostly_odd)
        if row.form is Form.UNREAD or not fields or len(fields) % 4 or not all(fields):
            raise InputError(
                f"line {row.line}: a rule is {', '.join(header.order)} and next, "
                f"not {row.text[:80]!r}."
            )
        for start in range(0, len(fields), 4):
            yield row.line, fields[start : start + 4]


def _symbols_in(row: ListRow, header: Header, numbered: bool, side_by_side: bool) -> list[str]:
    """Return the fields that belong to the row's rules, or none if its width does not fit."""
    fields, width = row.fields, len(row.fields)
    if row.form is Form.SPELT and width % 4 == 0:
        return fields
    if len(header.columns) > 4:
        used = [at for at, column in enumerate(header.columns) if column]
        return [fields[at] for at in used] if used[-1] < width <= len(header.columns) else []
    if numbered:
        return [] if width % 5 else [field for at, field in enumerate(fields) if at % 5]
    if width == 4:
        return fields
    return list(filter(None, fields)) if side_by_side else []  # An empty column may part them.
