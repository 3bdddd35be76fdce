"""Reading literals that hold tables together with what is said about them, as JSON files do.

{"general": "G", "order": "self,left,right", "rules": [["G", "*", "Q", "A"], ...]}
"""

import re
from dataclasses import replace
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.tables.read.declarations import declarations_in
from fsspnet.tables.read.programs.entries import NOTHING, Collector, Default, ProgramTable
from fsspnet.tables.read.programs.values import Atom, Items, KeyedItems, Value
from fsspnet.tables.read.source import StatedOrder
from fsspnet.tables.read.vocabulary import KEY_OF, order_named, role_declared
from fsspnet.tables.table import Declaration

_REMARKS: Final = re.compile(
    r"name|title|description|comments?|notes?|authors?|source|reference|citation|url|doi|year|date"
    r"|version|licen[cs]e|schema|id|score|fitness|time|colou?rs|meta(data)?|k"
    r"|(n|num|nb|numberof)(states|rules)|(state|rule)count"
)
_STATES: Final = {"states", "symbols", "alphabet", "statenames"}
_ORDER: Final = {"order", "inputorder", "indexorder", "keyorder", "columns", "axes", "fields"}
_RULES: Final = re.compile(r"(rule|transition|table|solution)s?(table|function)?|delta")
_DEEPEST: Final = 5


def drafts_in(value: Value, collector: Collector, depth: int = 0) -> list[ProgramTable]:
    """Return the table that this literal is, or the tables that it holds."""
    value = collector.follow(value)
    if depth > _DEEPEST:
        return []
    if isinstance(value, KeyedItems) and any(_is_setting(*pair) for pair in value.pairs):
        return _document(value, collector, depth)
    draft = collector.draft(value)
    if isinstance(value, Atom) or (draft and not _is_several(draft)):
        return [draft] if draft else []
    parts = value.items if isinstance(value, Items) else [inner for _, inner in value.pairs]
    found = [(part, drafts_in(part, collector, depth + 1)) for part in parts]
    drafts = [inner for _, drafts in found for inner in drafts]
    if drafts:
        drafts[0].faults += [part.line for part, inner in found if not inner]
    return drafts or ([draft] if draft else [])


def _is_several(draft: ProgramTable) -> bool:
    """Tell whether what seems an array is several lists of rules, which also have three levels."""
    blocks, rows, columns = draft.shape
    is_square = sorted(draft.shape)[1] == max(draft.shape) <= min(draft.shape) + 2
    is_array = len(draft.lengths.get(1, ())) == 1 and (is_square if blocks else rows == columns)
    return draft.form == "nested" and rows > 0 and not is_array


def _key(key: Value) -> str:
    return re.sub(r"[\W_]", "", key.text.lower()) if isinstance(key, Atom) else ""


def _is_setting(key: Value, value: Value) -> bool:
    """Tell whether the pair says something about a table. A role's name above rules is a state."""
    if not isinstance(key, Atom) or key.kind == "number":
        return False
    if role_declared(key.text):
        return isinstance(value, Atom)
    return _key(key) in {*_STATES, *_ORDER, "roles"} or bool(_RULES.fullmatch(_key(key)))


def _document(document: KeyedItems, collector: Collector, depth: int) -> list[ProgramTable]:
    """Return the tables of a mapping with settings, each with those that it does not override."""
    said = ProgramTable(document.line)
    rest = [pair for pair in document.pairs if not _declare(said, *pair, collector)]
    held = [value for key, value in rest if _RULES.fullmatch(_key(key))]
    if not held:
        rules = KeyedItems(rest, document.line)
        is_bare = not any(_is_setting(*pair) for pair in rest)
        drafts = drafts_in(rules, collector, depth + 1) if is_bare else []
    else:
        drafts = [draft for value in held for draft in drafts_in(value, collector, depth + 1)]
        for key, value in rest if drafts else []:
            if not _RULES.fullmatch(_key(key)):
                said.declarations.append(_as_in_a_list(key, value))
            elif len(held) > 1 and not drafts_in(value, collector, depth + 1):
                drafts[0].faults.append(value.line)
    return [
        replace(
            draft,
            roles=said.roles | draft.roles,
            order=draft.order or said.order,
            states=draft.states or said.states,
            defaults=said.defaults + draft.defaults,
            faults=said.faults + draft.faults,
            declarations=said.declarations + draft.declarations,
        )
        for draft in drafts
    ]


def _as_in_a_list(key: Value, value: Value) -> Declaration:
    """Return the start or the one end's border that a key declares, and refuse any other key."""
    name = key.text if isinstance(key, Atom) else ""
    if isinstance(value, Atom):
        for found in declarations_in(f"{name}: {value.text}", key.line, (), in_comment=False):
            if found.key in ("start", "left border", "right border"):
                return found
    raise InputError(
        f"line {key.line}: the key {name[:30]!r} is not understood, and might change what the "
        "rules mean. Remove it."
    )


def _declare(said: ProgramTable, key: Value, value: Value, collector: Collector) -> bool:
    """Note in `said` what one key of a document declares, and tell whether the key is known."""
    word, value = _key(key), collector.follow(value)
    if isinstance(key, Atom) and (role := role_declared(key.text)) and isinstance(value, Atom):
        if value.text not in NOTHING:
            said.roles[role] = value
    elif word == "roles" and isinstance(value, KeyedItems):
        said.faults += [k.line for k, v in value.pairs if not _declare_role(said, k, v)]
    elif word in _STATES:
        said.states = _states(value, said)
    elif word in _ORDER:
        names = [atom.text for atom in _listed(value, r"\w+")]
        letters = names[0] if len(names) == 1 else names
        is_followed_by_next = len(letters) == 4 and re.match(r"(?i)n|res|out", letters[3])
        if order := order_named(letters[:3] if is_followed_by_next else letters):
            said.order = StatedOrder(order, key.line, sure=True)
        else:
            said.faults.append(key.line)
    elif KEY_OF.get(word) == "default" and isinstance(value, Atom):
        keeps = value.text.lower() in ("keep", "self", "same", "unchanged")
        said.defaults.append(Default(None if keeps else value))
    else:
        return bool(_REMARKS.fullmatch(word))
    return True


def _declare_role(said: ProgramTable, key: Value, value: Value) -> bool:
    if isinstance(key, Atom) and isinstance(value, Atom) and (role := role_declared(key.text)):
        said.roles[role] = value
        return True
    return False


def _states(value: Value, said: ProgramTable) -> list[Atom]:
    """Return the states in a list of names, or in a mapping of names to numbers."""
    if isinstance(value, KeyedItems):
        numbered = {v.text: k for k, v in value.pairs if isinstance(v, Atom)}
        value = Items([numbered.get(str(at), value) for at in range(len(value.pairs))], value.line)
    if isinstance(value, Atom) and value.kind == "number":
        return []
    is_spaced = isinstance(value, Atom) and re.search(r"[\s,]", value.text)
    if not (states := _listed(value, r"[^\s,]+" if is_spaced else ".")):
        said.faults.append(value.line)
    return states


def _listed(value: Value, word: str) -> list[Atom]:
    if isinstance(value, Atom):
        return [Atom("string", found, value.line) for found in re.findall(word, value.text)]
    items = value.items if isinstance(value, Items) else [value]
    atoms = [item for item in items if isinstance(item, Atom)]
    return atoms if len(atoms) == len(items) else []
