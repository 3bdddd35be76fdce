"""Telling a list's rules from the headers, titles and declarations between them.

A symbol of the table stands in several rules, and a word of a heading does not. So the symbols that
rows share are counted first, and a row made of them is a rule. Any other row must be recognized as
a heading, or it is left among the rules and refused there.

Two headings have no words. One gives the four roles and the general's cell:

    G Q F * 0

The other lists the states, and then the roles' places in that list:

    Q G A F *
    1 0 3 4 1 1 0
"""

import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, filterfalse
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.tables.read.declarations import comment_text, declarations_in, names_a_role
from fsspnet.tables.read.lists.flat import is_flat, is_numbers
from fsspnet.tables.read.lists.rows import Form, ListRow
from fsspnet.tables.read.orders import Header, header_in, header_of, incomplete_header
from fsspnet.tables.read.source import TableSource
from fsspnet.tables.read.vocabulary import ARROW, column_named, declares_order
from fsspnet.tables.table import ROLES, Declaration

_NUMBERED_TITLE: Final = re.compile(
    r"(?i)[\s=*-]{0,20}(?:table|solution|rule ?set|automaton|candidate) ?(?:no\.? ?|#)?\d+\b"
)
_ABOUT_SORTING: Final = re.compile(r"(?i)\b(?:by|sorted|ordered|grouped)\b")
_MOST_TITLE_LINES: Final = 100

_POSITIONS: Final = re.compile(r"-?\d+(,-?\d+)*|\.\.\.")
_STARTS: Final = {"0": "one", "...": "one", "-1": "last", "0,-1": "ends", "-1,0": "ends"}
_TITLE_WORD: Final = re.compile(
    r"(?i)\b(?:tables?|solutions?|rules?|transitions?|automaton|firing|squad|fssp|time|algorithm"
    r"|by|of|the|for|from|my|(?:19|20)\d\d|\w+[ -]states?)\b"
)
_SENTENCE: Final = re.compile(r"[^\W\da-z][^\s,;]{2,}(?: [^\s,;]+)*? [a-z]{3,}(?: [^\s,;]+)*")
_UNSUPPORTED: Final = re.compile(
    r"(?i)(?:symmetr|mirror|reflect|radius|neighbou?rhood|dimension|periodic|boundar|border"
    r"|general|quiescent|initial|start|default|otherwise)\w*(?:\s*[:=]|\s+\S+$|$)"
)


@dataclass
class Section:
    """A run of rules, with what stands above it."""

    line: int
    declarations: list[Declaration] = field(default_factory=list)
    header: Header | None = None
    header_line: int = 0
    declares_order: bool = False
    """Whether the header is a declaration, and was not guessed from prose."""
    states: list[str] = field(default_factory=list)
    """The states, if the file lists them."""
    starts_table: bool = False
    """If this is False, the section may carry on the table above, as after a page break."""
    rows: list[ListRow] = field(default_factory=list)


