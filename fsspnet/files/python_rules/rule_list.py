"""Writing tabulated rules as a plain list, which leaves its reader nothing to guess."""

from collections.abc import Iterator
from contextlib import suppress

from fsspnet.files.python_rules.tabulation import Tabulation
from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.tables.read.layouts import read_tables
from fsspnet.tables.read.source import STANDARD_ORDER, TableSource
from fsspnet.tables.table import RIGHT_BORDER
from fsspnet.tables.write.rule_lists import one_line


def rule_list(table: Tabulation) -> str:
    """Return the table's text. Raise InputError unless a saved run would read the same from it."""
    rules, name = table.named_rules(), table.lookup.name
    roles = {role: given.spelling for role, given in table.meaning.roles.items()}
    if RIGHT_BORDER in roles:
        roles["border"] += f",{roles.pop(RIGHT_BORDER)}"
    places = [STANDARD_ORDER.index(column) for column in table.lookup.order]
    lines = [
        *(f"# {role}: {symbol}" for role, symbol in roles.items()),
        " ".join([*table.lookup.order, "next"]),
        *sorted(" ".join([*(cells[at] for at in places), to]) for cells, to in rules.items()),
        *sorted(f"# {one_line(remark):.300}" for remark in _remarks(table)),
    ]
    text = "".join(f"{line}\n" for line in lines)
    if len(text.encode(errors="replace")) > limits.FILE_BYTES:
        raise InputError(f"the table of {name} is over the limit of {limits.FILE_BYTES >> 20} MiB.")
    with suppress(InputError):
        found = read_tables(TableSource(text, border=roles.get("border"), layout="list"))
        if [{rule.pattern: rule.result for rule in one} for one in found] == [rules]:
            return text
    raise InputError(
        f"a table cannot hold the names of the states of {name}: "
        f"{sorted(table.names.values())!r:.200}. Use letters and digits, or give each role by a "
        "constant of the file, as in --border BORDER."
    )


def _remarks(table: Tabulation) -> Iterator[str]:
    """Yield what each renamed state is, and why each missing rule is missing.

    Each begins with `State`, so the reader takes nothing in it for a declaration.
    """
    for symbol, name in table.names.items():
        if name != str(symbol):
            yield f"State {name} is {symbol!r}."
    for cells, reason in table.reasons.items():
        left, own, right = (table.names[cell] for cell in cells)
        yield f"State {own} has no rule for ({left}, {own}, {right}): {table.lookup.name} {reason}."
