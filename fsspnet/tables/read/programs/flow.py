"""Telling whether a statement is sure to run, and when it may run first.

A statement is sure to run if every block around it is one that is known to be entered, no jump
comes before it, and its function has one call, which is sure to run in turn.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import inf
from typing import Final, NamedTuple

from fsspnet.tables.read.programs.mentions import Mention, Mentions
from fsspnet.tables.read.programs.statements import Statement, function_named
from fsspnet.tables.read.programs.tokens import DEEPEST, Tokens, bare, levels, spelled, texts

_CLASSES: Final = {"class", "struct", "namespace", "interface"}
_ALWAYS_ENTERED: Final = {"", "static", 'extern"C"', 'if__name__=="__main__":'}
_MARKERS: Final = {"@staticmethod", "@classmethod", "@Override"}
"""These decorators leave a function as it is."""
_EXITS: Final = ("exit", "abort", "raise", "throw")
_JUMPS: Final = ("return", "goto", "yield", "break", "continue", "longjmp", *_EXITS)


class Doubt(NamedTuple):
    """A line that may make the program's table differ from the one that is written."""

    line: int
    reason: str


class Flow:
    """Follows a program from its top level, and from `main` unless it is Python."""

    def __init__(self, program: list[Statement], mentions: Mentions, is_python: bool) -> None:
        self._mentions, self._is_python = mentions, is_python
        self._bodies: dict[str, list[Statement]] = defaultdict(list)
        self._places = {id(statement): at for at, statement in enumerate(program)}
        self._decorated = {
            id(following.tokens)
            for statement, following in pairwise(program)
            if statement.tokens[0].text == "@" and spelled(statement.tokens) not in _MARKERS
        }
        self._jumps: dict[int, list[tuple[str, Statement]]] = defaultdict(list)
        for word in _JUMPS:
            for jump in self._with_macros(word):
                self._jumps[jump.function].append((word, jump))
        for statement in program:
            self._bodies[_runs_in(statement)].append(statement)
        self.has_main = "main" in self._bodies
        self._times = {id(statement): time for time, statement in enumerate(self._in_order())}

    def time(self, statement: Statement) -> tuple[float, int]:
        """Return a key that sorts statements by when they may first run, the uncalled ones last."""
        return self._times.get(id(statement), inf), self._places[id(statement)]

    def body(self, statement: Statement) -> list[Statement]:
        """Return the statements of the function that this one is in."""
        return self._bodies[_runs_in(statement)]

    def defines(self, name: str) -> bool:
        return name in self._bodies

    def calls(self, name: str) -> list[Mention]:
        """Return the mentions of a function, other than its definitions and prototypes."""
        return [mention for mention in self._mentions.of(name) if not self._declares(mention)]

    def replacement(self, statement: Statement) -> int | None:
        """Return a line that may put something else in place of the statement's function."""
        name = _runs_in(statement)
        if not name:
            return None
        if any(id(head) in self._decorated for head in statement.within if function_named(head)):
            return statement.function
        for other in self._bodies[name]:
            if other.function != statement.function:
                return other.function
        for mention in self.calls(name):
            is_called = texts(mention.level[mention.at + 1 : mention.at + 2]) == ["("]
            is_argument = mention.outer and bare(mention.outer.before).isidentifier()
            if not (is_called or is_argument or _is_local(mention, name)):
                return mention.token.line
        return None

    def doubt(
        self, statement: Statement, home: Statement, entered: int | None, in_loops: bool
    ) -> Doubt | None:
        """Return what may keep a write from running exactly once, or None if nothing can.

        `home` is the statement that makes the table. The function that starts on the line
        `entered` is taken to be called. With `in_loops`, the write's own loops are known to run.
        """
        for _ in range(DEEPEST):
            if doubt := self._blocked(statement, home, in_loops):
                return doubt
            name, line = _runs_in(statement), statement.function
            if not name or line == entered or (name == "main" and not self._is_python):
                return None
            calls = self.calls(name)
            if not calls:
                return Doubt(line, f"{name[:40]} is never called")
            is_defined_once = self._bodies[name][0].function == self._bodies[name][-1].function
            if len(calls) > 1 or not is_defined_once or not is_plain_call(calls[0]):
                return Doubt(calls[-1].token.line, f"{name[:40]} may not be called exactly once")
            statement, in_loops = calls[0].statement, False
        return Doubt(statement.line, "the calls that lead here cannot be followed")

    def _blocked(self, statement: Statement, home: Statement, in_loops: bool) -> Doubt | None:
        """Return a doubt if a block around the statement, or a jump, may keep it from running."""
        loops = statement.guards if in_loops else []
        for head in statement.within:
            if head not in loops and not self._is_entered(head, statement, home):
                line = head[0].line if head else statement.line
                return Doubt(line, f"this decides whether line {statement.line} is run")
        for word, jump in self._jumps[statement.function]:
            if word in ("break", "continue"):
                matters = any(head in loops for head in jump.within)
            else:
                # A program that stops on an error never reads the table, so that does no harm.
                stops = word in _EXITS or (word == "return" and _runs_in(jump) == "main")
                is_error = stops and (jump.guards or len(jump.within) > len(statement.within))
                is_earlier = self._places[id(jump)] < self._places[id(statement)]
                matters = word == "yield" or (is_earlier and not is_error)
            if matters:
                return Doubt(jump.line, f"this may keep line {statement.line} from being run")
        return None

    def _is_entered(self, head: Tokens, statement: Statement, home: Statement) -> bool:
        is_inline = not _runs_in(statement)
        if _is_class(head):  # Java initializes a class only once it is used.
            return not is_inline or any(head is other for other in home.within)
        if _runs_for_each_object(head, statement):
            return bool(home.within) and "static" not in texts(home.tokens)
        if function_named(head):
            return id(head) not in self._decorated and head[0].text != "async"
        return spelled(head).replace("'", '"') in _ALWAYS_ENTERED

    def _declares(self, mention: Mention) -> bool:
        if mention.outer or mention.token.kind != "name":
            return False
        tokens = mention.statement.tokens
        is_prototype = not (self._is_python or mention.statement.function or "=" in texts(tokens))
        has_type = mention.at > 0 and mention.before != "new"
        return (mention.statement.is_head and bool(function_named(tokens))) or (
            is_prototype and has_type and not mention.statement.is_head
        )

    def _with_macros(self, word: str) -> Iterator[Statement]:
        """Yield the statements that have this word, themselves or through macros."""
        words, seen = [word], {word}
        while words:
            for mention in self._mentions.of(words.pop()):
                if mention.token.kind == "name":
                    yield mention.statement
                elif (macro := _macro_named(mention)) and macro not in seen:
                    seen.add(macro)
                    words.append(macro)

    def _in_order(self) -> Iterator[Statement]:
        """Yield the statements that may run, each function's at the first mention of it."""
        waiting = {name: body for name, body in self._bodies.items() if name}
        main = [] if self._is_python else waiting.pop("main", [])
        stack = [*self._bodies[""], *main][::-1]
        while stack:
            if waiting and (called := self._first_called(stack[-1], waiting)):
                stack += waiting.pop(called)[::-1]
            else:
                yield stack.pop()

    def _first_called(self, statement: Statement, waiting: dict[str, list[Statement]]) -> str:
        for level in levels(statement.tokens):
            for at, token in enumerate(level):
                if token.kind == "name" and (name := bare(token.text)) in waiting:
                    is_nested = level is not statement.tokens
                    if is_nested or not self._declares(Mention(level, at, statement, None)):
                        return name
        return ""


