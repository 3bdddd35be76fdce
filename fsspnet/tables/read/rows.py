"""A file's lines as comments and rows of fields."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, filterfalse, islice
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.tables.read.fields import Form, Row, Splitter
from fsspnet.tables.read.source import TableSource

_SAMPLE_LINES: Final = 1000
_MOST_ROUNDS: Final = 20
_WORD: Final = re.compile(r"[^\s,;]+")
_MARKER: Final = re.compile(r'"?(?:#|//|/\*|%|```|~~~)|([-=*_])\1{4,}$')
_SPREADSHEET_ERROR: Final = re.compile(r'(?m)^"?(#(?:N/A|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL)!))')
_FULL_WIDTH: Final = {ord(mark) + 0xFEE0: mark for mark in "()[],;:="}
_HASH_AS_BORDER: Final = re.compile(r"(?im)\b(?:border|wall|boundary) ?[:=] ?#(?:,|[ \t]*$)")


def read_rows(source: TableSource) -> list[Row]:
    if re.search("#[NDRV]", source.text) and (error := _SPREADSHEET_ERROR.search(source.text)):
        line = source.text.count("\n", 0, error.start()) + 1
        raise InputError(f"line {line}: starts with the spreadsheet's error {error[1]}.")
    written = _with_block_comments_marked(source.lines) if "/*" in source.text else source.lines
    lines = [
        (line, text if text.isascii() else text.translate(_FULL_WIDTH))
        for line, text in written
        if text.strip(",") and text.strip(";")
    ]
    marked = {line for line, text in lines if not text[0].isalnum() and _MARKER.match(text)}
    splitter = splitter_for(text for _, text in lines)
    rows = list(splitter.rows(lines))
    unmarked = (row.fields for row in rows if not (row.line in marked and _MARKER.match(row.text)))
    symbols = set(chain.from_iterable(fields for fields in unmarked if len(fields) >= 4))
    symbols.update((source.border or "").split(","))
    if re.search(r"[:=] ?#", source.text) and _HASH_AS_BORDER.search(source.text):
        symbols.add("#")
    _add_symbols_of_marked_rules(
        [row for row in rows if row.line in marked and _MARKER.match(row.text)], symbols
    )
    settled = []
    for row, (line, text) in zip(rows, lines, strict=True):
        if "#" in symbols and row.text != text:
            whole = splitter.row(line, text)
            row = whole if symbols.issuperset(whole.fields) else row
        if line in marked and not _is_rule(row, symbols):
            row = Row(line, text, [], Form.COMMENT)
        if row.fields or row.form is Form.COMMENT:
            settled.append(row)
    return settled


def splitter_for(lines: Iterable[str]) -> Splitter:
    return Splitter(list(islice(filterfalse(_MARKER.match, lines), _SAMPLE_LINES)))


def _with_block_comments_marked(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """A state whose name begins with /* opens no comment."""
    short = (_WORD.findall(text) for _, text in lines if "/*" in text and not _MARKER.match(text))
    states = {word for words in short if len(words) == 4 for word in words}
    inside = False
    for line, text in lines:
        yield line, f"// {text}" if inside else text
        if text.startswith("/*") and not inside:
            words = _WORD.findall(text)
            inside = words[0] not in states or len(words) not in (4, 5)
        inside = inside and "*/" not in text


def _add_symbols_of_marked_rules(marked: list[Row], symbols: set[str]) -> None:
    """A rule that begins like a comment may be all that names a symbol, and so reveal another."""
    pending = [row for row in marked if len(row.fields) == 4]
    for _ in range(_MOST_ROUNDS):
        known = len(symbols)
        if sum(_has_hash_as_a_state(row, symbols) for row in pending) > 1:
            symbols.add("#")
        for row in pending:
            if _is_rule(row, symbols):
                symbols.update(row.fields)
        if len(symbols) == known:
            return


def _has_hash_as_a_state(row: Row, symbols: set[str]) -> bool:
    """A rule that is commented out would have four symbols after the #, not three."""
    others = set(row.fields) - {"#", "%"}
    return "#" in row.fields and bool(others) and others <= symbols


def _is_rule(row: Row, symbols: set[str]) -> bool:
    """Whether what seems to start a comment is a symbol, such as # for the border."""
    if len(row.fields) < 4 or row.form is Form.UNREAD:
        return False
    first, *others = row.fields
    if row.form is Form.SPELT and re.match(r"#\d", row.text):
        return True
    strangers = [field for field in others if field not in symbols and field != first]
    if first not in symbols:
        return first == "%" and len(others) == 3 and not strangers
    if len(others) == 4 and not strangers:  # A rule that is commented out.
        return False
    return others[0] in symbols and sum(len(field) > 1 for field in strangers) <= 1
