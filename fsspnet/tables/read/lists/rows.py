"""Cutting each line of a list into fields, whatever notation the file uses.

    * G Q A
    *,G,Q,A
    3. (*, G, Q) -> A
    d(*, G, Q) = A
    *GQ->A GQ*->Q

Almost any character may be a state's name, so one line cannot show what is punctuation. The
notation is therefore chosen once, from a sample of the file's lines.
"""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from itertools import chain, filterfalse, islice
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.cells import CellReader, as_typed, csv_cells, markup_of
from fsspnet.tables.read.source import TableSource
from fsspnet.tables.read.vocabulary import ARROW, ROLE_OF

_ARROW: Final = re.compile(ARROW)
_TRAILING_COMMENT: Final = re.compile(r"[\s,;](?:#|//|/\*)")
_FOUR_WORDS: Final = re.compile(r"(?:[^\s(),#/]++\s++){3}[^\s(),#/]++")
_MOST_REMEMBERED: Final = 20_000

_SAMPLE_LINES: Final = 1000
_RULE_NUMBER: Final = re.compile(r"[rR#]?\d+[.:)]?")
_MOST_ROUNDS: Final = 20
_WORD: Final = re.compile(r"[^\s,;]+")
_MARKER: Final = re.compile(r'"?(?:#|//|/\*|%|```|~~~)|([-=*_])\1{4,}$')
_SPREADSHEET_ERROR: Final = re.compile(r'(?m)^"?(#(?:N/A|NAME\?|(?:DIV/0|REF|VALUE|NUM|NULL)!))')
_FULL_WIDTH: Final = {ord(mark) + 0xFEE0: mark for mark in "()[],;:="}
_BORDER_WORDS: Final = "|".join(word for word, role in ROLE_OF.items() if role == "border")
_HASH_AS_BORDER: Final = re.compile(rf"(?im)\b(?:{_BORDER_WORDS}) ?[:=] ?#(?:,|[ \t]*$)")

_STATE: Final = rf"""'[^'\s]++'|"[^"\s]++"|(?:(?!{ARROW})[^\s,;()\[\]{{}}|:="])++"""
_GAP: Final = r"\s*+[,;]\s*+|\s++"
_GIVES: Final = rf"\s*+(?:{ARROW}|[=:|])\s*+"
_OPEN: Final = r"(?:[dfδ] |[^\W\d]\w*+)?[(\[{]{1,2}+\s*+"
_CLOSE: Final = r"\s*+[)\]}]"
_END: Final = r"(?=[\s,;|)\]}]|$)[)\]}]?(?P<end>[\s,;|]*+)"
_LABEL: Final = r"(?:(?i:rule\s*+|r|\#)?(?:[(\[]\d++[)\]]|\d++(?:[:)]|\.(?!\d)))[.:]?\s*+)?"
_INPUTS: Final = rf"(?P<a>{_STATE})(?P<gap>{_GAP})(?P<b>{_STATE})(?:{_GAP})(?P<c>{_STATE})"
_RESULT: Final = rf"(?P<d>{_STATE})"
_LETTER: Final = r"""[^\s,;"']"""
_TRIPLE: Final = rf"""["']?(?P<a>{_LETTER})(?P<b>{_LETTER})(?P<c>{_LETTER})["']?"""
_LETTER_RESULT: Final = rf"""["']?(?P<d>{_LETTER})["']?\.?"""

