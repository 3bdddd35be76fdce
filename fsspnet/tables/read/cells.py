r"""Cutting CSV, Markdown and LaTeX into cells, for lists of rules and for matrices.

    *,G,Q,A
    | `*` | G | Q | **A** |
    $\ast$ & \texttt{G} & Q & A \\ \hline

A list is cut line by line, by `csv_cells` or by the function that `markup_of` chooses. Matrices are
cut by `grid_of`, which also keeps each cell's place, since entries may be blank.

The two strip different amounts of markup: a list calls a state `\alpha` where a matrix calls it
`alpha`. Flags and saved runs use those names, so both must stay.
"""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import Final, NamedTuple, TypeAlias

from fsspnet.model.errors import InputError
from fsspnet.tables.read.vocabulary import ARROW

CellReader: TypeAlias = Callable[[str], list[str] | None]
"""It returns a line's cells, or None if the line is no row of a table."""

_AMPERSAND: Final = re.compile(r"(?<!\\)&")
_SPREADSHEET_NUMBER: Final = re.compile(r"\d{1,9}([.,]\d+)?(E[+-]\d\d?)?", re.IGNORECASE)

# Lists
_LIST_RULER: Final = re.compile(r"(?=.*[|+])(?=.*(?:--|==|:-))[\s|+:=-]+")
_LIST_EMPHASIS: Final = re.compile(r"(`|\*\*|\$)(.+)\1")
_LATEX_RULING: Final = re.compile(
    r"\\(?:hline|(?:top|mid|bottom)rule|cline\{[\d-]*\}|begin\{\w+\*?\}\S*|end\{\w+\*?\})"
    r"|\\\\(?:\[\w+\])?|(?<!\\)%.*|(?<!\\)\$|\\[()]|\\(?:left|right)\b|\\[,;!]"
)
_LATEX_FONT: Final = re.compile(
    r"\\(?:text[a-z]{0,2}|math[a-z]{2,3}|emph)\{([^{}]*)\}|\{\\[a-z]{2} ([^{}]*)\}"
)
_LATEX_SYMBOLS: Final = {
    r"\\(?:to|mapsto|(?:[lL]ongr|[rR])ightarrow)\b": "→",
    r"\\(?:ast|star)\b": "*",
    r"\\delta\b": "δ",
    r"\\q?quad\b": " ",
    r"_\{(\w+)\}": r"_\1",
    r"\\([#$%&_*])": r"\1",
}

# Matrices
_BARS: Final = "|\u2502\u2503\u2551"
_RULER: Final = re.compile(r"[-=+|:_\s\u2500-\u257f]+")
_STROKE: Final = re.compile(r"[-=_]{3}|[-=][+:]|[+:][-=]|[\u2500\u2501\u2550]|^\|?(-+\|)+-*$")
_WORD: Final = re.compile(rf"[^\s{_BARS}]+")
_EMPHASIS: Final = re.compile(r"(\*\*|__|`|\*|_)(.+)\1")
_MOST_CELLS: Final = 5_000
"""No row of matrices has so many, and cutting all of a long flat table would take gigabytes."""
_ARGUMENT: Final = r"\s*\{(?:[^{}]|\{[^{}]{0,200}\}){0,200}+\}"
_OPTIONS: Final = r"(?:\[[^\]\n]{0,40}\])?"
_ROW_END: Final = re.compile(
    rf"\\\\\*?(?:\[[-\d.]+\w\w\])?|\\tabularnewline|\\cr\b|\n[ \t]*+(?=\n)"
    rf"|\\begin\{{(?:tabular[x*]\}}{_ARGUMENT}|(?:tabular|array|longtable)\}}){_OPTIONS}{_ARGUMENT}"
    rf"|\\(?:begin|end)\{{[\w*]+\}}{_OPTIONS}|(?=\\(?:sub)?caption)"
)
_LAYOUT: Final = re.compile(
    rf"\\(?:cline|hhline|cmidrule(?:\(\w+\))?|label|(?:cell|row|text)?color|[hv]space\*?|rotatebox"
    rf"|h?phantom|parbox){_OPTIONS}{_ARGUMENT}|\\multirow{_OPTIONS}{_ARGUMENT}(?:\*|{_ARGUMENT})"
    r"|\\(?:hline|(?:top|mid|bottom)rule|(?:text|math)(?:tt|rm|bf|sf|it|sc|normal)|text|mbox|emph"
    r"|tt|rm|bf|sf|it|bfseries|ttfamily|bm|boldsymbol|ensuremath|centering|small|footnotesize|tiny"
    r"|scriptsize|q?quad|hfill|noindent|(?:sub)?caption\*?|shortstack|makecell|end(?:first)?head)"
    r"(?![a-zA-Z])|\\[,;!() \[\]]|(?<!\\)[$~]"
)
_STACKED: Final = re.compile(rf"\\(?:shortstack|makecell){_OPTIONS}{_ARGUMENT}")
_SPAN: Final = re.compile(rf"\\multicolumn\s*\{{(\d{{1,3}})\}}{_ARGUMENT}")
_DIAGONAL: Final = re.compile(rf"\\(?:diagbox|backslashbox){_OPTIONS}({_ARGUMENT})")
_SIGNS: Final = {
    **dict.fromkeys(["to", "mapsto", "rightarrow", "Rightarrow", "longrightarrow"], "\u2192"),
    "ast": "*",
    "star": "*",
    "textasteriskcentered": "*",
    "cdot": ".",
    "sharp": "#",
    "backslash": "\\",
    "textbackslash": "\\",
    "setminus": "\\",
    "textendash": "-",
    "textemdash": "-",
    "emptyset": "\u2205",
    "varnothing": "\u2205",
}


