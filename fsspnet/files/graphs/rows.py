"""Split the lines of a text into fields, at whatever separates them.

    "New York" Rome 3     New York,Rome,3     New York;Rome;3     New York -> Rome

One separator holds for the whole file, and `_separator` chooses it from the first lines. A mark
inside quotes, or inside a tuple such as (0, 1), separates nothing. So marks are sought in a
*masked* copy of the line, which is as long as the line and has letters in place of those parts.
"""

import csv
import logging
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Final, NamedTuple, TypeAlias

from fsspnet.model.errors import InputError

_NumberedLine: TypeAlias = tuple[int, str]

NUMBER: Final = re.compile(r"[-+]?(?:\d++(?:[.,]\d*+)*|\.\d++)(?:[eE][-+]?\d++)?|(?i:nan|inf)")
_QUOTED: Final = r""""(?>(?:[^"]++|"")*)"|(?<!\w)'[^']*+'(?!\w)|\u201c[^\u201c\u201d]*+\u201d"""
_TUPLE: Final = r"\([^()]*+\)"
_WORD: Final = re.compile(rf"(?:{_QUOTED}|{_TUPLE})(?!\S)|\S+")
_HIDDEN: Final = re.compile(rf"{_QUOTED}|{_TUPLE}")
_ARROW: Final = re.compile(r"(<-{1,2}>|-{1,2}>|<-{1,2}|(?<![^\s\w])---?|(?<=\s)-(?=\s)|[→←↔])")
_COMMENT: Final = re.compile(r"(?<=\s)(?:#(?!\d)|//|%\s).*")
_SPACED_COMMENT: Final = re.compile(r"(?<=\s)(?:#+(?!\S)|//|%\s).*")
_IGNORED: Final = re.compile(r'\s*(?:#|%|//|"# |```)|sep=.$|[ |:+]*+---[ |:+-]*+$')
_FIELD: Final = re.compile(r'(?<![^\n,;\t])"(?>(?:[^"]++|"")*)"(?![^\n,;\t])')
_MARKED: Final = re.compile("[\"'(\u201c,;>]|--")
_SEPARATORS: Final = "\t;,|"
_SAMPLE: Final = 1_000
_log = logging.getLogger(__name__)


class EdgeRow(NamedTuple):
    """The fields of one link or lone node, with the number of its line in the file."""

    line: int
    fields: list[str]
    arrow: str = ""
    """`->` or `--`, if the line says itself which way its link goes."""


class RowText:
    """A text whose lines are rows of fields. It is split only when its rows are asked for."""

    def __init__(self, content: str) -> None:
        self.content = content
        self.sample = list(islice(self.lines(), _SAMPLE))
        lines = [line for _, line in self.sample]
        separator = _separator(lines)
        self._has_commas_in_names = separator == "," and _has_commas_in_names(lines)
        self._separator = " " if self._has_commas_in_names else separator
        self.is_spaced = self._separator == " "
        """Whether only spaces separate the fields."""
        in_names = self._separator in _SEPARATORS and _has_hashes_in_names(lines, separator)
        self._comment = _SPACED_COMMENT if in_names else _COMMENT

    def lines(self) -> Iterator[_NumberedLine]:
        """Yield each line that is not blank, a comment or a table's rule, with its number.

        A quoted field may run over several lines, which are then joined into one.
        """
        number, content = 1, self.content
        if '"' in content:
            content = _FIELD.sub(lambda field: field[0].replace("\n", "\r"), content)
        for match in re.finditer("(?m)^.*", content):
            line = match[0]
            if line.strip(' \t,;"') and not _IGNORED.match(line):
                yield number, line.replace("\r", " ")
            number += 1 + line.count("\r")

    def count_pairs(self, most: int) -> int:
        """Count the lines that plainly begin with two fields, up to `most`, without splitting."""
        pairs = re.finditer(rf"\n[\w.]++{re.escape(self._separator)}\w", self.content)
        return sum(1 for _ in islice(pairs, most))

    def bare(self, line: str) -> str:
        """Return the line without a closing comment, or the {attributes} that networkx writes."""
        return _bare(line, self._comment)

    def split(self) -> Iterator[EdgeRow]:
        """Yield the rows one by one, and keep none."""
        if self._separator == "->":
            yield from _arrow_rows(self.lines(), self.sample)
            return
        for number, line in self.lines():
            if not self.is_spaced:
                fields = _fields(number, self.bare(line), self._separator)
            elif self._has_commas_in_names:
                fields = self.bare(line).split()
            else:
                fields = _words(number, self.bare(line))
            if any(fields):
                yield EdgeRow(number, fields)

    @cached_property
    def rows(self) -> list[EdgeRow]:
        return list(self.split())

    @cached_property
    def table(self) -> list[list[str]]:
        """The fields of each row."""
        return [row.fields for row in self.rows]

    @cached_property
    def comments(self) -> list[_NumberedLine]:
        """The first lines that are comments, with their numbers."""
        found, number, counted = [], 1, 0
        for match in islice(re.finditer(r"(?m)^[ \t]*+(?:#|%|//).*", self.content), _SAMPLE):
            number += self.content.count("\n", counted, match.start())
            counted = match.start()
            found.append((number, match[0].strip()))
        return found


