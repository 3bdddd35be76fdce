"""A regular expression for the lines of a file's rules, made from one of them."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Final, NamedTuple

from fsspnet.tables.read.fields import Form, Row
from fsspnet.tables.read.headers import header_of

_MOST_FIELDS: Final = 40
_LINES_ABOVE_RULES: Final = 100
_SYMBOL: Final = "(?P<symbol>"
"""Opens a group, which one pattern captures and the other does not."""
_SL1: Final = rf"{_SYMBOL}[^\s#>-]++)"


class RulePattern(NamedTuple):
    lines: re.Pattern[str]
    """Matches each line that is not blank. Its groups are the symbols, or empty for other lines."""
    rules_a_line: int
    only_rules: re.Pattern[str]
    """Matches a text of which every line is a rule, and nothing else."""
    marks: str | None
    """The punctuation between symbols, or None if leaving it out does not leave just them."""

    def symbols_if_all_rules(self, text: str) -> set[str] | None:
        """Several times faster than going through `lines`."""
        if self.marks is None or not self.only_rules.fullmatch(text):
            return None
        return set(text.translate(dict.fromkeys(map(ord, self.marks), " ")).split())


def _for_lines(rule: str, rules_a_line: int, marks: str | None) -> RulePattern:
    remark = r"(?:[ \t]++(?:#|//).*+)?"
    lines = rf"(?m)^[ \t]*+(?:(?![#%]|//){rule.replace(_SYMBOL, '(')}{remark}[ \t]*+$|.++)"
    only_rules = re.compile(rf"(?:(?![#%/]){rule.replace(_SYMBOL, '(?:')}\n)*+")
    return RulePattern(re.compile(lines), rules_a_line, only_rules, marks)


SL1_RULES: Final = _for_lines(" *+".join([_SL1, "##" + _SL1, "##" + _SL1, "->" + _SL1]), 1, "#->")


def pattern_of(rows: Sequence[Row], *, one_a_line: bool) -> RulePattern | None:
    """Modelled on the last of these rows that may be a rule. None unless it splits all alike."""
    rules = [row for row in rows if len(row.fields) >= 4 and row.form is not Form.UNREAD]
    if not rules or (width := len(rules[-1].fields)) > _MOST_FIELDS:
        return None
    used = range(width) if one_a_line else _symbol_columns(rules, width)
    gaps = _gaps(rules[-1])
    if not used or not gaps:
        return None
    punctuation = "".join(set(re.findall(r"[^\w\s]", "".join(gaps))))
    marks = re.escape(punctuation)
    symbol = rf"[^\s{marks}]" + ("++" if all(gaps[1:-1]) else "")
    fields = [f"{_SYMBOL}{symbol})" if at in used else rf"[^\n{marks}]*?" for at in range(width)]
    rule = "".join(_spaced(gap) + field for gap, field in zip(gaps, [*fields, ""], strict=True))
    is_bare = len(used) == width and all(gaps[1:-1]) and not re.search(r"\w", "".join(gaps))
    rules_a_line = 1 if one_a_line else len(used) // 4
    pattern = _for_lines(rule, rules_a_line, punctuation if is_bare else None)
    for row in rules:
        [symbols] = pattern.lines.findall(row.text)
        if any(symbols) and list(symbols) != [f for at, f in enumerate(row.fields) if at in used]:
            return None
    return pattern


def _symbol_columns(rules: Sequence[Row], width: int) -> Sequence[int]:
    for row in rules[:_LINES_ABOVE_RULES]:
        if (header := header_of(row.fields)) and len(header.columns) == width:
            return [at for at, column in enumerate(header.columns) if column]
    if width == 5:  # The first is the rule's number.
        return range(1, 5)
    return range(0 if width % 4 else width)


def _gaps(row: Row) -> list[str]:
    """What stands before, between and after the fields; nothing if they are not as written."""
    edges = [len(row.text)]
    for field in reversed(row.fields):
        if (start := row.text.rfind(field, 0, edges[-1])) < 0:
            return []
        edges += [start + len(field), start]
    return [row.text[start:end] for start, end in pairwise([0, *reversed(edges)])][::2]


def _spaced(gap: str) -> str:
    """Spaces may vary, and so may a rule's number."""
    if not gap.strip():
        return r"[ \t]++" if gap else ""
    parts = (r"\d++" if p.isdecimal() else re.escape(p) for p in re.findall(r"\d+|[^\d\s]+", gap))
    return r"[ \t]*+".join(["", *parts, ""])
