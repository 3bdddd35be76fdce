"""Split DOT into names and marks, leaving out spaces and comments.

A name may be a word, a number, quoted strings joined by `+`, or HTML, of which the text is kept.
Graphviz cuts an unquoted `2a` or `10.0.0.1` into several names, and warns. Here each is one name.
"""

import html
import re
from collections.abc import Iterator
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError

NAME: Final = "name"
END: Final = "end"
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


class DotToken(NamedTuple):
    kind: str
    """`NAME`, `END`, or else the mark or keyword itself, in lower case."""
    text: str
    line: int


def dot_tokens(content: str) -> Iterator[DotToken]:
    """Yield each token, and then one of the kind `END`. A name has lost its quotes."""
    start, line = 0, 1
    while start < len(content):
        if content[start] == "<":
            end = _end_of_html(content, start, line)
            markup = content[start + 1 : end - 1]
            yield DotToken(NAME, html.unescape(re.sub("<[^<>]*>", " ", markup)).strip(), line)
        elif token := _TOKEN.match(content, start):
            end, text = token.end(), token[0]
            if token.lastgroup == "string":
                pieces = "".join(piece[1:-1] for piece in re.findall(_STRING, text, re.DOTALL))
                yield DotToken(NAME, pieces.replace("\\\n", "").replace('\\"', '"'), line)
            elif token.lastgroup == "mark" or text.lower() in _KEYWORDS:
                yield DotToken(text.lower(), text, line)
            elif token.lastgroup == "word":
                if text.startswith("-") and not _NEGATIVE.match(content, start):
                    raise InputError(f"line {line}: put quotes round the name that has {text!r}.")
                yield DotToken(NAME, text, line)
        else:
            raise InputError(f"line {line}: is not valid DOT at {content[start : start + 20]!r}.")
        line += content.count("\n", start, end)
        start = end
    yield DotToken(END, "", line)


def _end_of_html(content: str, start: int, line: int) -> int:
    """Return the index just after the `>` that closes the `<` at `start`."""
    depth = 0
    for angle in _ANGLE.finditer(content, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise InputError(f"line {line}: is not valid DOT: a '<' is never closed.")
