"""The cells of a Markdown or LaTeX table that has a rule in each row."""

import re
from collections.abc import Callable, Iterator
from typing import Final, TypeAlias

from fsspnet.tables.read.vocabulary import ARROW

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


def is_latex(text: str) -> bool:
    return "&" in text and ("\\\\" in text or "\\begin{" in text)


def latex_rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Each row with its line. A cell that spans columns is followed by empty ones."""
    text = re.sub(r"(?<!\\)%.*", "", text)
    text = _STACKED.sub(lambda stack: stack[0].replace("\\\\", " "), text)
    line, start = 1, 0
    for end in [*_ROW_END.finditer(text), None]:
        row = text[start : end.start() if end else None]
        first = row.find("&") if "&" in row else len(row.rstrip())
        cells = []
        for cell in re.split(r"(?<!\\)&", row):
            span = _SPAN.search(cell)
            cells += [plain(_SPAN.sub("", cell)), *[""] * (int(span[1]) - 1 if span else 0)]
        yield line + row.count("\n", 0, first), cells
        if end:
            line += text.count("\n", start, end.end())
            start = end.end()


def plain(cell: str) -> str:
    """A command that is not known, such as an accent, stays in the name to keep it distinct."""
    cell = _DIAGONAL.sub(r"\1/", cell)
    cell = re.sub(r"\\verb(\W)(.{1,20}?)\1", r"\2", cell)
    cell = re.sub(r"(?<!\\)[{}]", "\0", _LAYOUT.sub("", cell))
    cell = re.sub(r"\\([a-zA-Z]+|.)", lambda command: _SIGNS.get(command[1], command[1]), cell)
    return " ".join(cell.replace("\0", "").split())
