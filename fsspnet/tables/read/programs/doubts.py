"""Deciding whether a program really has the table that is written in it.

A program is understood only if each mention of its table is a known one, and each write is sure
to run, in the written order and before the table is read. These mentions are known:

    t[Q][G][X] = F        a write that `writes` has followed
    t[left][own][right]   a look-up that `lookups` knows, if its result is taken as it is
    len(t), print(t)      a question that cannot change the table
    u = t, return t       another name for the table, whose mentions must be known too

Anything else is a doubt, however harmless it may be, so there is no list of harmful things.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Final

from fsspnet.tables.read.programs.entries import Default, ProgramTable
from fsspnet.tables.read.programs.flow import Doubt, Flow, is_plain_call
from fsspnet.tables.read.programs.lookups import LookUp, LookUps
from fsspnet.tables.read.programs.mentions import Mention, Mentions
from fsspnet.tables.read.programs.statements import Statement, assignments, function_named
from fsspnet.tables.read.programs.tokens import Token, Tokens, bare, spelled, texts
from fsspnet.tables.read.programs.writes import Provenance
from fsspnet.tables.read.vocabulary import Order

_QUESTIONS: Final = {"len", "sizeof", "print", "pprint"}
_MEASURES: Final = {"length", "size", "shape"}
_TAKE_A_STATE: Final = {
    "append",
    "add",
    "push_back",
    "int",
    "print",
    "printf",
    "println",
    "putchar",
}
_MOST_LOOK_UPS: Final = 30
"""Each look-up costs a search of its function, so any further one counts as unknown."""
_BY_STRING: Final = ("exec", "eval", "globals", "locals", "vars", "getattr", "__dict__")
"""With these, Python reaches a variable without a mention of it."""


class Audit:
    """Sorts the mentions of one table into `look_ups` and `doubts`."""

    def __init__(
        self,
        draft: ProgramTable,
        provenance: Provenance,
        mentions: Mentions,
        flow: Flow,
        known: LookUps,
    ) -> None:
        self._draft, self._provenance = draft, provenance
        self._mentions, self._flow, self._known = mentions, flow, known
        self.look_ups: list[LookUp] = []
        self.doubts = list(provenance.doubts)
        self._reads: list[Statement] = []
        self._understood = set(provenance.understood)
        self._names = [draft.name] if draft.name else []
        self._returned: set[str] = set()
        if not draft.name:
            self._follow_return(provenance.steps[0])
        # The list of names grows as other names for the table are found.
        unknown = [(m, name) for name in self._names for m in mentions.of(name) if self._is_new(m)]
        for mention, name in unknown:
            if id(mention.token) not in self._understood:
                self._doubt(mention, name)
        self._check_parts()
        self._check_writes()
        self.doubts += self._hidden_code()

    def fallbacks(self, order: Order) -> list[Default]:
        """Return the defaults that the look-ups give, and doubt them unless they all agree."""
        defaults, spellings = [], set()
        for look_up in self.look_ups:
            default = self._known.default(look_up, order) if look_up.fallback else None
            spellings.add(default and (default.result.text if default.result else "own state"))
            if default:
                defaults.append(default)
            if len(spellings) > 1 or (look_up.fallback and (self._draft.defaults or not default)):
                reason = "what this gives where there is no rule is not understood"
                self.doubts.append(Doubt(look_up.line, reason))
        return defaults

    def _doubt(self, mention: Mention, name: str) -> None:
        reason = f"what this does with {name[:40]} is not understood"
        self.doubts.append(Doubt(mention.token.line, reason))

    def _is_new(self, mention: Mention) -> bool:
        return id(mention.token) not in self._understood and not self._recognize(mention)

    def _recognize(self, mention: Mention) -> bool:
        """Take note of a question, a look-up or another name, and tell whether it is one."""
        if mention.token.kind != "name":
            return False
        if self._is_question(mention):
            if mention.outer and "print" in mention.outer.before:
                self._reads.append(mention.statement)
            return True
        if len(self.look_ups) < _MOST_LOOK_UPS and (
            look_up := self._known.at(mention, self._draft)
        ):
            self._note_look_up(mention, look_up)
            return look_up.is_plain and _is_taken_as_it_is(mention, look_up.end)
        is_whole = not (mention.outer or mention.member or mention.level[mention.at + 1 :])
        return is_whole and self._follow(mention)

    def _note_look_up(self, mention: Mention, look_up: LookUp) -> None:
        """Keep the look-up with its fallback, and doubt whatever may take its place."""
        statement = mention.statement
        otherwise = self._returned_otherwise(mention)
        fallback = look_up.fallback or otherwise or self._zero_of_map(mention)
        self.look_ups.append(look_up._replace(fallback=fallback))
        self._reads.append(statement)
        is_comprehension = mention.outer and "for" in texts(mention.level)
        rival = None if is_comprehension or otherwise else self._rival(statement)
        if line := rival.line if rival else self._flow.replacement(statement):
            reason = f"this may give another next state than the look-up on line {look_up.line}"
            self.doubts.append(Doubt(line, reason))

    def _returned_otherwise(self, mention: Mention) -> Tokens:
        """Return the x of a function that is only `if key in t: return t[key]` and `return x`."""
        body = self._flow.body(mention.statement)
        if len(body) != 3 or body[1] is not mention.statement:
            return ()
        test, found, missing = (statement.tokens for statement in body)
        name, key = mention.token.text, spelled(found[-1].inside)
        is_test = spelled(test) in (f"if{key}in{name}:", f"if({key})in{name}:")
        is_otherwise = missing[0].text == "return" and body[2].within == body[0].within
        if not (is_test and texts(found) == ["return", name, "["] and is_otherwise):
            return ()
        self._understood.add(id(test[-2]))
        return missing[1:]

    def _zero_of_map(self, mention: Mention) -> Tokens:
        """Return the 0 that a subscript of a C++ map of numbers gives for a missing key."""
        declared = spelled(self._provenance.steps[0].tokens[:8])
        has_text = any(entry.result.kind == "string" for entry in self._draft.entries)
        is_zero = "map<" in declared and not (mention.member or has_text)
        return [Token("number", "0", mention.token.line)] if is_zero else ()

    def _follow(self, mention: Mention) -> bool:
        """Follow the table into the name or out of the function that the statement gives it to."""
        statement = mention.statement
        if statement.guards or statement.is_head:
            return False
        if mention.before == "return":
            return self._follow_return(statement)
        found = list(assignments(statement))
        if mention.before != "=" or len(found) != 1 or found[0].subscripts:
            return False
        if found[0].name not in self._names:
            self._names.append(found[0].name)
        self._understood.add(id(found[0].target))
        return True

    def _follow_return(self, statement: Statement) -> bool:
        name = next(filter(None, map(function_named, reversed(statement.within))), "")
        if name and name not in self._returned and len(self._returned) < 100:
            self._returned.add(name)
            for other in self._flow.body(statement):
                if other.tokens[0].text == "return" and other is not statement:
                    self.doubts.append(Doubt(other.line, f"{name[:40]} may return another table"))
            for call in self._flow.calls(name):
                if not (is_plain_call(call) and self._follow(call)):
                    self._doubt(call, f"the result of {name}")
            return True
        return False

    def _is_question(self, mention: Mention) -> bool:
        """Tell whether the mention only asks for the size of the table, or prints it."""
        following = texts(mention.level[mention.at + 1 : mention.at + 2])
        if mention.member:
            return mention.member in _MEASURES and following != ["="]
        asked = bare(mention.outer.before) if mention.outer else ""
        is_built_in = asked in _QUESTIONS and not self._flow.defines(asked)
        return "sizeof" in (mention.before, asked) or (is_built_in and following in ([], [","]))

    def _rival(self, statement: Statement) -> Statement | None:
        """Return a statement that may decide a cell's next state in place of this look-up.

        Only the innermost loop or function around the look-up is searched.
        """
        depth = len(statement.within)
        while depth and not _is_loop_or_function(statement.within[depth - 1]):
            depth -= 1
        if statement.is_head or not depth:
            return None
        if len(statement.within) > depth:
            return Statement(statement.within[-1] or statement.tokens, ())
        target = _target(statement)
        for other in self._flow.body(statement):
            is_beside = any(head is statement.within[-1] for head in other.within)
            is_earlier = other.line <= statement.line
            skips = is_earlier and other.tokens[0].text in ("return", "continue", "goto")
            if is_beside and other is not statement and (skips or _overrules(other, depth, target)):
                return other
        return None

    def _check_parts(self) -> None:
        """Doubt each mention of a named row or block, except to define it or to build the table."""
        parts = self._provenance.parts
        building = {id(statement) for statement in (*self._provenance.steps, *parts.values())}
        for name in parts:
            for mention in self._mentions.of(name):
                if id(mention.statement) not in building and not self._is_question(mention):
                    self._doubt(mention, name)

    def _check_writes(self) -> None:
        """Doubt a write that may not run."""
        flow, steps = self._flow, self._provenance.steps
        home, last = steps[0], steps[-1]
        # It does not matter who calls a function that is the only one to fill and use the table.
        users = {statement.function for statement in (*steps[1:], last, *self._reads)}
        is_local = home.function == last.function or not (self._reads or flow.has_main)
        is_apart = len(users) == 1 or (home.function == last.function and bool(self._returned))
        entered = last.function if is_local and is_apart else None
        for step in steps:
            if doubt := flow.doubt(step, home, entered, id(step) in self._provenance.fillings):
                self.doubts.append(doubt)
        if not self.doubts:
            self._check_order()

    def _check_order(self) -> None:
        """Doubt a write that may run out of order, or after the table is read."""
        flow, (home, *steps) = self._flow, self._provenance.steps
        fillings = [step for step in steps if id(step) in self._provenance.fillings]
        rules = [step for step in steps if id(step) not in self._provenance.fillings]
        if self._provenance.has_distinct_rules:
            rules.sort(key=flow.time)
        *_, last = steps = [home, *fillings, *rules]
        for earlier, later in pairwise(steps):
            if flow.time(later) < flow.time(earlier):
                self.doubts.append(Doubt(earlier.line, f"this may be run after line {later.line}"))
        for read in self._reads if last is not home else []:
            if flow.time(read) < flow.time(last):
                self.doubts.append(Doubt(last.line, f"line {read.line} may read the table earlier"))

    def _hidden_code(self) -> Iterator[Doubt]:
        """Yield the lines that may stand for a mention without spelling it."""
        first = self._provenance.steps[0].line
        for name in _BY_STRING:
            for mention in self._mentions.of(name):
                if mention.token.kind == "name" and mention.level[mention.at + 1 :]:
                    yield Doubt(mention.token.line, f"{name} may reach the table")
        for mention in self._mentions.of("import"):
            if texts(mention.level[mention.at + 1 :]) == ["*"] and mention.token.line > first:
                yield Doubt(mention.token.line, "this may replace the table")
        for mention in self._mentions.directives:
            text, line = mention.token.text, mention.token.line
            is_included = re.match(r'#include\s*"', text) and line > first
            if mention.outer or is_included or "##" in text:
                yield Doubt(line, "what the preprocessor makes of this is not understood")


def _is_taken_as_it_is(mention: Mention, end: int) -> bool:
    """Tell whether the value that ends at `end` is only returned, copied, collected or compared."""
    level, outer, before = mention.level, mention.outer, mention.before
    if before == "(" and mention.at > 1:
        before = level[mention.at - 2].text  # It is a cast.
    after = level[end].text if end < len(level) else ""
    if {before, after} & {"==", "!="}:
        return before not in ("++", "-", "&", ">") and after in ("", "==", "!=", ":", ",", "&", "|")
    if outer is None:
        is_reference = "&" in texts(level[: mention.at])
        return before in ("return", "yield", "=") and not after and not is_reference
    if after == "for":
        is_filtered = "if" in texts(level[end:])
        return not before and not is_filtered
    if outer.token.text != "(" or before not in ("", ",") or after not in ("", ","):
        return False
    if bare(outer.before) in _TAKE_A_STATE:
        return True
    return not (before or after) and _is_taken_as_it_is(outer, outer.at + 1)


def _overrules(statement: Statement, depth: int, result: str) -> bool:
    """Tell whether the statement leaves under a condition, or changes or computes with `result`."""
    words = texts(statement.tokens)
    if words[0] in ("return", "continue") and len(statement.within) > depth:
        return True
    if statement.is_head or not result:
        return False
    is_copied = words[-2:] in (["return", result], ["=", result], ["int", result])
    is_compared = "==" in words or "!=" in words
    is_only_read = is_copied or (is_compared and not {"?", "if"}.intersection(words))
    return _target(statement) == result or (result in words and not is_only_read)


def _is_loop_or_function(head: Tokens) -> bool:
    return texts(head[:1]) in (["for"], ["while"], ["do"]) or bool(function_named(head))


def _target(statement: Statement) -> str:
    """Return the variable or element that the statement assigns to, or '' if there is none."""
    tokens = statement.tokens
    for at, token in enumerate(tokens):
        if token.text == "++" or re.fullmatch(r"[-+*/%&|^]?=", token.text):
            start = max((n for n in range(at) if tokens[n].kind == "name"), default=0)
            return spelled(tokens[start:at])
    return ""
