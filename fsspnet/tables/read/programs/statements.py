"""A program's statements, each with the functions, loops and conditions that it stands in."""

import re
from collections.abc import Iterator
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs.tokens import (
    DEEPEST,
    Code,
    Token,
    Tokens,
    bare,
    levels,
    spelled,
    split,
    texts,
    tokenize,
)
from fsspnet.tables.read.programs.values import Atom, Items, Value, value_of

_CONTROL: Final = {"for", "while", "do", "if", "elif", "else", "switch", "case", "match", "#if"}
_PYTHON_BLOCKS: Final = _CONTROL | {"def", "async", "class", "with", "try", "except", "finally"}
_ACCESS_LABELS: Final = {"public", "protected", "private"}
_NO_FUNCTIONS: Final = _CONTROL | {"with", "try", "except", "catch", "synchronized"}


class Statement(NamedTuple):
    tokens: Tokens
    within: tuple[Tokens, ...]
    """The heads of the blocks around it, the outermost first."""
    is_head: bool = False
    """Whether it is itself the head of a block, or a directive, and so assigns nothing."""

    @property
    def line(self) -> int:
        return self.tokens[0].line

    @property
    def guards(self) -> list[Tokens]:
        """The loops and conditions that decide whether and how often it is carried out."""
        heads = (head for head in self.within if head and head[0].text in _CONTROL)
        return [head for head in heads if "__name__" not in texts(head[:2])]

    @property
    def function(self) -> int:
        """The line on which its function starts, or 0 outside of any."""
        return next((head[0].line for head in reversed(self.within) if function_named(head)), 0)


def function_named(head: Tokens) -> str:
    """Return the name of the function that the head of a block defines, or '' if it is none."""
    words = texts(head)
    if "(" not in words[1:] or words[0] in _NO_FUNCTIONS or "class" in words:
        return ""
    return bare(words[words.index("(", 1) - 1])


class VariableAssignment(NamedTuple):
    """An assignment, or a declaration, in which the subscripts are the array's dimensions."""

    target: Token
    subscripts: list[Tokens]
    value: Value | None
    is_declaration: bool

    @property
    def name(self) -> str:
        return bare(self.target.text)


def statements(code: Code) -> list[Statement]:
    """Return the statements and heads in order. A `#define` is also given as an assignment."""
    ends = (token.text for level in levels(code.tokens) for token in level[-1:])
    return list(_Splitter(";" in ends, code.is_python).block(code.tokens, ()))


class _Splitter:
    """Cuts tokens into statements, by braces and semicolons or by Python's indentation."""

    def __init__(self, has_semicolons: bool, is_python: bool) -> None:
        self._has_semicolons, self._is_python = has_semicolons, is_python
        self._defined: set[str] = set()
        self._conditions: list[Tokens] = []

    def block(self, tokens: Tokens, within: tuple[Tokens, ...]) -> Iterator[Statement]:
        indented: list[tuple[int, Tokens]] = []
        for piece, body in self._pieces(tokens):
            if piece and piece[0].kind == "directive":
                yield Statement(piece, within, is_head=True)
                yield from self._directive(piece[0])
                continue
            indent = piece[0].indent if piece else None
            while indented and indent is not None and indent <= indented[-1][0]:
                indented.pop()
            heads = [*within, *(head for _, head in indented)]
            is_bare_block = not piece
            while cut := _head_length(piece):
                head = piece[:cut]
                yield Statement(head, (*self._conditions, *heads), is_head=True)
                heads.append(head)
                if head[-1].text == ":":
                    indented.append((indent or 0, head))
                piece = piece[cut:]
                if len(heads) > DEEPEST:
                    raise InputError(f"line {heads[-1][0].line}: blocks nest too deep.")
            if piece:
                yield Statement(piece, (*self._conditions, *heads), is_head=bool(body))
            if body:
                yield from self.block(
                    body.inside, (*heads, piece) if piece or is_bare_block else (*heads,)
                )

    def _pieces(self, tokens: Tokens) -> Iterator[tuple[Tokens, Token | None]]:
        """Yield each statement, or each head with the block that follows it."""
        piece: list[Token] = []
        assigns = False
        for token in tokens:
            if piece and self._ends_before(piece, token, assigns):
                yield piece, None
                piece, assigns = [], False
            if (
                token.text == "{"
                and not (assigns or self._is_python)
                and _opens_block(piece, token)
            ):
                yield piece, token
                piece = []
            elif token.text == ":" and len(piece) == 1 and piece[0].text in _ACCESS_LABELS:
                piece = []
            elif token.text != ";":
                piece.append(token)
                assigns = assigns or token.text == "="
        yield piece, None

    def _ends_before(self, piece: Tokens, token: Token, assigns: bool) -> bool:
        last = piece[-1]
        if token.text == ";" or "directive" in (token.kind, last.kind):
            return True
        if token.indent is None or token.kind == "sign" or self._is_python:
            return self._is_python and token.indent is not None
        if last.kind == "sign":
            return last.text == ":"
        if not self._has_semicolons or last.text == "{":
            return token.text != "{" or not (last.text == "[" or piece[0].text == "enum")
        return assigns and token.kind == "name" and last.text != "new"

    def _directive(self, directive: Token) -> Iterator[Statement]:
        """Yield a `#define` as an assignment, and keep track of the `#if`s that are open."""
        line = directive.line
        word, name, rest = re.findall(r"(?s)#\s*(\w+)\s*(\w*)(.*)", directive.text)[0]
        is_new = rest.strip() in ("", "1") and name not in self._defined
        guard = ["ifndef", name] if is_new else None  # Of a header file.
        head = [Token("name", text, line) for text in ("#if", word, name)]
        if word == "define":
            self._defined.add(name)
        if word.startswith("if"):
            is_settled = name == "0" and "\n" in rest.replace("\\\n", "")  # Only its #else is left.
            if len(self._conditions) > DEEPEST:
                raise InputError(f"line {line}: conditions nest too deep.")
            self._conditions.append([] if is_settled else head)
        elif word == "define" and texts(next(reversed(self._conditions), []))[1:] == guard:
            self._conditions[-1] = []
        elif word.startswith("el"):
            self._conditions[-1:] = [head]
        elif word == "endif":
            del self._conditions[-1:]
        elif word == "define" and name and rest[:1].isspace():
            try:
                value = tokenize(rest).tokens
            except InputError:  # A macro may leave a bracket open, but then it is no constant.
                return
            head = [Token("name", name, line), Token("sign", "=", line)]
            yield Statement([*head, *_on_line(value, line)], tuple(self._conditions))