_MARKED: Final = [
    re.compile(_LABEL + rule + _END)
    for rule in (
        rf"{_OPEN}{_INPUTS}{_CLOSE}(?:{_GIVES}|{_GAP}|){_RESULT}",
        rf"{_OPEN}{_INPUTS}(?:{_GIVES}|{_GAP}){_RESULT}(?={_CLOSE})\s*+",
        rf"[<⟨](?P<a>[^,\s]++), ?(?P<b>[^,\s]++), ?(?P<c>[^,\s]{{1,40}}?)[>⟩]{_GIVES}{_RESULT}",
        rf"{_INPUTS}[,;]?{_GIVES}[,;]?{_RESULT}",
    )
]
_BARE: Final = re.compile(rf"{_LABEL}{_INPUTS}(?:{_GAP}){_RESULT}{_END}")
_PACKED: Final = [
    re.compile(_LABEL + rule + _END)
    for rule in (
        rf"{_OPEN}{_TRIPLE}{_CLOSE}(?:{_GIVES}|{_GAP}|){_LETTER_RESULT}",
        rf"{_TRIPLE}(?:{_GIVES}|{_GAP}|/){_LETTER_RESULT}",
        rf"^{_TRIPLE}{_LETTER_RESULT}$",
    )
]
_LEADING_NUMBER: Final = re.compile(r"(\d++)[\s,;]++")
_LONGEST_LINE: Final = 1_000_000


class Form(Enum):
    """How a line was cut into fields."""

    PLAIN = auto()
    SPELT = auto()
    """The line has rules in a notation such as `(a, b, c) -> d`, and the fields are the symbols."""
    UNREAD = auto()
    """The line is not in the notation of the file's rules."""
    COMMENT = auto()


class ListRow(NamedTuple):
    """One line of a list. Its text is without any comment that follows a rule."""

    line: int
    text: str
    fields: list[str]
    form: Form = Form.PLAIN


class _LineSplitter:
    """Splits each line in the way that suits most of a sample."""

    def __init__(self, sample: list[str]) -> None:
        sample = [text for text in map(_without_comment, sample) if text.strip(",;")]
        self._markup: CellReader | None = None
        self._packed = self._spelt = False
        self._delimiter = _delimiter(sample)
        self._any_names = _are_plain_rules([_without_arrow(self._plain(1, t)) for t in sample])
        if self._any_names:
            return
        self._markup = markup_of(sample)
        lines = [
            (self._joined(text), self._plain(1, text)) for text in sample if self._joined(text)
        ]
        for packed in (True, False):
            spelt = sum(_spelt_rules(text, packed) not in (None, fields) for text, fields in lines)
            if spelt and 2 * spelt >= len(lines):
                self._packed, self._spelt = packed, True
                break

    def rows(self, lines: Iterable[tuple[int, str]]) -> Iterator[ListRow]:
        """Yield a row for each line. A file's tables repeat lines, which are split only once."""
        known: dict[str, ListRow] = {}
        is_spaced = not (self._markup or self._delimiter or self._spelt)
        for line, text in lines:
            if row := known.get(text):
                yield ListRow(line, row.text, row.fields, row.form)
                continue
            if is_spaced and _FOUR_WORDS.fullmatch(text):
                row = ListRow(line, text, [*map(sys.intern, text.split())])
            else:
                row = self._before_comment(line, text)
            if len(known) < _MOST_REMEMBERED:
                known[text] = row
            yield row

    def _before_comment(self, line: int, text: str) -> ListRow:
        """Split the line up to its comment. A # is a symbol until the rule is complete."""
        if "#" in text or "/" in text:
            for marker, _ in zip(_TRAILING_COMMENT.finditer(text), range(4), strict=False):
                row = self.row(line, text[: marker.start()].strip())
                if len(row.fields) >= 4 or marker[0].endswith("//"):
                    return row
        return self.row(line, text)

    def row(self, line: int, text: str) -> ListRow:
        """Split the whole text, without looking for a comment at its end."""
        if self._markup and self._markup(text) is None:
            return ListRow(line, text, [], Form.COMMENT)
        written = self._plain(line, text)
        fields = _without_arrow(written)
        broken = not self._any_names and any(map(_is_broken_off, fields[:4]))
        if not (self._spelt or broken) and len(fields) == 4 and not fields[0].endswith(","):
            return ListRow(line, text, fields)
        spelt = _spelt_rules(self._joined(text), self._packed)
        if spelt and self._delimiter:
            spelt = list(map(as_typed, spelt))
        if spelt and spelt != written:
            return ListRow(line, text, spelt, Form.SPELT)
        unread = (self._spelt or broken) and not spelt
        return ListRow(line, text, fields, Form.UNREAD if unread else Form.PLAIN)

    def _joined(self, text: str) -> str:
        return " ".join(self._markup(text) or []).strip() if self._markup else text

    def _plain(self, line: int, text: str) -> list[str]:
        """Return the cells between the delimiters, without reading any notation in them."""
        if self._markup:
            cells = self._markup(text) or []
        elif self._delimiter and (self._delimiter != "\t" or "\t" in text):
            cells = csv_cells(line, text, self._delimiter)
        else:
            cells = text.split()
        while cells and not cells[-1]:
            cells.pop()
        return list(map(sys.intern, cells))


