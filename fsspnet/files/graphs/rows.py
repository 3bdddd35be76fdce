"""Split the lines of an edge list into fields, at whatever separates them.

    "New York" Rome 3     New York,Rome,3     New York;Rome;3     New York -> Rome

One separator holds for the whole file, and `_separator` chooses it from the first lines. A mark
inside quotes, or inside a tuple such as (0, 1), separates nothing. So marks are sought in a
*masked* copy of the line, which is as long as the line and has letters in place of those parts.
"""

import csv
import re
from collections.abc import Iterator
from typing import Final, NamedTuple, TypeAlias

from fsspnet.files.graphs.builder import check_size
from fsspnet.model.errors import InputError

_NumberedLine: TypeAlias = tuple[int, str]

NUMBER: Final = re.compile(r"[-+]?(?:\d++(?:[.,]\d*+)*|\.\d++)(?:[eE][-+]?\d++)?|(?i:nan|inf)")
_QUOTED: Final = r""""(?>(?:[^"]++|"")*)"|(?<!\w)'[^']*+'(?!\w)|\u201c[^\u201c\u201d]*+\u201d"""
_TUPLE: Final = r"\([^()]*+\)"
_WORD: Final = re.compile(rf"(?:{_QUOTED}|{_TUPLE})(?!\S)|\S+")
_HIDDEN: Final = re.compile(rf"{_QUOTED}|{_TUPLE}")
_ARROW: Final = re.compile(r"(<-{1,2}>|-{1,2}>|<-{1,2}|(?<![^\s\w])---?|(?<=\s)-(?=\s)|[→←↔])")
_COMMENT: Final = re.compile(r"(?<=\s)(?:#(?!\d)|//|%\s).*")
_IGNORED: Final = re.compile(r'\s*(?:#|%|//|"# |```)|sep=.$')
_FIELD: Final = re.compile(r'(?<![^\n,;\t])"(?>(?:[^"]++|"")*)"(?![^\n,;\t])')
_MARKED: Final = re.compile("[\"'(\u201c,;>]|--")
_SEPARATORS: Final = "\t;,|"
_SAMPLE: Final = 1_000


class EdgeRow(NamedTuple):
    """The fields of one link or lone node, with the number of its line in the file."""

    line: int
    fields: list[str]
    arrow: str = ""
    """`->` or `--`, if the line says itself which way its link goes."""


def split_rows(content: str) -> tuple[list[EdgeRow], bool]:
    """Return the rows, and whether only spaces separate their fields."""
    lines = list(_lines(content))
    check_size(links=len(lines) // 2)  # Some may be lone nodes. The builder counts exactly.
    separator = _separator([line for _, line in lines[:_SAMPLE]])
    if separator == "->":
        rows = _arrow_rows(lines)
    elif separator == " ":
        rows = [EdgeRow(number, _words(number, line)) for number, line in lines]
    else:
        rows = [EdgeRow(number, _fields(number, line, separator)) for number, line in lines]
    return [row for row in rows if any(row.fields)], separator == " "


def _lines(content: str) -> Iterator[_NumberedLine]:
    """Yield each line that is neither blank nor a comment, with its number.

    A quoted field may run over several lines, which are then joined into one.
    """
    number = 1
    for line in _FIELD.sub(lambda field: field[0].replace("\n", "\r"), content).split("\n"):
        if line.strip(' \t,;"') and not _IGNORED.match(line):
            yield number, line.replace("\r", " ")
        number += 1 + line.count("\r")


def _masked(line: str) -> str:
    """Return the line with letters in place of quoted text and tuples, to hide their marks."""
    return _HIDDEN.sub(lambda match: "q" * len(match[0]), line)


def _bare(line: str) -> str:
    """Return the line without a closing comment, or the {attributes} that networkx writes."""
    if "{" in line and (attributes := re.search(r"\s\{['\"}]", line)):
        line = line[: attributes.start()]
    comment = _COMMENT.search(line) and _COMMENT.search(_masked(line))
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
    line = _bare(line).rstrip().removesuffix(";")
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
    line = _bare(line).rstrip(" ")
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


def _arrow_rows(lines: list[_NumberedLine]) -> list[EdgeRow]:
    """Return the rows of lines with arrows. A chain such as a -> b -> c gives one for each link."""
    chains = [(number, _chain(number, line)) for number, line in lines]
    starts = {name for _, parts in chains for name in parts[:-1:2]}
    rows = []
    # In `a -> b 3` the number is a weight, unless names are like `Room 3`.
    weighted = not any(re.search(r"\s\d+$", name) for name in starts) and any(
        _without_weight(parts[-1]) in starts - {parts[-1]} for _, parts in chains[:_SAMPLE]
    )
    for number, parts in chains:
        if len(parts) > 1 and (weighted or re.search("[,:\t]", _masked(parts[-1]))):
            parts[-1] = _without_weight(parts[-1])
        if any(re.search("[,;{}=]", _masked(name)) for name in parts[::2]):
            raise InputError(
                f"line {number}: write one node on each side of an arrow, and one link a line. "
                "A rule table needs --rules."
            )
        names = list(map(_unquoted, parts[::2]))
        if len(names) == 1:
            rows.append(EdgeRow(number, names))
        for left, arrow, right in zip(names, parts[1::2], names[1:], strict=False):
            forward, backward = arrow[-1] in ">→", arrow[0] in "<←"
            ends = [right, left] if backward and not forward else [left, right]
            rows.append(EdgeRow(number, ends, "--" if forward == backward else "->"))
    return rows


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