def _macro_named(mention: Mention) -> str:
    """Return the name of the macro in whose definition the mention stands, or '' if in none."""
    words = mention.token.text.replace("(", " ").split()
    return words[1] if mention.token.kind == "directive" and words[1:] else ""


def _is_local(mention: Mention, name: str) -> bool:
    """Tell whether the mention is the bare name in a function, which cannot rebind a global."""
    is_declared = mention.statement.tokens[0].text in ("global", "nonlocal")
    return bool(mention.statement.function) and mention.token.text == name and not is_declared


def is_plain_call(mention: Mention) -> bool:
    """Tell whether the statement is only this call, or only assigns or returns its result."""
    is_last = texts(mention.level[mention.at + 1 :]) == ["("] and not mention.member
    is_alone = not (mention.outer or mention.statement.is_head)
    is_direct = not {"lambda", "?", "&", "|", ">"}.intersection(texts(mention.level))
    return is_last and is_alone and is_direct and mention.before in ("", "=", "return")


def _is_class(head: Tokens) -> bool:
    return bool(_CLASSES.intersection(texts(head))) and not function_named(head)


def _runs_for_each_object(head: Tokens, statement: Statement) -> bool:
    """Tell whether the head is that of a constructor, or of Java's initializer of an object."""
    for outer, inner in zip(statement.within, statement.within[1:], strict=False):
        if inner is head and _is_class(outer):
            return not head or function_named(head) in ("__init__", *texts(outer))
    return False


def _runs_in(statement: Statement) -> str:
    """Return the name of the statement's function, or '' in a constructor or outside of any."""
    for head in reversed(statement.within):
        if name := function_named(head):
            return "" if _runs_for_each_object(head, statement) else name
    return ""