class GridCell(NamedTuple):
    """The text of a cell among matrices, and the places from its start up to its end."""

    text: str
    start: int
    end: int
    """Between delimiters, places count cells. In plain text, they count characters."""


def csv_cells(line: int, text: str, delimiter: str) -> list[str]:
    """Return the cells of one line of CSV, without their quotes."""
    try:
        quoted = csv.reader([text], delimiter=delimiter, skipinitialspace=True)
        cells = next(quoted) if '"' in text else text.split(delimiter)
    except csv.Error as error:
        raise InputError(f"line {line}: {error}.") from error
    return [as_typed(cell.strip()) for cell in cells]


def as_typed(cell: str) -> str:
    """Return the cell as it was typed, since a spreadsheet may save 2 as 2.0, 2,0 or 2.00E+00."""
    if cell.isascii() and cell.isdecimal():
        return cell
    if _SPREADSHEET_NUMBER.fullmatch(cell):
        number = float(cell.replace(",", "."))
        return f"{number:.0f}" if number.is_integer() else cell
    return cell


def markup_of(sample: list[str]) -> CellReader | None:
    """Return the function that cuts the lines of such a list, or None for plain text."""
    rows = sum(line.count("&") >= 3 or line.endswith("\\\\") for line in sample)
    if 2 * rows > len(sample) or any(line.startswith("\\begin{") for line in sample):
        return _latex_cells
    barred = sum(map(_is_barred, sample))
    if 2 * barred > len(sample) or any(_is_list_ruler(line) and "|" in line for line in sample):
        return _markdown_cells
    return None


def _is_barred(line: str) -> bool:
    """Tell whether bars part the line's cells. They may also be symbols, or part whole rules."""
    words = line.split()
    return line.count("|") >= 3 and len(words) != 4 and len(words) <= 2 * line.count("|") + 2


def _is_list_ruler(line: str) -> bool:
    return len(line) < 1000 and bool(_LIST_RULER.fullmatch(line))


def _markdown_cells(line: str) -> list[str] | None:
    if "|" not in line or _is_list_ruler(line):
        return None
    cells = re.split(r"(?<!\\)\|", line.removeprefix("|").removesuffix("|"))
    return [_listed_markdown_name(cell.strip()) for cell in cells]


def _listed_markdown_name(cell: str) -> str:
    if emphasised := _LIST_EMPHASIS.fullmatch(cell):
        cell = _listed_latex_name(emphasised[2]) if emphasised[1] == "$" else emphasised[2]
    return re.sub(r"\\([*#|_<>$])", r"\1", cell)


def _latex_cells(line: str) -> list[str] | None:
    cells = [_listed_latex_name(cell) for cell in _AMPERSAND.split(_LATEX_RULING.sub("", line))]
    is_row = len(cells) > 1 or re.search(ARROW + r"|\)\s*=", cells[0])
    return cells if is_row and not cells[0].startswith("\\caption") else None


def _listed_latex_name(cell: str) -> str:
    if "\\" in cell or "{" in cell:
        cell = _LATEX_FONT.sub(r"\1\2", cell)
        for command, symbol in _LATEX_SYMBOLS.items():
            cell = re.sub(command, symbol, cell)
    return cell.strip()


