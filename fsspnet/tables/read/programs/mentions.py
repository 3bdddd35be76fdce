"""Where each name is mentioned in a program, and what stands around it there."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from fsspnet.tables.read.programs.statements import Statement
from fsspnet.tables.read.programs.tokens import Token, Tokens, name_parts


class Mention(NamedTuple):
    """A token, with its place among the tokens of a statement or of a pair of brackets."""

    level: Tokens
    at: int
    statement: Statement
    outer: "Mention | None"
    """The brackets around it, or None if `level` is the whole statement."""
    member: str = ""
    """What follows the name in the same token, as `get` does in `rules.get`."""

    @property
    def token(self) -> Token:
        return self.level[self.at]

    @property
    def before(self) -> str:
        return self.level[self.at - 1].text if self.at else ""


class Mentions:
    """An index of every mention of each name, in code, in a macro or in an f-string."""

    def __init__(self, program: list[Statement]) -> None:
        self._by_name: dict[str, list[Mention]] = defaultdict(list)
        self.directives: list[Mention] = []
        for statement in program:
            self._index(statement.tokens, statement, None)

    def __len__(self) -> int:
        return sum(map(len, self._by_name.values()))

    def of(self, name: str) -> list[Mention]:
        return self._by_name.get(name, [])

    def _index(self, level: Tokens, statement: Statement, outer: Mention | None) -> None:
        for at, token in enumerate(level):
            if token.inside:
                self._index(token.inside, statement, Mention(level, at, statement, outer))
            elif token.kind not in ("sign", "number"):
                for name, member in _names_in(token):
                    self._by_name[name].append(Mention(level, at, statement, outer, member))
                if token.kind == "directive":
                    self.directives.append(Mention(level, at, statement, outer))


def _names_in(token: Token) -> Iterator[tuple[str, str]]:
    """Yield each name in the token, with the members that follow it."""
    if token.kind == "name":
        parts = name_parts(token.text)
        for at, part in enumerate(parts):
            yield part, ".".join(parts[at + 1 : at + 3])
    elif token.kind == "directive" and re.match(r"#define\b", token.text):
        yield from ((word, "") for word in re.findall(r"\w+", token.text))
    elif token.kind == "string" and token.text[0] in "fF":
        fields = " ".join(re.findall(r"\{[^{}]*", token.text))
        yield from ((word, "") for word in re.findall(r"\w+", re.sub(r"len\(\w+\)", "", fields)))
