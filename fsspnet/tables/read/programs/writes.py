"""Following what a program puts into its tables, and refusing what only running it would tell."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple, NoReturn

from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs.constants import Names
from fsspnet.tables.read.programs.documents import drafts_in
from fsspnet.tables.read.programs.entries import (
    NOTHING,
    Collector,
    Default,
    ProgramTable,
    flat,
    key_parts,
)
from fsspnet.tables.read.programs.statements import Statement, VariableAssignment, assignments
from fsspnet.tables.read.programs.tokens import (
    Token,
    Tokens,
    bare,
    name_parts,
    spelled,
    split,
    texts,
)
from fsspnet.tables.read.programs.values import Atom, Items, KeyedItems, Value, value_of
from fsspnet.tables.read.vocabulary import means_unused

_PUTS: Final = {"put", "insert", "emplace"}
_APPENDS: Final = {"append", "add", "push_back", "insert"}
_MERGES: Final = {"update", "putAll", "extend", "addAll"}

_EMPTY: Final = re.compile(
    r"(\w+\.)?(dict|list|OrderedDict|defaultdict)\((dict|lambda:defaultdict\(dict\))?\)"
    r"|new[\w.]+(<.*>)?\(\w*\)|(\(.*\))?malloc\(.*|\w+\.empty\(.*|new[A-Z]\w*\[.*"
)
_ZEROS: Final = re.compile(r"new(int|byte|short|char|long)\[.*|(\(.*\))?calloc\(.*|\w+\.zeros\(.*")


class Write(NamedTuple):
    statement: Statement
    target: Token
    indices: Sequence[Value]
    value: Value | None
    kind: str
    """'bind' gives the name a new value; 'set', 'append', 'merge' and 'fill' change it."""
    dimensions: Sequence[Tokens] = ()


def refuse(line: int, name: str) -> NoReturn:
    """Raise the InputError for a line whose effect on a table only running would tell."""
    raise InputError(
        f"line {line}: what this does to {name[:40]} depends on running the program, which is "
        "never done. Write the rules out, with constants and outside of loops and conditions."
    )


class Writes:
    """Collects the writes to each name, and makes drafts of those that write rules.

    A name begins a new life whenever it is given a new value, and each life may be a table.
    `understood` has the ids of the tokens that these writes go through.
    """

    def __init__(self, program: list[Statement], names: Names) -> None:
        self._names, self._collector = names, Collector(names.literals)
        self.understood: set[int] = set()
        self._by_name: dict[str, list[list[Write]]] = defaultdict(lambda: [[]])
        self._unnamed: list[ProgramTable] = []
        for statement in program:
            self._read(statement)

    def drafts(self) -> list[ProgramTable]:
        """Return the tables in the order of their lines, without those that are parts of others."""
        found, parts = list(self._unnamed), set[str]()
        for name, lives in self._by_name.items():
            earlier = len(found)
            for writes in filter(None, lives):
                self._collector.followed.clear()
                drafts = self._drafts(name, writes)
                if drafts:
                    parts |= self._collector.followed - {name}
                elif len(found) > earlier and writes[0].value is not None:
                    self._check_harmless(name, writes[0])
                found += drafts
        for name in parts:
            if changes := [w for writes in self._by_name[name] for w in writes if w.kind != "bind"]:
                refuse(changes[0].statement.line, name)
        return sorted((d for d in found if d.name not in parts), key=lambda draft: draft.line)

    def _read(self, statement: Statement) -> None:
        tokens = statement.tokens
        if tokens[0].text == "return" or (tokens[0].kind == "group" and "=" not in texts(tokens)):
            self._read_unnamed(tokens[1:] if tokens[0].text == "return" else tokens, statement.line)
        for name, write in _writes(statement):
            self.understood.add(id(write.target))
            lives = self._by_name[name]
            if write.kind == "bind":
                if isinstance(write.value, Atom) and write.value.text == name:
                    continue
                is_first_value = [earlier.value for earlier in lives[-1]] == [None]
                if not is_first_value and any(earlier.kind == "bind" for earlier in lives[-1]):
                    lives.append([])
                lives[-1][:] = [write, *(w for w in lives[-1] if w.kind != "bind")]
            else:
                lives[-1].append(write)

    def _read_unnamed(self, tokens: Tokens, line: int) -> None:
        """Read a bare literal, an array without its outer braces, or one line of JSON Lines."""
        value = value_of([Token("group", "(", line, inside=tokens)], line)
        if isinstance(value, KeyedItems) and (rule := self._collector.rule(value)):
            if not (self._unnamed and self._unnamed[-1].form == "lines"):
                self._unnamed.append(ProgramTable(line, form="lines"))
            self._unnamed[-1].entries.append(rule)
        elif not isinstance(value, Atom):
            drafts = drafts_in(value, self._collector)
            is_rule_a_line = tokens[1:] and not any(draft.lengths for draft in drafts)
            if not drafts and self._unnamed and self._unnamed[-1].form == "lines":
                self._unnamed[-1].faults.append(line)
            elif not (is_rule_a_line and texts(tokens[1:2]) == [","]):
                self._unnamed += drafts

    def _check_harmless(self, name: str, write: Write) -> None:
        """Refuse a new value for a table's name that is computed from the table."""
        tokens = write.value.tokens if isinstance(write.value, Atom) else []
        if re.search(rf"\b{re.escape(name)}\b", " ".join(_all_texts(tokens))):
            refuse(write.statement.line, name)

    def _drafts(self, name: str, writes: list[Write]) -> list[ProgramTable]:
        start = writes[0] if writes[0].kind == "bind" else None
        changes = writes[1:] if start else writes
        drafts = self._initial(start) if start else []
        if not drafts and any(map(self._is_rule, changes)):
            drafts = [ProgramTable(writes[0].statement.line)]
            if start:
                defaults = _allocated(start.value, bool(start.dimensions), start.statement.line)
                if defaults is None:
                    refuse(start.statement.line, name)
                drafts[0].defaults = defaults
        for draft in drafts:
            draft.name = name
            for write in changes:
                if len(drafts) > 1:
                    refuse(write.statement.line, name)
                self._apply(draft, write)
        return drafts

    def _initial(self, start: Write) -> list[ProgramTable]:
        """Return the tables in the value that a name is first given."""
        value, line = start.value, start.statement.line
        if value is None or (isinstance(value, Atom) and value.kind != "string"):
            return []
        shape = [self._names.integer(length) for length in start.dimensions]
        if len(shape) != 3:
            return drafts_in(value, self._collector)
        draft = None
        if isinstance(value, Items) and all(shape):
            draft = flat(value.items, [length or 0 for length in shape], line)
        if draft is None:
            draft = ProgramTable(line)
            self._collector.add(draft, (), value)
            draft.defaults = [Default(Atom("number", "0", line), shape)]  # C pads with zeros.
            draft.lengths |= {
                axis: {n: line} for axis, n in enumerate(shape) if n and draft.lengths
            }
        return [draft] if len(draft.entries) > max(1, len(draft.faults)) else []

    def _is_rule(self, write: Write) -> bool:
        """Tell whether this writes a rule with constants, which makes its target a table."""
        trial = ProgramTable(0)
        self._add(trial, write)
        return any(
            all(self._is_constant(key) for key in entry.keys) and self._is_constant(entry.result)
            for entry in trial.entries
        )

    def _is_constant(self, atom: Atom) -> bool:
        is_heading = atom.text.lower() in ("left", "right") and atom.text.islower()
        return self._names.state(atom) is not None and not is_heading

    def _apply(self, draft: ProgramTable, write: Write) -> None:
        """Add a write's rules. In a loop or a condition, only a first filling is accepted."""
        statement, before = write.statement, len(draft.entries)
        if write.kind == "fill" or statement.guards:
            is_later = any(e.assigned_in in (None, statement.function) for e in draft.entries[-1:])
            is_whole = write.kind == "fill"
            defaults = _loop_default(statement, write.indices, write.value, is_whole, self._names)
            if defaults is None or is_later:
                refuse(statement.line, draft.name)
            draft.defaults += defaults
            return
        faults = len(draft.faults)
        self._add(draft, write)
        if len(draft.faults) > faults:
            refuse(statement.line, draft.name)
        if write.kind != "append":
            added = draft.entries[before:]
            draft.entries[before:] = [e._replace(assigned_in=statement.function) for e in added]

    def _add(self, draft: ProgramTable, write: Write) -> None:
        value, line = write.value, write.statement.line
        if value is None or write.kind == "fill":
            return
        if write.kind == "set":
            wanted = 4 - len(write.indices)
            keys = [key_parts(index, value, wanted) for index in write.indices]
            if all(keys):
                self._collector.add(draft, tuple(key for part in keys for key in part), value)
                return
        elif write.kind == "append":
            if not write.indices and (rule := self._collector.rule(value)):
                draft.entries.append(rule)
                draft.form = "list"
                return
        elif not write.indices and (merged := self._collector.draft(self._collector.follow(value))):
            draft.entries += merged.entries
            draft.faults += merged.faults
            return
        draft.faults.append(line)


