"""Finding what a line declares about a table, and settling declarations that meet.

    general: G, quiescent state = Q
    # F is the firing state
    states: 6
    start: last

Only a line that is wholly in a form that docs/layouts.md lists is `sure`. Anything else may be mere
prose, and is a guess: in a comment it must name a symbol of the table, and it gives way to any
declaration that is sure.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.tables.read.vocabulary import ARROW, KEY_OF, ROLE_OF, SURE_WORDS
from fsspnet.tables.table import ROLES, Declaration

_NAME: Final = (
    rf"(?:the )?(?:(?P<side>left|right)[ _-])?(?P<word>{'|'.join(KEY_OF)})"
    r"(?:[ _-]?(?:state|symbol)s?)?"
)
_NAME_FIRST: Final = re.compile(
    rf"(?i)(?<![\w-]){_NAME}(?:\s*(?P<sign>{ARROW}|[:=])|\s+(?:is|are)\b|[\s,;])\s*"
)
_SYMBOL_FIRST: Final = re.compile(rf"(?i)(?P<symbol>\S+?)(?:\s*[:=]| is| -)\s*{_NAME}\.?")
_COUNT: Final = re.compile(
    r"(?i)(?:(?:number of |n_?|num_?)?(?P<what>k|state|rule|transition|general)s?(?:_number)?)"
    r"[\s:=,;]+(?P<count>\d{1,9})"
)
_PLACE: Final = re.compile(
    r"(?i)(?:start\s*[:=]|(?:the )?generals?(?:[ _](?:position|side|place)s?\s*[:=]?"
    r"|(?: is| are| stands| starts)? (?:on|at)))\s*(?:the )?(?P<place>[\w-]+)(?: ends?| side)?\.?"
)
_SENTENCE: Final = re.compile(r"(?i)the |generals? (?:is|are|stands|starts) ")
_PLACES: Final = {
    **dict.fromkeys(["left", "first", "one", "0", "1"], "one"),
    **dict.fromkeys(["right", "last", "far", "-1", "n"], "last"),
    **dict.fromkeys(["both", "ends"], "ends"),
}
_COMMENT: Final = re.compile(r'^[ \t"]*(?:#+|//+|/\*+|%+)(.*)', re.MULTILINE)
_LONGEST: Final = 500


def comment_text(line: str) -> str:
    """Return a comment without its markers."""
    comment = _COMMENT.match(line)
    return (comment[1] if comment else line).removesuffix("*/").strip().removeprefix("* ")


def names_a_role(text: str) -> bool:
    """Tell whether the text begins with a role's word and a colon, as `soldier: L` does."""
    word, colon, _ = text.partition(":")
    return bool(colon) and word.strip().lower() in ROLE_OF


def declarations_in(
    text: str, line: int, symbols: Container[str], in_comment: bool
) -> list[Declaration]:
    """Return what one line declares. Only one of `symbols` can be named in a loose wording.

    Raises InputError if the line declares several generals, or one away from the ends.
    """
    if len(text) > _LONGEST:
        return []
    bare = text.strip(' \t",;')
    count = _COUNT.fullmatch(bare)
    if count and (what := count["what"].lower()) != "general":
        key = "states" if what in ("k", "state") else "rules"
        return [Declaration(key, str(int(count["count"])), line, not in_comment)]
    if count and re.match("(?i)generals|general_|n", bare):
        if int(count["count"]) != 1:
            raise InputError(
                f"line {line}: declares {count['count']} generals. A table has one, or with "
                "`start: ends` one at each end."
            )
        return [Declaration("generals", "1", line)]
    if place := _PLACE.fullmatch(bare):
        if bare.lower().startswith("start") and place["place"] in symbols:
            return [Declaration("general", place["place"], line, sure=False)]
        sure = not _SENTENCE.match(bare)
        if place["place"].lower() in _PLACES:
            return [Declaration("start", _PLACES[place["place"].lower()], line, sure)]
        if not in_comment or (sure and place["place"].isdecimal()):
            raise InputError(f"line {line}: a general stands on the left, the right or both ends.")
    found = list(_names_first(text, line, symbols, in_comment))
    return found or list(_symbols_first(bare, line, symbols))


def _names_first(
    text: str, line: int, symbols: Container[str], in_comment: bool
) -> Iterator[Declaration]:
    """Yield the declarations in such as `general: G, quiescent state = Q`."""
    names = list(_NAME_FIRST.finditer(text))
    before = text[: names[0].start()].strip(' \t"') if names else ""
    if before and not before.endswith((":", "(", ",", ";", ".")):
        return
    for at, name in enumerate(names):
        value = text[name.end() : names[at + 1].start() if names[at + 1 :] else None]
        key, symbol = _key(name), _symbol(value, symbols, pairs=_key(name) == "border")
        exact = not before and _is_exact(name, value, in_comment)
        sure = exact and (not in_comment or _is_sure_in_comment(name))
        if symbol is None and (not in_comment or (sure and key != "default")):
            symbol = value.strip(' \t",;') or value.strip()
            if in_comment and re.fullmatch("[a-z]{3,}", symbol):
                sure = False  # As in `firing: simultaneous`. It holds unless a line names a symbol.
        if symbol and len(symbol.split()) == 1:
            yield Declaration(key, symbol, line, sure, exact and not sure)