class Outline:
    """The sections of a file. No line but a comment or a title is passed over."""

    def __init__(self, rows: list[ListRow], source: TableSource) -> None:
        self._source = source
        self.warnings: list[str] = []
        self._data = [row for row in rows if row.form is not Form.COMMENT]
        distinct = {tuple(row.fields) for row in self._data if _may_be_rules(row)}
        self._headers = headers = _headers_among(distinct)
        self._uses = Counter(chain.from_iterable(map(set, distinct - headers)))
        self._shared = {symbol for symbol, uses in self._uses.items() if uses > 1}
        self.flat = (
            source.layout == "flat" if source.layout else not headers and is_flat(self._data)
        )
        self.sections = [Section(rows[0].line if rows else 1)]
        self._above_long_rows = {at for at, row in enumerate(self._data, -1) if len(row.fields) > 4}
        """A row above one of five or more fields may list the states, and so be no rule."""
        self._has_declared_order = False
        self._titles = 0  # How many title lines the last section has.
        self._at = self._taken = 0  # In `_data`: this row, and the first that no heading took.
        for row in rows:
            if row.form is Form.COMMENT:
                self._read_comment(row)
                continue
            if self._at >= self._taken:
                self._read_row(row)
            self._at += 1

    @cached_property
    def _digits(self) -> set[str]:
        """The symbols of flat tables that are not written as rows of many fields."""
        return set().union(*(row.fields[-1] for row in self._data if is_numbers(row)))

    def _read_row(self, row: ListRow) -> None:
        if self._is_plain_rule(row):
            self.sections[-1].rows.append(row)
        elif not self._read_heading(row):
            self.sections[-1].rows.append(self._checked(row))

    def _is_plain_rule(self, row: ListRow) -> bool:
        """Tell quickly whether the row is a rule. Most rules pass, and no heading does."""
        if self.flat or len(row.fields) != 4 or row.form is Form.UNREAD:
            return False
        if self._headers and tuple(row.fields) in self._headers:
            return False
        return self._at not in self._above_long_rows and self._shared.issuperset(row.fields)

    def _checked(self, row: ListRow) -> ListRow:
        """Return the row, marked unread if a field such as `(Q,` or `->` shows a broken rule."""
        if self.flat or len(row.fields) != 4:
            return row
        for name in set(row.fields) - self._shared:
            if name.strip("()[]{},;:.") in self._shared or re.search(ARROW, name):
                return row._replace(form=Form.UNREAD)
        return row

    def _heading(self, line: int) -> Section:
        """Return the section to which a heading belongs, which is a new one after any rule."""
        if self.sections[-1].rows:
            self.sections.append(Section(line))
            self._titles = 0
        return self.sections[-1]

    def _read_comment(self, row: ListRow) -> None:
        text = comment_text(row.text)
        if text.startswith("State "):  # The key of an exported table quotes any text.
            return
        if _NUMBERED_TITLE.match(text):
            self._heading(row.line)
        symbols = self._uses or (self._digits if self.flat and names_a_role(text) else ())
        if found := declarations_in(text, row.line, symbols, in_comment=True):
            self._heading(row.line).declarations += found
        if header := header_in(text, row.line, self._uses, strict=self._source.guesses_order):
            self._take_worded_header(header, row)

    def _read_heading(self, row: ListRow) -> bool:
        """Take the row if it is a header, a declaration or a title, and tell whether it was."""
        if self.flat and is_numbers(row):
            return False
        if not self.flat and self._read_roles(row):
            return True
        named = _named(row.fields)
        if named == 4 and (header := header_of(row.fields)):
            return self._read_header(header, row)
        if _may_be_rules(row) and self._shared.issuperset(row.fields[-4:]):
            return False
        if found := declarations_in(row.text, row.line, self._uses, in_comment=False):
            self._heading(row.line).declarations += found
            return True
        strangers = [name for name in row.fields if name not in self._shared]
        if len(strangers) > 1 and (header := self._worded_header(row)):
            self._take_worded_header(header, row)
            return True
        if named >= 3 and _named([name for name in strangers if len(name) > 1]) >= 2:
            return self._read_title_with_columns(row)
        return self._read_title(row)

    def _read_title_with_columns(self, row: ListRow) -> bool:
        """Take a title such as `Sorted by state, left, right`, and refuse any other such row."""
        if self.sections[-1].rows or not _ABOUT_SORTING.search(row.text):
            raise incomplete_header(row.line)
        if self._source.order is None:
            self.warnings.append(
                f"line {row.line}: is taken for a title. If it names the columns, give --order."
            )
        return True

    def _worded_header(self, row: ListRow) -> Header | None:
        header = header_of(row.text.split("\t"))
        header = header or header_in(row.text, row.line, self._shared, strict=True)
        if header and len(header.names) == 3 and len(row.fields) == 4 and ":" not in row.text:
            raise incomplete_header(row.line)
        return header

    def _read_roles(self, row: ListRow) -> bool:
        """Take the row if it is one of the two headings without words, and tell whether it was."""
        first = self.sections[0]
        if first.rows and not first.starts_table:
            return False
        rows = self._data[self._at : self._at + 3]
        if found := _indexed_roles(rows):
            self._heading(row.line).states = row.fields
            self._taken = self._at + 2
        elif not (found := _roles_line(rows)):
            return False
        section = self._heading(row.line)
        section.declarations += found
        section.starts_table = True
        return True

    def _read_header(self, header: Header, row: ListRow) -> bool:
        """Take the header and return True, unless it is a rule of states called L, C, R and N."""
        first = not self.sections[0].rows and not self.sections[0].header
        if header.could_be_rule(self._uses):
            if first:
                self.warnings.append(
                    f"line {row.line}: {' '.join(header.names)} is read as a rule, since these "
                    "are all states. If it is a header, write left, self, right and next in full."
                )
            return False
        mostly_states = sum(name in self._uses for name in header.names) == 3
        if mostly_states and not first and not self.sections[0].header:
            return False
        self._set_header(header, row.line, sure=True)
        return True

    def _take_worded_header(self, header: Header, row: ListRow) -> None:
        """Take a header from a comment or a title, unless it is prose that something overrules."""
        if declares_order(row.text):
            self._set_header(header, row.line, sure=True)
        elif not self._has_declared_order and (
            self._source.guesses_order or header.order == self._source.order
        ):
            self._set_header(header, row.line, sure=False)

    def _set_header(self, header: Header, line: int, *, sure: bool) -> None:
        section = self._heading(line)
        if section.header and section.declares_order == sure:
            if section.header.order != header.order:
                raise InputError(
                    f"line {line}: gives the order {','.join(header.order)}, but line "
                    f"{section.header_line} says {','.join(section.header.order)}. "
                    "Keep one of the two."
                )
            if len(header.names) < 4 or len(header.columns) < len(section.header.columns):
                return  # The earlier header says more.
        section.header, section.header_line, section.declares_order = header, line, sure
        self._has_declared_order |= sure

    def _read_title(self, row: ListRow) -> bool:
        if _NUMBERED_TITLE.match(row.text):
            self._heading(row.line)
            return True
        if len(self._data) < 2 or self._titles >= _MOST_TITLE_LINES:
            return False
        if self.sections[-1].rows and not (len(row.fields) < 4 and self._header_follows()):
            return False
        if not _is_title(row, self._shared or self._uses, self._source.order is not None):
            return False
        self._heading(row.line)
        self._titles += 1
        return True

    def _header_follows(self) -> bool:
        return any(header_of(later.fields) for later in self._data[self._at + 1 : self._at + 2])


