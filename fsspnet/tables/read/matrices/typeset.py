r"""Reading the LaTeX that fsspnet writes, which marks its matrices and so needs no guessing.

    % general: G
    \begin{RuleMatrix}{2}
    \State{0}{L} & \State{0}{L} & \State{1}{G} \\ \hline
    \State{1}{G} & \NoRule & \State{1}{G} \\
    \end{RuleMatrix}

In other people's matrices, `-` is an empty entry and `left` is a caption. Here both may be states.
"""

import re
from collections.abc import Iterator
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.tables.read.declarations import declarations_in, names_a_role
from fsspnet.tables.read.matrices.escapes import unescaped
from fsspnet.tables.read.source import STANDARD_ORDER, Order, StatedOrder, TableSource
from fsspnet.tables.read.transcript import Transcript
from fsspnet.tables.table import Declaration, Rule, Table

_BEGIN: Final = re.compile(r"(?m)^[ \t]*\\begin\{RuleMatrix\}\{\d+\}")
_END: Final = r"\end{RuleMatrix}"
_ORDER: Final[Order] = ("self", "left", "right")
_ROLE: Final = re.compile(r"% (general|quiescent|firing|(?:left |right )?border): (.+)")
_STATE: Final = re.compile(r"\\(?:State|Unused)\{\w*\}\{(.+)\}")
_NO_RULE: Final = re.compile(r"|\\NoRule|\\Implied\{\w*\}\{.+\}")


def read(source: TableSource) -> list[Transcript] | None:
    """Return the table's transcript, or None if the file has no RuleMatrix."""
    begins = list(_BEGIN.finditer(source.text)) if "RuleMatrix" in source.text else []
    if not begins:
        return None
    if source.order not in (None, _ORDER, STANDARD_ORDER):
        raise InputError("these matrices say what their axes are. Leave out --order.")
    table, owns = Table(), set[str]()
    ends = [*(begin.start() for begin in begins[1:]), len(source.text)]
    line, counted = 1, 0
    for begin, end in zip(begins, ends, strict=True):
        line, counted = line + source.text.count("\n", counted, begin.start()), begin.start()
        body, closed, _ = re.sub(r"(?<!\\)%.*", "", source.text[begin.end() : end]).partition(_END)
        rows = list(_rows(body, line))
        if not closed or not rows:
            raise InputError(f"line {line}: a matrix has rows, and ends with {_END}.")
        if (own := _add_matrix(table, rows)) in owns:
            raise InputError(f"line {line}: a second matrix for {own}.")
        owns.add(own)
    order = StatedOrder(_ORDER, source.text.count("\n", 0, begins[0].start()) + 1, sure=True)
    return [Transcript("matrices", table, order, list(_declarations(source, table)))]


def _rows(body: str, line: int) -> Iterator[tuple[int, list[str | None]]]:
    for row in body.replace(r"\hline", "").split("\\\\"):
        if row.strip():
            first = line + row[: -len(row.lstrip())].count("\n")
            yield first, [_symbol(cell.strip(), first) for cell in re.split(r"(?<!\\)&", row)]
        line += row.count("\n")


def _symbol(cell: str, line: int) -> str | None:
    """Return the cell's symbol, or None for no rule. Someone who edits it may type a bare state."""
    if _NO_RULE.fullmatch(cell):
        return None
    marked = _STATE.fullmatch(cell)
    if not (symbol := unescaped(marked[1] if marked else cell)):
        raise InputError(f"line {line}: {cell[:40]!r} is not one state, nor \\NoRule.")
    return symbol


def _add_matrix(table: Table, rows: list[tuple[int, list[str | None]]]) -> str:
    """Add the matrix's rules to the table, and return the state in its corner."""
    (line, header), *body = rows
    heads = [head for head in header if head]
    if len(heads) < len(header):
        raise InputError(f"line {line}: the corner and each column's head must be a state.")
    own, *rights = heads
    table.declare(*heads)
    for line, (left, *results) in body:
        if left is None or len(results) != len(rights):
            raise InputError(f"line {line}: a row has a state, and then {len(rights)} entries.")
        table.declare(left)
        for right, result in zip(rights, results, strict=True):
            if result is not None:
                table.add(Rule((left, own, right), result, line))
    return own


def _declarations(source: TableSource, table: Table) -> Iterator[Declaration]:
    """Yield what the comments declare. A guess counts only in a form such as `% wall: *`."""
    for line, text in source.lines:
        if role := _ROLE.fullmatch(text):
            symbol = role[2] if role[2] in table.symbols else unescaped(role[2]) or role[2]
            yield Declaration(role[1], symbol, line)
        elif text.startswith("%"):
            found = declarations_in(text.lstrip("% "), line, table.symbols, in_comment=True)
            is_role = names_a_role(text[1:])
            yield from (declaration for declaration in found if declaration.sure or is_role)