def _writes(statement: Statement) -> Iterator[tuple[str, Write]]:
    for found in assignments(statement):
        yield found.name, _assigned(statement, found)
    tokens = statement.tokens
    if len(tokens) == 2 and tokens[0].kind == "name" and tokens[1].text == "(":
        yield from _writes_by_call(statement)


def _writes_by_call(statement: Statement) -> Iterator[tuple[str, Write]]:
    """Yield what a call such as `memset(t, ...)` or `t.put(...)` writes, and to which name."""
    tokens = statement.tokens
    call, line = tokens[0], statement.line
    *owners, method = name_parts(call.text)
    parts = split(tokens[1].inside, ",")
    arguments = [value_of(part, line) for part in parts]
    if method in ("fill", "memset") and len(parts) > 1 and parts[0]:
        target, *subscripts = parts[0]
        indices = [value_of(group.inside, line) for group in subscripts]
        value = arguments[1 if method == "memset" else -1]
        outer = [t for head in statement.guards for t in _all_texts(head)[-1:]]
        for name in {bare(target.text), *outer[:1]}:  # As in `for (int[][] block : table)`.
            yield name, Write(statement, call, indices, value, "fill")
    elif owners and len(arguments) == 2 and method in _PUTS:
        yield owners[-1], Write(statement, call, arguments[:1], arguments[1], "set")
    elif owners and len(arguments) == 1 and method in {"fill", *_APPENDS, *_MERGES}:
        kind = "append" if method in _APPENDS else "merge" if method in _MERGES else "fill"
        yield owners[-1], Write(statement, call, [], arguments[0], kind)


