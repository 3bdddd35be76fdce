"""The lines that some layouts have above their rules: states, roles and titles."""

import re
from collections.abc import Container
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.tables.read.columns import column_named
from fsspnet.tables.read.declarations import Declaration
from fsspnet.tables.read.fields import Row
from fsspnet.tables.read.notation import ARROW
from fsspnet.tables.table import ROLES

_POSITIONS: Final = re.compile(r"-?\d+(,-?\d+)*|\.\.\.")
_STARTS: Final = {"0": "one", "...": "one", "-1": "last", "0,-1": "ends", "-1,0": "ends"}
_TITLE_WORD: Final = re.compile(
    r"(?i)\b(?:tables?|solutions?|rules?|transitions?|automaton|firing|squad|fssp|time|algorithm"
    r"|by|of|the|for|from|my|(?:19|20)\d\d|\w+[ -]states?)\b"
)
_SENTENCE: Final = re.compile(r"[^\W\da-z][^\s,;]{2,}(?: [^\s,;]+)*? [a-z]{3,}(?: [^\s,;]+)*")
_UNSUPPORTED: Final = re.compile(
    r"(?i)(?:symmetr|mirror|reflect|radius|neighbou?rhood|dimension|periodic|boundar|border"
    r"|general|quiescent|initial|start|default|otherwise)\w*(?:\s*[:=]|\s+\S+$|$)"
)


def roles_line(rows: list[Row]) -> list[Declaration]:
    """General, quiescent, firing and border, and then the general's position, counted from 0."""
    line, _, fields, _ = rows[0]
    numbered_rules = len(rows) > 1 and len(rows[1].fields) == 5
    if len(fields) != 5 or len(set(fields[:4])) != 4 or numbered_rules:
        return []
    if not _POSITIONS.fullmatch(fields[4]) or _TITLE_WORD.search(" ".join(fields)):
        return []
    return _declared(fields[:4], fields[4], line)


def indexed_roles(rows: list[Row]) -> list[Declaration]:
    """Below the states: the four roles' indices, the neighbours on each side, and the position."""
    names = rows[0].fields
    if len(rows) < 2 or (len(rows[1].fields) <= 4 and len(names) <= 5):
        return []
    line, _, fields, _ = rows[1]
    if len(rows) > 2 and len(names) == len(fields) == len(rows[2].fields):
        return []
    indices, rest = fields[:4], fields[4:]
    valid = set(map(str, range(len(names))))
    if len(set(names)) < len(names) or len(set(indices)) < 4 or not valid.issuperset(indices):
        return []
    if len(rows) > 2 and not set(names).issuperset(rows[2].fields[:4]) and not rest:
        return []
    if len(rest) > 3 or (len(rest) > 1 and rest[:2] != ["1", "1"]):
        raise InputError(
            f"line {line}: after the four indices come 1 1 0, for one neighbour on each side and "
            f"a general in cell 0, not {' '.join(rest)[:40]}."
        )
    position = rest[-1] if len(rest) in (1, 3) else "0"
    return _declared([names[int(index)] for index in indices], position, line)


def _declared(symbols: list[str], position: str, line: int) -> list[Declaration]:
    if position not in _STARTS:
        raise InputError(
            f"line {line}: puts a general in cell {position[:40]}. It can stand in the first cell "
            "(0), the last (-1), or both (0,-1)."
        )
    roles = [Declaration(role, symbol, line) for role, symbol in zip(ROLES, symbols, strict=True)]
    return [*roles, Declaration("start", _STARTS[position], line, sure=position != "0")]


def is_title(row: Row, states: Container[str], order_given: bool) -> bool:
    """False for what may be a rule. An unknown header or declaration is refused."""
    text = row.text.strip(' \t",;')
    words = re.findall(r"[^\s,;:=|&()\[\]\"]+", re.sub(ARROW, " ", text))
    strangers = [word for word in words if word not in states and not _is_packed(word, states)]
    worded = any(len(word) > 2 and not word.isdecimal() for word in strangers)
    if all(map(str.isdecimal, words)) or 2 * len(strangers) < len(words):
        return False
    titled = bool(_TITLE_WORD.search(text))
    sets_state = len(words) == 2 and words[1] in states and not words[1].isdecimal()
    if _UNSUPPORTED.match(text) or (worded and sets_state and not titled):
        raise InputError(
            f"line {row.line}: the declaration {text[:60]!r} is not understood. If it says "
            "nothing about the rules, put # before it."
        )
    prose = titled or (len(text) < 500 and bool(_SENTENCE.fullmatch(text)))
    if len(strangers) < len(words) and not (worded and (prose or len(words) < 3)):
        return False
    columns = {column_named(word) for word in words[:100] if len(word) > 2} - {None, "self"}
    cells = [cell for cell in row.fields if cell]
    separated = len(cells) >= 4 and cells != row.text.split()
    if (separated or len(columns) > 1 or (len(words) == 4 and not prose)) and not order_given:
        raise InputError(
            f"line {row.line}: {text[:60]!r} is no rule, and no header that is known. Name the "
            "columns left, self, right and next, or give --order. Before a title, put #."
        )
    return True


def _is_packed(word: str, states: Container[str]) -> bool:
    return not word.isdecimal() and len(word) <= 5 and all(letter in states for letter in word)
