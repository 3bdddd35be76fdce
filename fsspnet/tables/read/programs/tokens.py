"""Cutting C, C++, Java, Python or JSON into tokens, with brackets nested and comments set aside.

One tolerant scanner serves them all, since a piece cut out of a program fits no real parser.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Final, NamedTuple, TypeAlias

from fsspnet.model import limits
from fsspnet.model.errors import InputError

DEEPEST: Final = 40

_CLOSERS: Final = {"(": ")", "[": "]", "{": "}"}
_SIGNS_OF_PYTHON: Final = re.compile(
    r"""\#.*|//.*|/\*(?s:.*?)(?:\*/|\Z)  # What stands in a comment is no sign.
    |^[ \t]*+(?P<sign>def[ ]\w+\(|from[ ][\w.]+[ ]import\b
        |(?:(?:class|for|if|while)[ ][^\n;{/]*:|import[ ][\w., ]+)[ \t]*+(?:\#|$))""",
    re.MULTILINE | re.VERBOSE,
)
_HASH: Final = r"(?:\#|%:)(?:[ \t]|\\\n|/\*[^*\n]*+\*/)*+"
"""The start of a directive, with all that the preprocessor allows before its word."""
_C_COMMENTS: Final = r"""
    (?P<directive>{hash}if[ \t]++0[ \t]*+(?://.*|/\*[^*\n]*+\*/[ \t]*+)?\n  # With what it drops.
        (?s:(?!{hash}(?:if|el|endif)).)*+(?:{hash}else\b|(?={hash}endif))
    |(?:{hash}(?:if|ifn?def|elif\w*|else|endif)\b|\#(?:undef|include|pragma)\b
        |\#[ \t]*(?:define[ \t]|include[ \t]*["<]))(?:\\\n|(?!//|/\*).)*+)
    |(?P<comment>//(?:\\\n|.)*+|\#.*|```.*|/\*(?s:.*?)(?:\*/|\Z))"""
_PYTHON_COMMENTS: Final = r"(?P<comment>\#.*|```.*)"
_CODE: Final = r"""
    |(?P<space>(?:\s|\\\n)++)
    |(?P<string>[rbufRBUF]?(?:"{3}(?s:.*?)(?:"{3}|\Z)|'{3}(?s:.*?)(?:'{3}|\Z)
        |"(?:[^"\\\n]|\\.)*+"?|'(?:[^'\\\n]|\\.)*+'?))
    |(?P<number>[0-9][\w.]*+)
    |(?P<name>\w++(?:(?:\.|::|->)[^\W\d]\w*+)*+)
    |(?P<sign>[-+*/%&|^<>=!]=|\+\+|.)"""


class Token(NamedTuple):
    kind: str
    """'name', 'number', 'string', 'sign', 'directive', or 'group' for a pair of brackets."""
    text: str
    """The text as written, so a string has its quotes. A group has its opening bracket."""
    line: int
    indent: int | None = None
    """Only the first token of a line has one."""
    inside: Sequence["Token"] = ()


Tokens: TypeAlias = Sequence[Token]


class Comment(NamedTuple):
    text: str
    line: int


class Code(NamedTuple):
    tokens: Tokens
    comments: list[Comment]
    is_python: bool


def tokenize(text: str) -> Code:
    """Return the tokens and comments. Raises InputError for too many, or for unmatched brackets."""
    comments: list[Comment] = []
    tokens: list[Token] = []
    opened: list[tuple[Token, list[Token]]] = []
    is_python = has_signs_of_python(text)
    # Without an #endif, `# if` begins a comment in a piece of Python.
    start = _HASH if re.search(_HASH + "endif", text) else r"\#"
    pattern = (_PYTHON_COMMENTS if is_python else _C_COMMENTS.format(hash=start)) + _CODE
    _check_length(text, pattern)
    for token in _scan(text, pattern):
        if token.text == "," or token.kind == "number":  # Most of a table.
            tokens.append(token)
            continue
        if token.kind == "comment" or token.text.startswith(('"""', "'''")):
            comments.append(Comment(token.text, token.line))
        if token.text in _CLOSERS:
            if len(opened) == DEEPEST:
                raise InputError(f"line {token.line}: brackets nest more than {DEEPEST} deep.")
            opened.append((token, tokens))
            tokens = []
        elif token.text in (")", "]", "}"):
            if not opened or _CLOSERS[opened[-1][0].text] != token.text:
                raise InputError(f"line {token.line}: this {token.text} closes no bracket.")
            opener, outer = opened.pop()
            outer.append(Token("group", opener.text, opener.line, opener.indent, tokens))
            tokens = outer
        elif token.kind != "comment":
            tokens.append(token)
    if opened:
        opener, _ = opened[-1]
        raise InputError(f"line {opener.line}: this {opener.text} is never closed.")
    return Code(tokens, comments, is_python)


def has_signs_of_python(text: str) -> bool:
    """Tell whether a line outside of the comments is one that only Python has."""
    return any(found["sign"] for found in _SIGNS_OF_PYTHON.finditer(text))


def _check_length(text: str, pattern: str) -> None:
    """Refuse too many tokens by counting them, which takes far less than making them."""
    if len(text) > limits.PROGRAM_TOKENS:
        matches = re.finditer(rf"(?:\s|\\\n)*+(?:{pattern})", text.rstrip(), re.VERBOSE)
        if next(islice(matches, limits.PROGRAM_TOKENS + 1, None), None):
            raise InputError(f"is a program over the limit of {limits.PROGRAM_TOKENS:,} tokens.")


def _scan(text: str, pattern: str) -> Iterator[Token]:
    line = 1
    indent: int | None = 0
    for match in re.finditer(pattern, text, re.VERBOSE):
        kind, found = str(match.lastgroup), match[0]
        if kind != "space":
            written = re.sub(_HASH, "#", found, count=1) if kind == "directive" else found
            yield Token(kind, written, line, indent)
            indent = indent if kind == "comment" else None
        elif "\n" in found.replace("\\\n", ""):
            indent = len(found.rpartition("\n")[2].expandtabs())
        if "\n" in found:
            line += found.count("\n")


def split(tokens: Tokens, separator: str) -> list[Tokens]:
    """Return the parts between separators, without an empty one after a trailing separator."""
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.text == separator:
            parts.append([])
        else:
            parts[-1].append(token)
    return list(parts if parts[-1] else parts[:-1])


def changes_in_place(tokens: Tokens) -> bool:
    """Tell whether the tokens hold a sign such as `+=`, `>>=`, `++` or `--`, outside brackets."""
    signs = "".join(token.text if token.kind == "sign" else " " for token in tokens)
    return bool(re.search(r"[-+*/%&|^]=|<<=|>>=|\+\+|--", signs))


def texts(tokens: Tokens) -> list[str]:
    return [token.text for token in tokens]


def levels(tokens: Tokens) -> Iterator[Tokens]:
    """Yield these tokens, and those inside each pair of brackets at any depth."""
    yield tokens
    for token in tokens:
        if token.inside:
            yield from levels(token.inside)


def spelled(tokens: Tokens) -> str:
    """Return the tokens as code again, without its spaces."""
    return "".join(
        token.text + spelled(token.inside) + _CLOSERS.get(token.text, "") for token in tokens
    )


def name_parts(name: str) -> list[str]:
    return re.split(r"\.|::|->", name)


def bare(name: str) -> str:
    """Return a name without its qualifiers: Q for State.Q, State::Q or State.Q.value."""
    *qualifiers, last = name_parts(name)
    return qualifiers[-1] if qualifiers and last in ("value", "ordinal") else last