def grid_of(text: str) -> Iterator[tuple[int, list[GridCell], bool]]:
    """Yield each row of matrices: its line, its filled cells, and whether it is plain text."""
    if _is_latex(text):
        return _delimited(_latex_rows(text))
    numbered = list(enumerate(text.split("\n"), 1))
    sample = [line for _, line in numbered[:400] if line.strip() and not _is_ruler(line)]
    lines = ((number, line) for number, line in numbered if not _is_ruler(line))
    if _has_a_cell_between_bars(sample):
        return _delimited((number, _between_bars(line)) for number, line in lines)
    for delimiter in "\t;,":
        if 2 * sum(line.count(delimiter) >= 2 for line in sample) > len(sample):
            return _delimited((at, _unguarded(at, line, delimiter)) for at, line in lines)
    return ((number, _spaced(line), True) for number, line in lines)


def _delimited(rows: Iterable[tuple[int, list[str]]]) -> Iterator[tuple[int, list[GridCell], bool]]:
    for line, texts in rows:
        cells = (GridCell(text, at, at + 1) for at, text in enumerate(texts) if text)
        yield line, list(islice(cells, _MOST_CELLS)), False


def _spaced(line: str) -> list[GridCell]:
    words = islice(_WORD.finditer(line.expandtabs()), _MOST_CELLS)
    return [GridCell(word[0].removesuffix(":") or ":", *word.span()) for word in words]


def _unguarded(line: int, text: str, delimiter: str) -> list[str]:
    """Return the CSV cells, without the apostrophe that keeps `-` from starting a formula."""
    cells = csv_cells(line, text, delimiter)
    return [re.sub(r"^'(?=[-+=@])", "", cell) for cell in cells] if "'" in text else cells


def _is_ruler(line: str) -> bool:
    """Tell a drawn line from a row of `-` entries, which has spaces between its dashes."""
    line = line.strip()
    return bool(_RULER.fullmatch(line) and (_STROKE.search(line) or set(line) == {"-"}))


def _has_a_cell_between_bars(sample: list[str]) -> bool:
    """Tell whether bars part every cell, as in Markdown, and not just labels from entries."""
    barred = [_between_bars(line) for line in sample if sum(map(line.count, _BARS)) >= 2]
    crowded = sum(any(len(cell.split()) > 2 for cell in cells[1:]) for cells in barred)
    return len(barred) > 3 and 4 * crowded < len(barred) and min(map(len, barred)) > 2


def _between_bars(line: str) -> list[str]:
    cells = re.split(rf"(?<!\\)[{_BARS}]", line.strip())
    return [_markdown_name(cell.strip()) for cell in cells]


@lru_cache(maxsize=10_000)
def _markdown_name(cell: str) -> str:
    while len(cell) < 100 and (emphasised := _EMPHASIS.fullmatch(cell)):
        cell = emphasised[2]
    if re.fullmatch(r"\$.+\$", cell):
        return _latex_name(cell)
    return re.sub(r"\\([*#|_$<>.-])", r"\1", cell).replace("&nbsp;", "")


def _is_latex(text: str) -> bool:
    return "&" in text and ("\\\\" in text or "\\begin{" in text)


def _latex_rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line and cells. A cell that spans columns is followed by empty ones."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    text = _STACKED.sub(lambda stack: stack[0].replace("\\\\", " "), text)
    line, start = 1, 0
    for end in [*_ROW_END.finditer(text), None]:
        row = text[start : end.start() if end else None]
        first = row.find("&") if "&" in row else len(row.rstrip())
        cells = []
        for cell in _AMPERSAND.split(row):
            span = _SPAN.search(cell)
            cells += [_latex_name(_SPAN.sub("", cell)), *[""] * (int(span[1]) - 1 if span else 0)]
        yield line + row.count("\n", 0, first), cells
        if end:
            line += text.count("\n", start, end.end())
            start = end.end()


def _latex_name(cell: str) -> str:
    """Return a matrix's cell without markup. An unknown command stays, to keep names apart."""
    cell = _DIAGONAL.sub(r"\1/", cell)
    cell = re.sub(r"\\verb(\W)(.{1,20}?)\1", r"\2", cell)
    cell = re.sub(r"(?<!\\)[{}]", "\0", _LAYOUT.sub("", cell))
    cell = re.sub(r"\\([a-zA-Z]+|.)", lambda command: _SIGNS.get(command[1], command[1]), cell)
    return " ".join(cell.replace("\0", "").split())