def _assigned(statement: Statement, found: VariableAssignment) -> Write:
    if found.is_declaration or not found.subscripts:
        return Write(statement, found.target, [], found.value, "bind", found.subscripts)
    line = found.target.line
    indices = [value_of([Token("group", "(", line, inside=s)], line) for s in found.subscripts]
    return Write(statement, found.target, indices, found.value, "set")


def _all_texts(tokens: Tokens) -> list[str]:
    return [text for token in tokens for text in (token.text, *_all_texts(token.inside))]


def _allocated(value: Value | None, is_c_array: bool, line: int) -> list[Default] | None:
    """Return what a new table without rules is filled with, or None if that cannot be told."""
    zeros = [Default(Atom("number", "0", line))]
    if value is None:
        return zeros if is_c_array else []
    if not isinstance(value, Atom):
        while isinstance(value, Items) and len(value.items) == 1:
            value = value.items[0]
        if isinstance(value, Items) and not value.items:
            return zeros if is_c_array else []
        return zeros if isinstance(value, Atom) and value.text == "0" else None
    code = spelled(value.tokens)[:300]
    if value.text in NOTHING or _EMPTY.fullmatch(code):
        return []
    if _ZEROS.fullmatch(code):
        return zeros
    if re.fullmatch(r"-\w+\.ones\(.*\)|\w+\.ones\(.*\)\*-1", code):
        return []
    filling = _filling(value.tokens, line)
    return [Default(filling)] if isinstance(filling, Atom) else None


def _filling(tokens: Tokens, line: int) -> Value | None:
    """Return the x of `full(shape, x)`, `defaultdict(lambda: x)` or `[[[x] * k for ...] ...]`."""
    words = texts(tokens)
    if len(words) == 2 and words[1] == "(":
        arguments = split(tokens[1].inside, ",")
        if bare(words[0]) == "full" and arguments[1:]:
            return value_of(split(arguments[1], "=")[-1] if arguments[1] else [], line)
        if bare(words[0]) == "defaultdict" and texts(tokens[1].inside[:2]) == ["lambda", ":"]:
            return value_of(tokens[1].inside[2:], line)
    if words[:1] != ["["]:
        return None
    for _ in range(3):
        if texts(tokens[:2]) not in (["["], ["[", "*"]) or "+" in texts(tokens):
            return None
        tokens = next(iter(split(tokens[0].inside, "for")), [])
    return value_of(tokens, line)


def _loop_default(
    statement: Statement, indices: Sequence[Value], value: Value | None, fills: bool, names: Names
) -> list[Default] | None:
    """Return the default if the statement only gives every entry one value, and else None.

    With `fills`, it is a call such as memset, which covers the axes that it has no index for.
    """
    if any(head[0].text != "for" for head in statement.guards) or value is None:
        return None
    if len(indices) == 1 and isinstance(indices[0], Items):
        indices = indices[0].items
    variables = [i.text for i in indices if isinstance(i, Atom) and i.text in names.variables]
    if len(set(variables)) != len(indices):
        return None
    if len(indices) < 3 and not fills:
        return _allocated(value, False, statement.line) if indices else None
    if not isinstance(value, Atom) or (state := names.state(value)) is None:
        return None
    if (isinstance(state, int) and state < 0) or means_unused(value.text or "0"):
        return [Default(value)]
    return _within_loops(value, variables, statement, names)


def _within_loops(
    value: Atom, variables: list[str], statement: Statement, names: Names
) -> list[Default] | None:
    """Return a default that reaches as far as the loops do, or None if a bound is unknown."""
    loops = dict(filter(None, (_loop(head, names) for head in statement.guards)))
    if not loops.keys() >= set(variables):
        return None
    return [Default(value, [*(loops[name] for name in variables), None, None, None][:3])]


def _loop(head: Tokens, names: Names) -> tuple[str, int] | None:
    """Return the variable and the bound of a loop that counts up from 0, or None for any other."""
    match texts(head):
        case ["for", variable, "in", "range", "(", ":"]:
            bound = names.integer(head[4].inside)
            return None if bound is None else (variable, bound)
        case ["for", "("] if len(clauses := split(head[1].inside, ";")) == 3:
            start, test, step = clauses
            match texts(start[-3:]), texts(test[:2]):
                case [variable, "=", "0"], [tested, "<" | "<=" as sign] if tested == variable:
                    bound = names.integer(test[2:])
                    if bound is not None and sorted(texts(step)) == ["++", variable]:
                        return variable, bound + 1 if sign == "<=" else bound
    return None