def _is_exact(name: re.Match[str], value: str, in_comment: bool) -> bool:
    """Tell whether a name and the text after it are a declaration, and no part of a sentence."""
    in_sentence = re.search(r"(?i)^the |\s(?:is|are)\s*$", name[0])
    if in_sentence or re.match(r"[^\s(]+, (?:\w+ \w|\w{3})", value):
        return False
    if _key(name) != "default":
        return bool(name["sign"]) or not in_comment or name["word"].lower() in ROLES
    signs = [name["word"].lower() == "default", bool(name["sign"])]
    return all(signs) if in_comment else any(signs)


def _is_sure_in_comment(name: re.Match[str]) -> bool:
    return bool(name["sign"]) and name["word"].lower() in (*SURE_WORDS, "default", "wildcard")


def _symbols_first(text: str, line: int, symbols: Container[str]) -> Iterator[Declaration]:
    """Yield the declarations in such as `G = general, Q is the quiescent state`."""
    for clause in re.split(r"[,;]\s", text):
        if (name := _SYMBOL_FIRST.fullmatch(clause.strip())) and name["symbol"] in symbols:
            yield Declaration(_key(name), name["symbol"], line, sure=False)


def _key(name: re.Match[str]) -> str:
    key = KEY_OF[name["word"].lower()]
    return f"{name['side'].lower()} border" if key == "border" and name["side"] else key


def _symbol(value: str, symbols: Container[str], pairs: bool) -> str | None:
    """Return the symbol that a value names, without the quotes or the remark around it.

    With `pairs` it may name two, as the borders of the two ends, which are joined by a comma.
    """
    trimmed = value.strip(' \t",;')
    unremarked = re.split(r"\s(?:\(|#|//|-+ |and$)", trimmed)[0].strip()
    unpunctuated = re.sub(r"[.),]$", "", unremarked)
    for text in (trimmed, value.strip(), unremarked, unpunctuated, value.split(", ")[0]):
        parts = re.split(r"\s*,\s*|\s+and\s+|\s+", text) if pairs and len(text) > 1 else [text]
        parts = [part if part in symbols else part.strip("'\"`") for part in parts]
        if len(parts) <= 2 and all(part in symbols for part in parts):
            return ",".join(parts)
    return None


def settle(declarations: Iterable[Declaration]) -> dict[str, Declaration]:
    """Return one declaration for each key, with the borders of the two ends joined into one.

    Guesses count only where nothing is sure and they all agree. Raises InputError if two sure
    declarations contradict each other.
    """
    settled: dict[str, Declaration] = {}
    hints = defaultdict(list)
    for new in declarations:
        if not new.sure:
            hints[new.key].append(new)
        elif (old := settled.setdefault(new.key, new)).value != new.value:
            raise InputError(
                f"line {new.line}: declares {new.key} {new.value}, but line {old.line} says "
                f"{old.value}. Keep one of the two."
            )
    for key, found in hints.items():
        found = [hint for hint in found if hint.exact] or found
        if len({hint.value for hint in found}) == 1:
            settled.setdefault(key, found[0]._replace(sure=found[0].exact, exact=False))
    return _with_borders_joined(settled)


def _with_borders_joined(settled: dict[str, Declaration]) -> dict[str, Declaration]:
    sides = [settled.pop(key) for key in ("left border", "right border") if key in settled]
    if sides:
        both = ",".join(dict.fromkeys(side.value for side in sides))
        border = settled.pop("border", None)
        if border and len(sides) == 1:  # The plain one is then the other side's.
            pair = [both, border.value] if sides[0].key == "left border" else [border.value, both]
            both, border = ",".join(dict.fromkeys(pair)), None
        merged = Declaration("border", both, sides[-1].line, all(side.sure for side in sides))
        settled |= settle([border, merged] if border else [merged])
    return settled


def heeded(facts: Iterable[Declaration], unheeded: Container[str]) -> dict[str, Declaration]:
    """Return the facts by key, without the guesses that a line suggests for the `unheeded` keys."""
    return {
        fact.key: fact for fact in facts if fact.sure or not fact.line or fact.key not in unheeded
    }


@lru_cache(maxsize=1)
def declared_in_comments(text: str, symbols: frozenset[str]) -> dict[str, Declaration]:
    """Return, settled, what the comments that begin a line declare in the whole text."""
    found, line, counted = [], 1, 0
    for comment in _COMMENT.finditer(text):
        line, counted = line + text.count("\n", counted, comment.start()), comment.start()
        found += declarations_in(comment_text(comment[0]), line, symbols, in_comment=True)
    return settle(found)