def split_names(names: str, *, at_commas: bool) -> list[str]:
    """Split a list of names at its commas or at its spaces, and take off their quotes."""
    pattern = rf"(?:{_QUOTED}|{_TUPLE}|[^,])++" if at_commas else _WORD
    return list(filter(None, map(_unquoted, re.findall(pattern, names))))


def _masked(line: str) -> str:
    """Return the line with letters in place of quoted text and tuples, to hide their marks."""
    return _HIDDEN.sub(lambda match: "q" * len(match[0]), line)


def _bare(line: str, comments: re.Pattern[str] = _COMMENT) -> str:
    if "{" in line and (attributes := re.search(r"[\s,;|]\{['\"}]", line)):
        line = line[: attributes.start()]
    comment = comments.search(line) and comments.search(_masked(line))
    return line[: comment.start()] if comment else line


def _separator(sample: list[str]) -> str:
    """Return what separates the fields of these lines: a mark, "->" for any arrow, or a space.

    Of the lines that could have several fields, at least half must have the mark, and more than
    half an arrow.
    """
    masked = [_masked(_bare(line)).strip(" ").removesuffix(";") for line in sample]
    several = [line for line in masked if re.search(r"[\s,;|]", line) or _ARROW.search(line)]
    counts = {mark: sum(mark in line.strip("\t") for line in several) for mark in _SEPARATORS}
    tabbed = [line.strip() for line in several if "\t" in line]
    # A tab after another separator only aligns the columns.
    counts["\t"] -= sum(bool(re.search(r"[,;|]\t", line)) for line in tabbed)
    if len(tabbed) < len(several) and not any(re.search(r"\S +\S", line) for line in tabbed):
        counts["\t"] = 0  # Tabs and spaces are mixed, and mean the same.
    # The comma in `a b 1,5` is a decimal one.
    counts[","] -= sum(bool(re.fullmatch(r"[^\s,]+ +[^\s,]+ +-?\d+,\d+", line)) for line in several)
    arrows = sum(bool(_ARROW.search(re.split("[,;|]", line)[0])) for line in several)
    best = max(counts, key=counts.__getitem__)
    if 2 * arrows > len(several) and (arrows > counts[best] or not _has_dashed_names(several)):
        return "->"
    return best if counts[best] and 2 * counts[best] >= len(several) else " "


def _has_commas_in_names(lines: list[str]) -> bool:
    """Tell whether spaces separate names that hold commas, as in `Leeds,UK York,UK 3`.

    They do if they give even rows, which end in a weight or, unlike those that commas give, have
    a name in both columns.
    """
    bare = list(map(_bare, lines))
    spaced, at_commas = [line.split() for line in bare], [line.split(",") for line in bare]
    widths = set(map(len, spaced))
    if widths not in ({2}, {3}) or any(re.search(r'"|\s,|,\s|,$', line) for line in bare):
        return False
    if _share_a_name(at_commas):
        return False
    return _share_a_name(spaced) or all(
        "," in row[0] and "," in row[1] and len(row) == 3 and NUMBER.fullmatch(row[2])
        for row in spaced
    )


def _share_a_name(table: list[list[str]]) -> bool:
    return not {row[0] for row in table if row}.isdisjoint(row[1] for row in table if row[1:])


def _has_hashes_in_names(lines: list[str], separator: str) -> bool:
    """Tell whether the # in a field such as `Gate #A` is part of the name, and begins no comment.

    It is, unless what stands before it is a whole field elsewhere, which gets a warning.
    """
    fields = {field.strip() for line in lines for field in _masked(line).split(separator)[:2]}
    for field in sorted(fields):
        if (match := re.match(r"(.*?\S)\s+#[^\s\d#]", field)) and match[1] in fields:
            _log.warning(f"in {field!r}, # begins a comment. If it is a name, put it in quotes.")
            return False
    return True