def _are_plain_rules(rows: list[list[str]]) -> bool:
    """Tell whether the same names stand in every column, so that punctuation is part of them."""
    rules = [fields for fields in rows if len(fields) == 4]
    states = {fields[1] for fields in rules}
    columns = zip(*rules, strict=True)
    return 2 * len(rules) > len(rows) and all(
        3 * sum(name in states for name in column) > len(rules) for column in columns
    )


def _is_broken_off(field: str) -> bool:
    """Tell whether the field is a piece of some notation, such as `(Q,`, and so no state's name."""
    return len(field) > 1 and field.count("(") != field.count(")")


def _without_arrow(fields: list[str]) -> list[str]:
    has_arrow = len(fields) in (5, 6) and _ARROW.fullmatch(fields[-2])
    return [*fields[:-2], fields[-1]] if has_arrow else fields


def _without_comment(text: str) -> str:
    return re.split(r"\s(?:#\s+[^\W\d]{2}|//|/\*)", text, maxsplit=1)[0].strip()


def _delimiter(sample: list[str]) -> str | None:
    """Return the CSV delimiter of the sample, or None if white space parts its fields."""
    for delimiter in ";,":
        if 2 * sum(line.count(delimiter) >= 3 for line in sample) > len(sample):
            return delimiter
    return "\t" if any("\t" in line and '"' in line for line in sample) else None


def read_rows(source: TableSource) -> list[ListRow]:
    """Return the file's lines, each as a comment or as a row of fields.

    A line that begins with `#` or `%` may be a rule, since these are popular borders. So every
    line is first split as if it were one, and the other lines' symbols then tell which it is.
    """
    lines = _written_lines(source)
    marked = {line for line, text in lines if not text[0].isalnum() and _MARKER.match(text)}
    sample = islice(filterfalse(_MARKER.match, (text for _, text in lines)), _SAMPLE_LINES)
    splitter = _LineSplitter(list(sample))
    rows = list(splitter.rows(lines))
    symbols = _symbols_of(rows, marked, source)
    settled = []
    for row, (line, text) in zip(rows, lines, strict=True):
        if "#" in symbols and row.text != text:  # What was cut off as a comment may be symbols.
            whole = splitter.row(line, text)
            row = whole if symbols.issuperset(whole.fields) else row
        if line in marked and not _is_rule(row, symbols):
            row = ListRow(line, text, [], Form.COMMENT)
        if row.fields or row.form is Form.COMMENT:
            settled.append(row)
    return settled


def _written_lines(source: TableSource) -> list[tuple[int, str]]:
    """Return the lines that hold more than separators, with their punctuation in ASCII."""
    if re.search("#[NDRV]", source.text) and (error := _SPREADSHEET_ERROR.search(source.text)):
        line = source.text.count("\n", 0, error.start()) + 1
        raise InputError(f"line {line}: starts with the spreadsheet's error {error[1]}.")
    written = _with_block_comments_marked(source.lines) if "/*" in source.text else source.lines
    return [
        (line, text if text.isascii() else text.translate(_FULL_WIDTH))
        for line, text in written
        if text.strip(",") and text.strip(";")
    ]


