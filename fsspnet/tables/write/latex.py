"""Writing a table's matrices as a LaTeX document, which `matrices.typeset` reads back."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Final, NamedTuple

from fsspnet.tables.matrices import Matrices
from fsspnet.tables.read.matrices.escapes import escaped
from fsspnet.tables.usage import Mark, MatrixEntry, Usage

# Only packages that every LaTeX has. A matrix that is wider than the page is scaled down.
_PREAMBLE: Final = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{color,colortbl,graphicx}
\pagestyle{empty}
\newcommand{\State}[2]{\cellcolor{fill#1}\textcolor{ink#1}{\texttt{#2}}}
\newcommand{\Unused}[2]{\textcolor[gray]{0.4}{(\texttt{#2})}}
\newcommand{\Implied}[2]{[\texttt{#2}]}
\newcommand{\NoRule}{\cellcolor[gray]{0.9}}
\newcommand{\Unicode}[1]{{\tiny U+#1}}
\newsavebox{\RuleBox}
\newenvironment{RuleMatrix}[1]
  {\begin{lrbox}{\RuleBox}\small\setlength{\tabcolsep}{3pt}\begin{tabular}[t]{|c||*{#1}{c|}}\hline}
  {\end{tabular}\end{lrbox}\leavevmode
   \ifdim\wd\RuleBox>\linewidth\resizebox{\linewidth}{!}{\usebox{\RuleBox}}\else\usebox{\RuleBox}\fi
   \hskip 1em\ignorespacesafterend}"""
_COMMANDS: Final = {Mark.USED: "State", Mark.UNUSED: "Unused", Mark.IMPLIED: "Implied"}


class EntryPaint(NamedTuple):
    """The colours of an entry's background and of its letters, as #RRGGBB."""

    fill: str
    ink: str


class Captions(NamedTuple):
    """The text around the matrices."""

    title: str
    key: list[tuple[MatrixEntry, str]]
    """Sample entries, and what each means."""
    notes: list[str]


def latex_document(
    matrices: Matrices, usage: Usage, paints: Mapping[str, EntryPaint], captions: Captions
) -> Iterator[str]:
    """Yield the lines of a whole document. Its comments declare the roles, for reading it back."""
    numbers = {symbol: number for number, symbol in enumerate(matrices.symbols)}
    yield "% Written by fsspnet, whose --rules reads it back."
    yield from _declarations(matrices)
    yield _PREAMBLE
    for symbol, number in numbers.items():
        for name, colour in zip(("fill", "ink"), paints[symbol], strict=True):
            yield rf"\definecolor{{{name}{number}}}{{RGB}}{{{_rgb(colour)}}}"
    yield from (r"\begin{document}", r"\raggedright\setlength{\parskip}{2ex}", "")
    if captions.title:
        yield from (rf"{{\large {_prose(captions.title)}\par}}", "")
    yield r"{\setlength{\lineskip}{2ex}"
    for own in matrices.owns:
        yield rf"\begin{{RuleMatrix}}{{{len(matrices.rights)}}}"
        heads = [MatrixEntry(Mark.USED, symbol) for symbol in (own, *matrices.rights)]
        yield _row(heads, numbers) + r"\hline"
        for left in matrices.lefts:
            entries = (usage.entry((left, own, right)) for right in matrices.rights)
            yield _row([MatrixEntry(Mark.USED, left), *entries], numbers)
        yield r"\end{RuleMatrix}"
    yield from (r"\par}", "")
    if captions.key:
        yield r"\begin{tabular}{cl}"
        yield from (rf"{_cell(entry, numbers)} & {_prose(text)} \\" for entry, text in captions.key)
        yield from (r"\end{tabular}", "")
    yield from map(_prose, captions.notes)
    yield r"\end{document}"


def _declarations(matrices: Matrices) -> Iterator[str]:
    for role, symbol in matrices.special_symbols().items():
        is_safe = re.fullmatch("[!-~]+", symbol)
        yield f"% {role}: {symbol if is_safe else escaped(symbol)}"
    if start := matrices.table.rules.start:
        yield f"% general position: {start}"


def _row(entries: Sequence[MatrixEntry], numbers: Mapping[str, int]) -> str:
    return " & ".join(_cell(entry, numbers) for entry in entries) + r" \\ \hline"


def _cell(entry: MatrixEntry, numbers: Mapping[str, int]) -> str:
    if entry.mark is Mark.NO_RULE:
        return r"\NoRule"
    return rf"\{_COMMANDS[entry.mark]}{{{numbers[entry.result]}}}{{{escaped(entry.result)}}}"


def _prose(text: str) -> str:
    """Escape a caption. Odd characters are set in typewriter type, since roman type lacks some."""
    words = " ".join(text.split())
    return re.sub(
        r"[^A-Za-z0-9 .,:;()'=/+!?-]+", lambda odd: rf"\texttt{{{escaped(odd[0])}}}", words
    )


def _rgb(colour: str) -> str:
    return ",".join(map(str, bytes.fromhex(colour[1:])))
