"""Reading a Golly rule: a .rule file, or a bare .table or .tree. docs/golly.md has the details.

    @RULE Pair
    # general: 2
    @TABLE
    n_states:4
    neighborhood:oneDimensional
    ...

This file finds the section that Golly would use, and `table_section.py` or `tree_section.py` reads
it. Either gives a `GollyRule` (`rule.py`), a table that matches neighbourhoods as Golly does.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.declarations import declared_in_comments
from fsspnet.tables.read.golly.rule import EMPTY, MOST_STATES, GollyRule, Lines
from fsspnet.tables.read.golly.table_section import read_table
from fsspnet.tables.read.golly.tree_section import read_tree
from fsspnet.tables.read.source import StatedOrder, TableSource
from fsspnet.tables.read.transcript import Transcript, from_comments
from fsspnet.tables.table import ROLES, Declaration

__all__ = ["MOST_STATES", "read"]

_READERS: Final[dict[str, Callable[[Lines], GollyRule]]] = {
    "@TABLE": read_table,
    "@TREE": read_tree,
}
_SETTINGS: Final = {
    "@TABLE": re.compile(r"(n_states|neighborhood|symmetries)\s*:\s*\+?\w", re.IGNORECASE),
    "@TREE": re.compile(r"(num_states|num_neighbors|num_nodes)\s*=\s*\+?\d"),
}
_ORDER: Final = ("self", "left", "right")


class _Section(NamedTuple):
    name: str
    """The heading in capitals, which is empty for what comes before the first one."""
    line: int
    lines: Lines


def read(source: TableSource) -> list[Transcript] | None:
    """Return the rule's transcript, or None if the file has no section or setting of Golly's."""
    folded = source.text.casefold()
    if not any(sign in folded for sign in ("@", "n_states", "neighborhood", "num_")):
        return None
    sections = _sections(source.lines)
    section = _rule_section(sections, source.text)
    if section is None:
        return None
    if source.order:
        raise InputError(
            "is a Golly rule, whose neighbourhood fixes the order of its inputs. Leave out --order."
        )
    rule = _READERS[section.name](section.lines)
    if not len(rule):
        raise InputError(f"holds no rules under {section.name} that change a cell.")
    for other in sections:
        if other.name == "@COLORS":
            rule.colours |= _colours(other.lines)
        elif other.name in _READERS and other.line != section.line:
            rule.warnings.append(
                f"The {other.name} on line {other.line} is not used: Golly reads only one."
            )
    presumed = []
    stated = declared_in_comments(source.text, frozenset())
    if source.border is None and all(stated[role].value != EMPTY for role in stated.keys() & ROLES):
        presumed.append(Declaration("border", EMPTY, 0, sure=False))
    declarations = from_comments(source, rule, presumed)
    return [
        Transcript(
            "golly", rule, StatedOrder(_ORDER, section.line, sure=True), declarations, presumed
        )
    ]


def _sections(lines: Lines) -> list[_Section]:
    """Return the file cut at its headings, without comments."""
    sections = [_Section("", 0, [])]
    for number, full in lines:
        text = full.partition("#")[0].strip()
        if text.startswith("@"):
            sections.append(_Section(text.split()[0].upper(), number, []))
        elif text:
            sections[-1].lines.append((number, text))
    return sections


def _rule_section(sections: list[_Section], text: str) -> _Section | None:
    """Return the @TABLE or @TREE that Golly would use, or None if the file is no Golly rule."""
    if headed := [section for section in sections if section.name in _READERS]:
        # Golly skips a heading that is not spelt exactly, so the exact ones go first.
        raw = text.split("\n")
        return min(headed, key=lambda section: raw[section.line - 1] != section.name)
    if name := _bare_kind(sections[0].lines):
        return sections[0]._replace(name=name)
    if any(section.name == "@RULE" for section in sections):
        raise InputError("is a Golly rule, but has neither a @TABLE nor a @TREE.")
    return None


def _bare_kind(lines: Lines) -> str | None:
    """Return the heading that a file without headings would have, or None if it is no rule.

    One setting alone may be a program's constant, unless it opens the file as `n_states:`.
    """
    for name, setting in _SETTINGS.items():
        if len({found[1] for _, text in lines if (found := setting.match(text))}) > 1:
            return name
    if lines and re.fullmatch(r"n_states\s*:\s*\d+", lines[0][1], re.IGNORECASE):
        return "@TABLE"
    return None


def _colours(lines: Lines) -> dict[str, str]:
    colours = {}
    for _, text in lines:
        with suppress(ValueError):  # Gradients and remarks are not one state's colour.
            state, *rgb = map(int, text.split()[:4])
            if len(rgb) == 3 and len(re.findall(r"\d+", text)) < 6:
                colours[str(state)] = f"#{bytes(rgb).hex()}"
    return colours