def _headers_among(rows: set[tuple[str, ...]]) -> set[tuple[str, ...]]:
    nexts = {name for name in set(chain.from_iterable(rows)) if column_named(name) == "next"}
    likely = filterfalse(nexts.isdisjoint, rows)
    return {fields for fields in likely if _named(fields) == 4 and header_of(fields)}


def _may_be_rules(row: ListRow) -> bool:
    return len(row.fields) >= 4 and row.form is not Form.UNREAD


def _named(fields: list[str] | tuple[str, ...]) -> int:
    """Count how many of the four columns these fields name."""
    return len(set(map(column_named, fields[:100])) - {None})


def _roles_line(rows: list[ListRow]) -> list[Declaration]:
    """Return what the first row declares if it is like `G Q F * 0`, and else nothing."""
    line, _, fields, _ = rows[0]
    numbered_rules = len(rows) > 1 and len(rows[1].fields) == 5
    if len(fields) != 5 or len(set(fields[:4])) != 4 or numbered_rules:
        return []
    if not _POSITIONS.fullmatch(fields[4]) or _TITLE_WORD.search(" ".join(fields)):
        return []
    return _declared(fields[:4], fields[4], line)


def _indexed_roles(rows: list[ListRow]) -> list[Declaration]:
    """Return what the second row declares if the first lists the states, and else nothing.

    It has the four roles' indices, and may add the neighbours on each side and the general's cell.
    """
    names = rows[0].fields
    if len(rows) < 2 or (len(rows[1].fields) <= 4 and len(names) <= 5):
        return []
    line, _, fields, _ = rows[1]
    if len(rows) > 2 and len(names) == len(fields) == len(rows[2].fields):
        return []
    indices, rest = fields[:4], fields[4:]
    valid = set(map(str, range(len(names))))
    if len(set(names)) < len(names) or len(set(indices)) < 4 or not valid.issuperset(indices):
        return []
    if len(rows) > 2 and not set(names).issuperset(rows[2].fields[:4]) and not rest:
        return []
    if len(rest) > 3 or (len(rest) > 1 and rest[:2] != ["1", "1"]):
        raise InputError(
            f"line {line}: after the four indices come 1 1 0, for one neighbour on each side and "
            f"a general in cell 0, not {' '.join(rest)[:40]}."
        )
    position = rest[-1] if len(rest) in (1, 3) else "0"
    return _declared([names[int(index)] for index in indices], position, line)


