"""The rows and cells of LaTeX tables, without their markup."""

import re
from collections.abc import Iterator
from typing import Final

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
