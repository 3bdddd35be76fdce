"""Following what a program puts into its tables, and refusing a write that cannot be followed."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Final, NamedTuple, NoReturn

from fsspnet.model.errors import InputError
from fsspnet.tables.read.programs.constants import Names
from fsspnet.tables.read.programs.documents import drafts_in
from fsspnet.tables.read.programs.entries import (
    Collector,
    Default,
    ProgramTable,
    flat,
    key_parts,
)
from fsspnet.tables.read.programs.fillings import (
    allocated,
    counted_loop,
    loop_default,
    repeats_rows,
)
from fsspnet.tables.read.programs.flow import Doubt
from fsspnet.tables.read.programs.statements import Statement, VariableAssignment, assignments
from fsspnet.tables.read.programs.tokens import (
    Token,
    Tokens,
    bare,
    levels,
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


class Write(NamedTuple):
    statement: Statement
    target: Token
    indices: Sequence[Value]
    value: Value | None
    kind: str
    """'bind' gives the name a new value; 'set', 'append', 'merge' and 'fill' change it."""
    dimensions: Sequence[Tokens] = ()


@dataclass
class Provenance:
    """The statements from which one table was put together."""

    steps: list[Statement]
    """They are in the order in which they were applied, so the first makes the table."""
    understood: set[int] = field(default_factory=set)
    """The ids of the tokens by which they name the table."""
    fillings: set[int] = field(default_factory=set)
    """The ids of the steps that give every entry one value, in loops that are known to run."""
    parts: dict[str, Statement] = field(default_factory=dict)
    """The rows and blocks that have names of their own, each with its definition."""
    has_distinct_rules: bool = False
    """Whether no two rules are for the same inputs, so that their order does not matter."""
    doubts: list[Doubt] = field(default_factory=list)


def refuse(line: int, name: str) -> NoReturn:
    """Raise the InputError for a line whose effect on a table only running would tell."""
    raise InputError(
        f"line {line}: what this does to {name[:40]} depends on running the program, which is "
        "never done. Write the rules out, with constants and outside of loops and conditions."
    )


class Writes:
    """Collects the writes to each name, and makes drafts of those that write rules.

    A name begins a new life whenever it is given a new value, and each life may be a table.
    `provenances` has the provenance of each draft, by the draft's id.
    """

    def __init__(self, program: list[Statement], names: Names) -> None:
        self._names, self._collector = names, Collector(names.literals)
        self.provenances: dict[int, Provenance] = {}
        self._announced: dict[str, set[int]] = defaultdict(set)
        self._by_name: dict[str, list[list[Write]]] = defaultdict(lambda: [[]])
        self._unnamed: list[ProgramTable] = []
        for statement in program:
            self._read(statement)

    def drafts(self) -> list[ProgramTable]:
        """Return the tables in the order of their lines, without those that are parts of others."""
        found, parts = list(self._unnamed), set[str]()
        for name, lives in self._by_name.items():
            for writes in filter(None, lives):
                self._collector.followed.clear()
                if drafts := self._drafts(name, writes):
                    provenance = self._provenance(name, writes, drafts[0])
                    self.provenances |= {id(draft): provenance for draft in drafts}
                    parts |= provenance.parts.keys()
                    found += drafts
        return sorted((d for d in found if d.name not in parts), key=lambda draft: draft.line)

    def _read(self, statement: Statement) -> None:
        tokens = statement.tokens
        if tokens[0].text == "return" or (tokens[0].kind == "group" and "=" not in texts(tokens)):
            self._read_unnamed(tokens[1:] if tokens[0].text == "return" else tokens, statement)
        for name, write in _writes(statement):
            lives = self._by_name[name]
            if write.kind == "bind":
                if isinstance(write.value, Atom) and write.value.text == name:
                    continue
                is_first_value = [earlier.value for earlier in lives[-1]] == [None]
                if not is_first_value and any(earlier.kind == "bind" for earlier in lives[-1]):
                    lives.append([])
                elif is_first_value and _announces(lives[-1][0], write):
                    self._announced[name].add(id(lives[-1][0].target))
                lives[-1][:] = [write, *(w for w in lives[-1] if w.kind != "bind")]
            else:
                lives[-1].append(write)

    def _read_unnamed(self, tokens: Tokens, statement: Statement) -> None:
        """Read a bare literal, an array without its outer braces, or one line of JSON Lines."""
        line, earlier = statement.line, len(self._unnamed)
        self._collector.followed.clear()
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
        for draft in self._unnamed[earlier:]:
            self.provenances[id(draft)] = Provenance([statement], parts=self._parts(""))

    def _provenance(self, name: str, writes: list[Write], draft: ProgramTable) -> Provenance:
        """Return the provenance of the draft that was just made of these writes."""
        provenance = Provenance([write.statement for write in writes], set(self._announced[name]))
        provenance.parts = self._parts(name)
        inputs = {tuple(map(self._names.state, e.keys)) for e in draft.entries if writes[1:]}
        provenance.has_distinct_rules = len(inputs) == len(draft.entries) and draft.form != "list"
        for write in writes:
            statement = write.statement
            provenance.understood.add(id(write.target))
            if write.kind == "fill" or (write.kind == "set" and statement.guards):
                if _fills_all(write, writes[0], self._names):
                    provenance.fillings.add(id(statement))
                    provenance.understood |= _ids_in(statement.tokens, *statement.guards)
                else:
                    provenance.doubts.append(Doubt(statement.line, "this may not fill every entry"))
            elif write.kind == "set" and (provenance.parts or repeats_rows(writes[0].value)):
                reason = f"rows of {name[:40]} may be one list, so that a write changes several"
                provenance.doubts.append(Doubt(writes[0].statement.line, reason))
            if not _has_one_target(write, writes[0]):
                provenance.doubts.append(
                    Doubt(statement.line, "this may write to another variable")
                )
        if doubt := self._unsure_default(draft, writes[0], is_filled=bool(provenance.fillings)):
            provenance.doubts.append(doubt)
        return provenance

    def _parts(self, name: str) -> dict[str, Statement]:
        """Return the definitions of the names that were followed into the latest table."""
        lives = {part: self._by_name.get(part) for part in self._collector.followed - {name}}
        return {part: life[-1][0].statement for part, life in lives.items() if life and life[-1]}

    def _unsure_default(self, draft: ProgramTable, first: Write, is_filled: bool) -> Doubt | None:
        """Return a doubt if the entries without a rule may not hold what the draft says."""
        is_local = first.statement.function and "static" not in texts(first.statement.tokens)
        if is_local and first.dimensions and first.value is None and not is_filled:
            return Doubt(first.statement.line, "C does not fill a local array with zeros")
        for result, _ in draft.defaults:
            name = result.text if result and result.kind == "name" else ""
            if name.islower() and not (name in self._names.constants or means_unused(name)):
                return Doubt(first.statement.line, f"{name[:40]} is not a constant")
        return None

    def _drafts(self, name: str, writes: list[Write]) -> list[ProgramTable]:
        start = writes[0] if writes[0].kind == "bind" else None
        changes = writes[1:] if start else writes
        drafts = self._initial(start) if start else []
        if not drafts and any(map(self._is_rule, changes)):
            drafts = [ProgramTable(writes[0].statement.line)]
            if start:
                defaults = allocated(start.value, bool(start.dimensions), start.statement.line)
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
            defaults = loop_default(statement, write.indices, write.value, is_whole, self._names)
            if defaults is None or is_later:
                refuse(statement.line, draft.name)
            draft.defaults += defaults
            return
        faults = len(draft.faults)
        self._add(draft, write)
        if len(draft.faults) > faults:
            refuse(statement.line, draft.name)
        is_kept = bare(write.target.text) in ("insert", "emplace")  # These replace no entry.
        if write.kind != "append" and not is_kept:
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


def _announces(declaration: Write, definition: Write) -> bool:
    """Tell whether a declaration without a value is of the variable that is then given one."""
    is_assignment = definition.statement.tokens[0] is definition.target
    return is_assignment or "extern" in texts(declaration.statement.tokens)


def _has_one_target(write: Write, first: Write) -> bool:
    """Tell whether the write is to one variable only, with the same owner as the first write's."""
    *owners, _ = name_parts(write.target.text)
    owners = owners if write.target.text.endswith(bare(first.target.text)) else owners[:-1]
    is_same = owners in ([], ["self"], ["this"], name_parts(first.target.text)[:-1])
    words = texts(write.statement.tokens)
    is_chain = words.count("=") > 1 and "," not in words
    return (is_same or write.kind == "fill") and not is_chain


