"""Replace every name in DOT by a number, so that pydot reads the text rightly.

    graph { -1 -- "a:b":port }    becomes    graph { 0 -- 1 }

As written, pydot trips over negative numbers, lists of nodes, and attributes called `name`; it
confuses a quoted colon with a port; and it takes either kind of edge in either kind of graph.
"""

import html
import re
from collections.abc import Iterator
from typing import Final

from fsspnet.model import limits
from fsspnet.model.errors import InputError

_KEYWORDS: Final = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_STRING: Final = r'"(?>(?:[^"\\]++|\\.)*)"'
_TOKEN: Final = re.compile(
    rf"""(?P<gap> \s+ | //[^\n]* | \#[^\n]* | /\*.*?\*/ )
    | (?P<mark> -- | -> | [][{{}}=;,:] )
    | (?P<string> {_STRING} (?: \s*\+\s* {_STRING} )* )
    | (?P<word> -? [\w.\x80-\U0010ffff]+ )
    """,
    re.VERBOSE | re.DOTALL,
)
_NEGATIVE: Final = re.compile(r"(?<!\w)-[\d.]++(?!\w)")
_ANGLE: Final = re.compile("[<>]")
JOINER: Final = "."
"""This replaces the comma in a list of nodes, which pydot then takes for one name."""


def numbered(content: str) -> tuple[str, list[str]]:
    """Return the text with numbers for names and without ports, and the name for each number.

    Statements stay on their lines, so that pydot's errors point to the right one.
    """
    numbers: dict[str, int] = {}
    parts: list[str] = []
    line, depth, cost = 1, 0, 0
    arrow, in_attributes, in_port = "--", False, False
    for kind, text, at in _tokens(content):
        cost += 2 ** max(depth - 1, 0)  # pydot reads each subgraph twice.
        if cost > limits.DOT_TOKENS:
            raise InputError(
                f"passes the limit of {limits.DOT_TOKENS:,} words and marks in DOT, where each "
                "level of subgraphs doubles the count. Save it as GraphML or as an edge list."
            )
        if text in ("--", "->") and kind == "mark" and text != arrow:
            raise InputError(
                f"line {at}: links in this kind of graph are written {arrow}, not {text}. "
                "To mix them, use a digraph, and [dir=both] on its two-way links."
            )
        if kind == "name":
            text = "" if in_port else str(numbers.setdefault(text, len(numbers)))
        elif text == "digraph":
            arrow = "->"
        elif text in ("[", "]"):
            in_attributes = text == "["
        elif text in ("{", "}"):
            depth += 1 if text == "{" else -1
        elif text in (",", ";"):
            text = "," if in_attributes else text.replace(",", JOINER)
        in_port = text == ":"
        if text and not in_port:
            joined = text == JOINER or parts[-1:] == [JOINER]
            parts += [text] if joined else ["\n" * (at - line) or " ", text]
            line = line if joined else at
    return "".join(parts), list(numbers)


def _tokens(content: str) -> Iterator[tuple[str, str, int]]:
    """Yield each token's kind ("name" or "mark"), text and line. A name has lost its quotes."""
    start, line = 0, 1
    while start < len(content):
        if content[start] == "<":
            end = _end_of_html(content, start, line)
            markup = content[start + 1 : end - 1]
            yield "name", html.unescape(re.sub("<[^<>]*>", " ", markup)).strip(), line
        elif token := _TOKEN.match(content, start):
            end, text = token.end(), token[0]
            if token.lastgroup == "string":
                pieces = "".join(piece[1:-1] for piece in re.findall(_STRING, text, re.DOTALL))
                yield "name", pieces.replace("\\\n", "").replace('\\"', '"'), line
            elif token.lastgroup == "mark" or text.lower() in _KEYWORDS:
                yield "mark", text.lower(), line
            elif token.lastgroup == "word":
                if text.startswith("-") and not _NEGATIVE.match(content, start):
                    raise InputError(f"line {line}: put quotes round the name that has {text!r}.")
                yield "name", text, line
        else:
            raise InputError(f"line {line}: is not valid DOT at {content[start : start + 20]!r}.")
        line += content.count("\n", start, end)
        start = end


def _end_of_html(content: str, start: int, line: int) -> int:
    """Return the index just after the `>` that closes the `<` at `start`."""
    depth = 0
    for angle in _ANGLE.finditer(content, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise InputError(f"line {line}: is not valid DOT: a '<' is never closed.")