def _on_line(tokens: Tokens, line: int) -> Tokens:
    return [token._replace(line=line, inside=_on_line(token.inside, line)) for token in tokens]


def _opens_block(head: Tokens, group: Token) -> bool:
    """Tell whether braces hold statements, and not an initializer or the members of an enum."""
    if "enum" in texts(head) and "(" not in texts(head):
        return False
    if ";" in texts(group.inside):
        return True
    if texts(group.inside) == ["{"]:  # As in the doubled braces of std::array.
        return _opens_block(head, group.inside[0])
    return bool(head) and head[-1].text not in ("[", "return") and "," not in texts(group.inside)


def _head_length(piece: Tokens) -> int:
    """Count the tokens of a leading `for (...)`, `else` or `if ...:`."""
    if not piece or piece[0].text not in _PYTHON_BLOCKS or texts(piece[1:2]) == ["="]:
        return 0
    words = texts(piece)
    if ":" in words and "?" not in words:
        return words.index(":") + 1
    if words[0] in ("else", "do"):
        return 1
    return 2 if words[0] in _CONTROL and words[1:2] == ["("] else 0


def assignments(statement: Statement) -> Iterator[VariableAssignment]:
    """Yield every name or element that the statement declares or assigns to."""
    tokens, line = statement.tokens, statement.line
    *targets, last = split(tokens, "=") or [[]]
    if not targets:
        has_initializer = tokens[-1].text == "{"
        value = value_of(tokens[-1:], line) if has_initializer else None
        found = _assignment(tokens[:-1] if has_initializer else tokens, value)
        if found and found.is_declaration and tokens[0].text not in ("return", "del", "enum"):
            yield found
    elif any("," in texts(target) for target in targets[1:]):  # As in `int Q = 0, G = 1`.
        for declarator in split(tokens, ","):
            target, *rest = split(declarator, "=") or [[]]
            if found := _assignment(target, value_of(rest[-1], line) if rest else None):
                yield found._replace(is_declaration=tokens[1].text not in ("[", "="))
    else:
        value = value_of([Token("group", "(", line, inside=last)], line)
        for target in targets:
            if names := _unpacked(target):
                for name, part in zip(names, _parts(value, len(names)), strict=True):
                    yield VariableAssignment(name, [], part, is_declaration=False)
            elif found := _assignment(split(target, ":")[0] if target else [], value):
                yield found


def _assignment(target: Tokens, value: Value | None) -> VariableAssignment | None:
    at = len(target) - 1
    while at > 0 and target[at].text == "[":
        at -= 1
    if at < 0 or target[at].kind != "name":
        return None
    if at and (target[0].kind != "name" or target[at - 1].text in (".", ":")):
        return None
    subscripts = [group.inside for group in target[at + 1 :]]
    if subscripts and texts(target[at - 1 : at]) == [","]:
        return None
    return VariableAssignment(target[at], subscripts, value, is_declaration=at > 0)


def _unpacked(target: Tokens) -> list[Token]:
    """Return the names in a target such as `Q, G, A`, or none if it is a single target."""
    if len(target) == 1 and target[0].kind == "group":
        target = target[0].inside
    is_list = set(texts(target[1::2])) == {","} and all(t.kind == "name" for t in target[::2])
    return list(target[::2]) if is_list else []


def _parts(value: Value, count: int) -> list[Value]:
    """Return the value that each of `count` names gets by unpacking."""
    line = value.line
    if isinstance(value, Items) and len(value.items) == count:
        return list(value.items)
    if isinstance(value, Atom) and value.kind == "string" and len(value.text) == count:
        return [Atom("string", letter, line) for letter in value.text]
    call = spelled(value.tokens) if isinstance(value, Atom) else ""
    if found := re.fullmatch(r"range\((?:(-?[0-9]{1,6}),)?[^,]+\)", call):
        return [Atom("number", str(int(found[1] or 0) + at), line) for at in range(count)]
    return [Atom("expression", "", line)] * count