def _has_dashed_names(lines: list[str]) -> bool:
    """Tell whether a dash is part of a name and not a link, as in `Paris - Nord,Lille`.

    Were it a link, the last field would be a weight or would have an arrow itself.
    """
    ends = (re.split("[\t,;|]", line.strip())[-1].strip() for line in lines if ">" not in line)
    return any(not NUMBER.fullmatch(end) and not re.match("[-<]|.*--", end) for end in ends)


def _unquoted(field: str) -> str:
    field = field.strip()
    if field[:1] in "\"'\u201c" and re.fullmatch(_QUOTED, field):
        return field[1:-1].replace('""', '"').strip()
    return field


def _words(number: int, line: str) -> list[str]:
    """Split a line at spaces. Raise `InputError` if its nodes hold another separator."""
    line = line.rstrip().removesuffix(";")
    if not _MARKED.search(line):
        return line.split()
    words = _WORD.findall(line)
    for word in words[:2]:
        if re.search('^"|[,;]|->|^--$', _masked(word)):
            raise InputError(
                f"line {number}: {line.strip()[:60]!r} is not written like the other lines. "
                "Use one separator throughout, and quotes round names that contain any."
            )
    return list(map(_unquoted, words))


def _fields(number: int, line: str, separator: str) -> list[str]:
    """Split a line at `separator`, by the rules of CSV if it has double quotes."""
    line = line.rstrip(" ")
    if separator != ";":
        line = line.removesuffix(";")
    if '"' not in line:
        fields = _cut(line, separator)
    else:
        try:
            tidy = re.sub(rf'(?<=") +(?={re.escape(separator)})', "", line)
            fields = next(
                csv.reader([tidy], delimiter=separator, skipinitialspace=True, strict=True)
            )
        except csv.Error as error:
            raise InputError(
                f"line {number}: is not valid CSV ({error}). Check its quotes."
            ) from error
    fields = list(map(_unquoted, fields))
    if separator == "\t" and "\t\t" in line.strip("\t") and not fields[1]:  # Tabs only align.
        return list(filter(None, fields))
    return fields


def _cut(line: str, separator: str) -> list[str]:
    """Split a line at each separator, except those in single quotes or a tuple such as (0, 1)."""
    if not line.lstrip().startswith(("(", "'")):
        return line.split(separator)
    fields, start = [], 0
    for piece in _masked(line).split(separator):
        fields.append(line[start : start + len(piece)])
        start += len(piece) + 1
    return fields


def _arrow_rows(lines: Iterator[_NumberedLine], sample: list[_NumberedLine]) -> Iterator[EdgeRow]:
    """Yield the rows of lines with arrows. A chain such as a -> b -> c gives one for each link."""
    chains = [_chain(number, line) for number, line in sample]
    starts = {name for parts in chains for name in parts[:-1:2]}
    # In `a -> b 3` the number is a weight, unless names are like `Room 3`.
    weighted = not any(re.search(r"\s\d+$", name) for name in starts) and any(
        parts[-1] != (name := _without_weight(parts[-1])) and name in starts for parts in chains
    )
    for number, line in lines:
        parts = _chain(number, line)
        if len(parts) > 1 and (weighted or re.search("[,:\t]", _masked(parts[-1]))):
            parts[-1] = _without_weight(parts[-1])
        if any(re.search("[,;{}=]", _masked(name)) for name in parts[::2]):
            raise InputError(
                f"line {number}: write one node on each side of an arrow, and one link a line. "
                "A rule table needs --rules."
            )
        names = list(map(_unquoted, parts[::2]))
        if len(names) == 1:
            yield EdgeRow(number, names)
        for left, arrow, right in zip(names, parts[1::2], names[1:], strict=False):
            forward, backward = arrow[-1] in ">→", arrow[0] in "<←"
            ends = [right, left] if backward and not forward else [left, right]
            yield EdgeRow(number, ends, "--" if forward == backward else "->")


def _chain(number: int, line: str) -> list[str]:
    """Split a line into names and arrows in turn, leaving out closing [attributes]."""
    line = re.sub(r"\s\[[^][]*\]$", "", _bare(line).strip().removesuffix(";"))
    parts, start = [], 0
    for piece in _ARROW.split(_masked(line)):
        parts.append(line[start : start + len(piece)].strip())
        start += len(piece)
    if not all(parts):
        raise InputError(f"line {number}: an arrow needs a node on each side.")
    return parts


def _without_weight(name: str) -> str:
    weight = re.search(r"(?:\s|,|:\s)[-+]?[\d.]++$", name)
    return name[: weight.start()].rstrip(" \t,:") if weight else name
