"""Refusing a file that is past a limit, in a fraction of the time that reading it would take.

The file's beginning shows its layout, and the rest is then counted piece by piece. The counts leave
out whatever is in doubt, and the readers refuse the tables that get through for that reason.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, groupby
from typing import Final, NamedTuple

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.tables.read import matrices, programs
from fsspnet.tables.read.columns import column_named
from fsspnet.tables.read.fields import Row
from fsspnet.tables.read.flat import is_flat, least_entries
from fsspnet.tables.read.matrices.bands import UNUSED, Band
from fsspnet.tables.read.rows import splitter_for
from fsspnet.tables.read.rule_pattern import SL1_RULES, RulePattern, pattern_of
from fsspnet.tables.read.source import TableSource
from fsspnet.tables.table import too_many_rules, too_many_states

_PIECE: Final = 150_000
"""In characters. The first piece holds two matrices of a table that is at the limit."""
_SAMPLE_LINES: Final = 300
_MATRIX_WORD: Final = re.compile(r"[^\s|,;&\\]+")
_GOLLY_VARIABLE: Final = re.compile(r"(?m)^var +(\w+) *=.*,")
_WILDCARD: Final = re.compile(r"(?im)^[# ]*wildcard *[:=] *([^\s'\"]+)$")


class _Run(NamedTuple):
    """Lines of rules with nothing between them."""

    lines: int
    with_wildcards: int
    symbols: set[str]


def refuse_if_too_large(text: str) -> None:
    if len(text) <= _PIECE:
        return
    most_lines = limits.RULES + limits.TABLE_STATES
    if text.count("\n") >= most_lines and _written_lines(text) > most_lines:
        raise InputError(f"has more lines than the limit of {limits.RULES:,} rules allows.")
    head = TableSource(text[:_PIECE].rpartition("\n")[0] or text[:_PIECE])
    is_program = ("[" in head.text or "{" in head.text) and programs.may_be_code(head)
    if "n_states" in head.text and text.count("@TABLE") <= 1 and "@TREE" not in text:
        _check_rules(text, pattern_of(_sample(head), one_a_line=True), _variables(text))
    elif not (is_program or "/*" in text or "@TREE" in text or "num_nodes" in head.text):
        _check_plain_text(text, head)


def _check_plain_text(text: str, head: TableSource) -> None:
    rows = _sample(head)
    if re.search(r"(?im)^sl1rule$", head.text):
        _check_rules(text, SL1_RULES, set() if "@" in text else {"?"})
    elif is_flat(rows) and len(text) <= limits.RULES:
        return
    elif band := matrices.first_band(head):
        _check_entries(text, partial(_matrix_entries, band, set(band.states) - UNUSED))
    elif is_flat(rows):
        _check_entries(text, least_entries)
    else:
        _check_rules(text, pattern_of(rows, one_a_line=False), _wildcards(text, rows))


def _sample(head: TableSource) -> list[Row]:
    lines = [(n, text) for n, text in head.lines if not text.startswith(("#", "//", "%"))]
    lines = lines[:_SAMPLE_LINES]
    try:
        rows = list(splitter_for(text for _, text in lines).rows(lines))
    except InputError:  # The reader says what is wrong.
        return []
    return [row for row in rows if row.fields]


def _pieces(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield text[start:end]
        start = end


def _total(text: str, count_in_line: Callable[[str], int]) -> int:
    """Counted no further than past the limit on rules."""
    total = 0
    for piece in _pieces(text):
        total += sum(count_in_line(line) * n for line, n in Counter(piece.split("\n")).items())
        if total > limits.RULES:
            break
    return total


def _written_lines(text: str) -> int:
    return sum(sum(map(bool, map(str.strip, piece.split("\n")))) for piece in _pieces(text))


def _check_entries(text: str, count_in_line: Callable[[str], int]) -> None:
    if len(text) > limits.RULES and _total(text, count_in_line) > limits.RULES:
        raise too_many_rules()


def _matrix_entries(band: Band, states: set[str], line: str) -> int:
    words = _MATRIX_WORD.findall(line)
    if words[-1:] == band.states[-1:] and words[-len(band.states) :] == band.states:  # A header.
        return 0
    labels = len(band.heads) * (2 if band.is_long else 1)
    return max(sum(map(states.__contains__, words)) - labels, 0)


def _variables(text: str) -> set[str]:
    return set(_GOLLY_VARIABLE.findall(text)) if "var" in text else set()


def _wildcards(text: str, rows: list[Row]) -> set[str]:
    """None if the file may list `?` as a state, or changes its wildcard on the way."""
    if mentions := text.lower().count("wildcard"):
        return set(_WILDCARD.findall(text[:_PIECE])) if mentions == 1 else set()
    return set() if rows and len(rows[0].fields) > 4 and "?" in rows[0].fields else {"?"}


def _check_rules(text: str, pattern: RulePattern | None, wildcards: set[str]) -> None:
    """States and wildcards are limited for each table, and any other line may start a new one."""
    if pattern is None:
        return
    rules, with_wildcards, states = 0, 0, set[str]()
    for piece in _pieces(text):
        for run in _runs(piece, pattern, wildcards):
            if run is None:
                with_wildcards, states = 0, set()
                continue
            rules += run.lines * pattern.rules_a_line
            with_wildcards += run.with_wildcards
            states |= run.symbols
            if rules > limits.RULES or with_wildcards > limits.RULES_WITH_VARIABLES:
                raise too_many_rules()
            if len(states) - len(wildcards & states) > limits.TABLE_STATES:
                raise too_many_states()


def _runs(piece: str, pattern: RulePattern, wildcards: set[str]) -> Iterator[_Run | None]:
    """Each run of rules, and None for whatever stands between them."""
    symbols = pattern.symbols_if_all_rules(piece)
    if symbols and wildcards.isdisjoint(symbols) and not any(map(_may_be_heading, symbols)):
        yield _Run(piece.count("\n"), 0, symbols)
        return
    lines = pattern.lines.findall(piece)
    others = set(filter(_may_be_heading, set(chain.from_iterable(lines))))
    for are_rules, group in groupby(lines, others.isdisjoint):
        run = list(group)
        with_wildcards = len(run) - sum(map(wildcards.isdisjoint, run))
        yield _Run(len(run), with_wildcards, set(chain.from_iterable(run))) if are_rules else None


def _may_be_heading(symbol: str) -> bool:
    """A header, a title or a declaration of four words has such a one among them."""
    is_word = len(symbol) > 3 and symbol.rstrip(":=").isalpha()
    is_ruler = not symbol.strip("-=:") and len(symbol) != 1  # Or empty, for any other line.
    return is_ruler or is_word or column_named(symbol) == "next"
