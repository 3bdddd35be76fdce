"""The cells of a Markdown or LaTeX table that has a rule in each row."""

import re
from collections.abc import Callable
from typing import Final, TypeAlias

from fsspnet.tables.read.notation import ARROW

CellReader: TypeAlias = Callable[[str], list[str] | None]
"""Gives None for a line of the document that is no row of a table."""

_RULER: Final = re.compile(r"(?=.*[|+])(?=.*(?:--|==|:-))[\s|+:=-]+")
_EMPHASIS: Final = re.compile(r"(`|\*\*|\$)(.+)\1")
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


def markup_of(sample: list[str]) -> CellReader | None:
    """How to find the cells in a document with these lines, if it is marked up at all."""
    latex_rows = sum(line.count("&") >= 3 or line.endswith("\\\\") for line in sample)
    if 2 * latex_rows > len(sample) or any(line.startswith("\\begin{") for line in sample):
        return _latex_cells
    barred = sum(map(_is_barred, sample))
    if 2 * barred > len(sample) or any(_is_ruler(line) and "|" in line for line in sample):
        return _markdown_cells
    return None


def _is_barred(line: str) -> bool:
    """Bars may also be symbols, or stand between whole rules."""
    words = line.split()
    return line.count("|") >= 3 and len(words) != 4 and len(words) <= 2 * line.count("|") + 2


def _is_ruler(line: str) -> bool:
    return len(line) < 1000 and bool(_RULER.fullmatch(line))


def _markdown_cells(line: str) -> list[str] | None:
    if "|" not in line or _is_ruler(line):
        return None
    cells = re.split(r"(?<!\\)\|", line.removeprefix("|").removesuffix("|"))
    return [_without_emphasis(cell.strip()) for cell in cells]


def _without_emphasis(cell: str) -> str:
    if emphasised := _EMPHASIS.fullmatch(cell):
        cell = _plain_latex(emphasised[2]) if emphasised[1] == "$" else emphasised[2]
    return re.sub(r"\\([*#|_<>$])", r"\1", cell)


def _latex_cells(line: str) -> list[str] | None:
    cells = [_plain_latex(cell) for cell in re.split(r"(?<!\\)&", _LATEX_RULING.sub("", line))]
    is_row = len(cells) > 1 or re.search(ARROW + r"|\)\s*=", cells[0])
    return cells if is_row and not cells[0].startswith("\\caption") else None


def _plain_latex(cell: str) -> str:
    if "\\" in cell or "{" in cell:
        cell = _LATEX_FONT.sub(r"\1\2", cell)
        for command, symbol in _LATEX_SYMBOLS.items():
            cell = re.sub(command, symbol, cell)
    return cell.strip()