def _declared(symbols: list[str], position: str, line: int) -> list[Declaration]:
    if position not in _STARTS:
        raise InputError(
            f"line {line}: puts a general in cell {position[:40]}. It can stand in the first cell "
            "(0), the last (-1), or both (0,-1)."
        )
    roles = [Declaration(role, symbol, line) for role, symbol in zip(ROLES, symbols, strict=True)]
    return [*roles, Declaration("start", _STARTS[position], line)]


def _is_title(row: ListRow, states: Container[str], order_given: bool) -> bool:
    """Tell whether the row is a title, which may be passed over, and cannot be a damaged rule.

    Raises InputError if it seems to be a header or a declaration that is not known.
    """
    text = row.text.strip(' \t",;')
    words = re.findall(r"[^\s,;:=|&()\[\]\"]+", re.sub(ARROW, " ", text))
    strangers = [word for word in words if word not in states and not _is_packed(word, states)]
    worded = any(len(word) > 2 and not word.isdecimal() for word in strangers)
    if all(map(str.isdecimal, words)) or 2 * len(strangers) < len(words):
        return False
    titled = bool(_TITLE_WORD.search(text))
    if _UNSUPPORTED.match(text) or (worded and not titled and _sets_state(words, states)):
        raise InputError(
            f"line {row.line}: the declaration {text[:60]!r} is not understood. If it says "
            "nothing about the rules, put # before it."
        )
    prose = titled or (len(text) < 500 and bool(_SENTENCE.fullmatch(text)))
    if len(strangers) < len(words) and not (worded and (prose or len(words) < 3)):
        return False
    if not order_given and _may_be_header(row, words, prose):
        raise InputError(
            f"line {row.line}: {text[:60]!r} is no rule, and no header that is known. Name the "
            "columns left, self, right and next, or give --order. Before a title, put #."
        )
    return True


def _sets_state(words: list[str], states: Container[str]) -> bool:
    """Tell whether the words are like `blank Q`, and so may declare something about a state."""
    return len(words) == 2 and words[1] in states and not words[1].isdecimal()


def _may_be_header(row: ListRow, words: list[str], is_prose: bool) -> bool:
    """Tell whether a line that is no rule is cut into columns, names some, or has four words."""
    columns = {column_named(word) for word in words[:100] if len(word) > 2} - {None, "self"}
    cells = [cell for cell in row.fields if cell]
    separated = len(cells) >= 4 and cells != row.text.split()
    return separated or len(columns) > 1 or (len(words) == 4 and not is_prose)


def _is_packed(word: str, states: Container[str]) -> bool:
    """Tell whether the word may be several states of one character each."""
    return not word.isdecimal() and len(word) <= 5 and all(letter in states for letter in word)