def _symbols_of(rows: list[ListRow], marked: set[int], source: TableSource) -> set[str]:
    """Return the symbols of the file's rules. The `marked` lines begin as comments do."""
    unmarked = (row.fields for row in rows if not (row.line in marked and _MARKER.match(row.text)))
    symbols = set(chain.from_iterable(fields for fields in unmarked if len(fields) >= 4))
    symbols.update((source.border or "").split(","))
    if re.search(r"[:=] ?#", source.text) and _HASH_AS_BORDER.search(source.text):
        symbols.add("#")
    _add_symbols_of_marked_rules(
        [row for row in rows if row.line in marked and _MARKER.match(row.text)], symbols
    )
    return symbols


def _with_block_comments_marked(lines: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Yield the lines, with `//` before those inside /* */. A state's name opens no comment."""
    short = (_WORD.findall(text) for _, text in lines if "/*" in text and not _MARKER.match(text))
    states = {word for words in short if len(words) == 4 for word in words}
    inside = False
    for line, text in lines:
        yield line, f"// {text}" if inside else text
        if text.startswith("/*") and not inside:
            words = _WORD.findall(text)
            inside = words[0] not in states or len(words) not in (4, 5)
        inside = inside and "*/" not in text


def _add_symbols_of_marked_rules(marked: list[ListRow], symbols: set[str]) -> None:
    """Add the symbols of the rules that begin like a comment.

    Such a rule may be the only one to name a symbol, which then shows another line to be a rule.
    """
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


def _has_hash_as_a_state(row: ListRow, symbols: set[str]) -> bool:
    """Tell whether the row is # and known symbols. A rule that is commented out is one longer."""
    others = set(row.fields) - {"#", "%"}
    return "#" in row.fields and bool(others) and others <= symbols


def _is_rule(row: ListRow, symbols: set[str]) -> bool:
    """Tell whether a line that seems a comment is a rule, whose first symbol is such as #."""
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


def are_numbered(rows: Sequence[ListRow]) -> bool:
    """Tell whether the rows have five fields for each rule, of which the first is its number."""
    if any(len(row.fields) % 5 for row in rows):
        return False
    numbers = [number for row in rows for number in row.fields[::5]]
    return len(set(numbers)) == len(numbers) > 1 and all(map(_RULE_NUMBER.fullmatch, numbers))


def _spelt_rules(text: str, packed: bool = False) -> list[str] | None:
    """Return four symbols for each rule on the line, or None if anything else stands on it.

    With `packed`, each state is one character, as in `*GQ->A`. A bare number in front is kept as a
    field, since only the whole file shows whether it numbers the rule.
    """
    patterns = _PACKED if packed else [*_MARKED, _BARE]
    if len(text) > _LONGEST_LINE:
        return None
    if (fields := _matched_rules(text, patterns)) or not (number := _LEADING_NUMBER.match(text)):
        return fields
    fields = _matched_rules(text[number.end() :], patterns)
    return fields and [number[1], *fields]


def _matched_rules(text: str, patterns: list[re.Pattern[str]]) -> list[str] | None:
    fields, at = list[str](), 0
    while at < len(text):
        rule = next(filter(None, (pattern.match(text, at) for pattern in patterns)), None)
        if rule is None:
            return None
        at = rule.end()
        if rule.re is _BARE and at < len(text) and rule["end"].strip() == rule["gap"].strip():
            return None  # Nothing shows where this rule ends.
        first, second, third, result = rule.group("a", "b", "c", "d")
        if rule.re is not _BARE and result[1:].endswith("."):
            result = result[:-1]
        fields += map(_unquoted, (first, second, third, result))
    return fields or None


def _unquoted(symbol: str) -> str:
    quoted = len(symbol) > 2 and symbol[0] == symbol[-1] and symbol[0] in "'\""
    return symbol[1:-1] if quoted else symbol