def _fills_all(write: Write, first: Write, names: Names) -> bool:
    """Tell whether loops, or a call such as memset, are known to reach every entry."""
    loops, name = write.statement.guards, bare(first.target.text)
    if bare(write.target.text) == "memset":
        size = spelled(split(write.statement.tokens[1].inside, ",")[-1])
        is_bytes = re.search(r"char|int8", spelled(first.statement.tokens[:4]))
        is_same_in_each_byte = isinstance(write.value, Atom) and names.state(write.value) in (0, -1)
        is_whole = size in (f"sizeof{name}", f"sizeof({name})") and not (loops or write.indices)
        return is_whole and bool(is_bytes or is_same_in_each_byte)
    if write.kind == "fill" and not write.indices:  # As `t.fill(x)`, or in Java's loops over rows.
        is_over_rows = all(":" in texts(head[1].inside) for head in loops if head[1:])
        arguments = split(write.statement.tokens[1].inside, ",")
        return is_over_rows and (len(loops), len(arguments)) in ((0, 1), (2, 2))
    bounds = [counted_loop(head, names) for head in loops]
    lengths = [names.integer(length) or 0 for length in first.dimensions] or [1]
    is_each_axis = len(loops) == len(write.indices) or len(loops) == 3
    return is_each_axis and all(bound and bound[1] >= min(lengths) for bound in bounds)


def _ids_in(*pieces: Tokens) -> set[int]:
    return {id(token) for piece in pieces for level in levels(piece) for token in level}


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
