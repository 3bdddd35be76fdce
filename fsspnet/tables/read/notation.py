"""Rules written with punctuation: tuples, arrows, functions and packed triples."""

import re
from typing import Final

ARROW: Final = r"(?:-{1,2}>|={1,2}>|\|->|:=|[→⇒↦⟶⟹])"

_STATE: Final = rf"""'[^'\s]++'|"[^"\s]++"|(?:(?!{ARROW})[^\s,;()\[\]{{}}|:="])++"""
_GAP: Final = r"\s*+[,;]\s*+|\s++"
_GIVES: Final = rf"\s*+(?:{ARROW}|[=:|])\s*+"
_OPEN: Final = r"(?:[dfδ] |[^\W\d]\w*+)?[(\[{]{1,2}+\s*+"
_CLOSE: Final = r"\s*+[)\]}]"
_END: Final = r"(?=[\s,;|)\]}]|$)[)\]}]?(?P<end>[\s,;|]*+)"
_LABEL: Final = r"(?:(?i:rule\s*+|r|\#)?(?:[(\[]\d++[)\]]|\d++(?:[:)]|\.(?!\d)))[.:]?\s*+)?"
_INPUTS: Final = rf"(?P<a>{_STATE})(?P<gap>{_GAP})(?P<b>{_STATE})(?:{_GAP})(?P<c>{_STATE})"
_RESULT: Final = rf"(?P<d>{_STATE})"
_LETTER: Final = r"""[^\s,;"']"""
_TRIPLE: Final = rf"""["']?(?P<a>{_LETTER})(?P<b>{_LETTER})(?P<c>{_LETTER})["']?"""
_LETTER_RESULT: Final = rf"""["']?(?P<d>{_LETTER})["']?\.?"""

_MARKED: Final = [
    re.compile(_LABEL + rule + _END)
    for rule in (
        rf"{_OPEN}{_INPUTS}{_CLOSE}(?:{_GIVES}|{_GAP}|){_RESULT}",
        rf"{_OPEN}{_INPUTS}(?:{_GIVES}|{_GAP}){_RESULT}(?={_CLOSE})\s*+",
        rf"[<⟨](?P<a>[^,\s]++), ?(?P<b>[^,\s]++), ?(?P<c>[^,\s]{{1,40}}?)[>⟩]{_GIVES}{_RESULT}",
        rf"{_INPUTS}[,;]?{_GIVES}[,;]?{_RESULT}",
    )
]
_BARE: Final = re.compile(rf"{_LABEL}{_INPUTS}(?:{_GAP}){_RESULT}{_END}")
_PACKED: Final = [
    re.compile(_LABEL + rule + _END)
    for rule in (
        rf"{_OPEN}{_TRIPLE}{_CLOSE}(?:{_GIVES}|{_GAP}|){_LETTER_RESULT}",
        rf"{_TRIPLE}(?:{_GIVES}|{_GAP}|/){_LETTER_RESULT}",
        rf"^{_TRIPLE}{_LETTER_RESULT}$",
    )
]
_NUMBER: Final = re.compile(r"(\d++)[\s,;]++")
_LONGEST_LINE: Final = 1_000_000


def spelt_rules(text: str, packed: bool = False) -> list[str] | None:
    """Four symbols for each rule on this line, or None if anything else stands on it.

    Only the whole file shows whether a bare number in front is a rule's number, so it is kept.
    """
    patterns = _PACKED if packed else [*_MARKED, _BARE]
    if len(text) > _LONGEST_LINE:
        return None
    if (fields := _rules(text, patterns)) or not (number := _NUMBER.match(text)):
        return fields
    fields = _rules(text[number.end() :], patterns)
    return fields and [number[1], *fields]


def _rules(text: str, patterns: list[re.Pattern[str]]) -> list[str] | None:
    fields, at = list[str](), 0
    while at < len(text):
        rule = next(filter(None, (pattern.match(text, at) for pattern in patterns)), None)
        if rule is None:
            return None
        at = rule.end()
        if rule.re is _BARE and at < len(text) and rule["end"].strip() == rule["gap"].strip():
            return None  # Nothing shows where this rule ends.
        first, second, third, result = rule.group("a", "b", "c", "d")
        if rule.re is not _BARE and result[1:].endswith("."):
            result = result[:-1]
        fields += map(_unquoted, (first, second, third, result))
    return fields or None


def _unquoted(symbol: str) -> str:
    quoted = len(symbol) > 2 and symbol[0] == symbol[-1] and symbol[0] in "'\""
    return symbol[1:-1] if quoted else symbol
