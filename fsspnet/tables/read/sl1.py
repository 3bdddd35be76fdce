"""Reading the SL1 layout, which lists the states, the generals' places and then the rules.

    SL1rule
    state_number 4
    Q    @000000,FFFFFF,soldier
    ...
    general_number 1
    1,1
    rule_number 20
    *    ##G    ##Q    ->A
    ...

A state's line has two colours, of which pictures use the second, and its kind.
"""

import re
from itertools import pairwise
from typing import Final

from fsspnet.model.errors import InputError
from fsspnet.tables.read.declarations import comment_text, declarations_in, settle
from fsspnet.tables.read.orders import header_in
from fsspnet.tables.read.source import Order, StatedOrder, TableSource, settle_order
from fsspnet.tables.read.transcript import Transcript, make_rule
from fsspnet.tables.read.vocabulary import ROLE_OF
from fsspnet.tables.table import Declaration, Table

_KINDS: Final = ("general", "soldier", "firing", "external")
_STATE: Final = re.compile(r"(\S{1,100}?)\s*@\w{6},\s*([0-9A-Fa-f]{6}),\s*(\w+)")
_COUNT: Final = re.compile(r"(?i)(state|general|rule)_number\s+(\d{1,9})")
_POSITION: Final = re.compile(r"(-?\d{1,9}|[nN])\s*,\s*(-?\d{1,9})")
_ENDS: Final = {"0": "one", "1": "one", "-1": "last", "n": "last"}


def read(source: TableSource) -> list[Transcript] | None:
    """Return a transcript for each `SL1rule` line, or None if the file does not begin with one."""
    lines = source.lines
    starts = [at for at, (_, text) in enumerate(lines) if text.lower() == "sl1rule"]
    if not starts or any(not text.startswith("#") for _, text in lines[5 : starts[0]]):
        return None
    bounds = pairwise([0, *starts[1:], len(lines)])
    return [_Sl1Reader(source, lines[start:end]).transcript for start, end in bounds]


class _Sl1Reader:
    """Reads the lines of one table into `transcript`."""

    def __init__(self, source: TableSource, lines: list[tuple[int, str]]) -> None:
        self._table = Table(line=lines[0][0])
        self._declared: list[Declaration] = []
        self._presumed: dict[str, Declaration] = {}
        self._kinds: dict[str, str] = {}
        self._generals: list[tuple[int, str, str]] = []
        self._rules: list[tuple[int, list[str]]] = []
        self._comments: list[tuple[int, str]] = []
        for line, text in lines:
            self._read(line, text)
        order = self._read_comments(source)
        self._add_rules(order.order)
        self._check_counts()
        self._place_generals()
        presumed = list(self._presumed.values())
        self.transcript = Transcript(
            "sl1", self._table, order, self._declared, presumed, len(self._rules)
        )

    def _read(self, line: int, text: str) -> None:
        cells, arrow, result = text.rpartition("->")
        if arrow and cells.count("##") == 2:
            self._rules.append((line, [field.strip() for field in (*cells.split("##"), result)]))
        elif state := _STATE.fullmatch(text):
            self._declare_state(state[1], state[3].lower(), line)
            self._table.colours[state[1]] = f"#{state[2]}"
        elif count := _COUNT.fullmatch(text):
            self._declared.append(Declaration(f"{count[1].lower()}_number", count[2], line))
        elif position := _POSITION.fullmatch(text):
            self._generals.append((line, position[1].lower(), position[2]))
        elif text.startswith(("#", "//")) or not self._declared:
            self._comments.append((line, comment_text(text)))
        else:
            raise InputError(
                f"line {line}: expected `left ##self ##right ->next`, not {text[:60]!r}."
            )

    def _declare_state(self, name: str, kind: str, line: int) -> None:
        if kind not in (*_KINDS, "others", "other"):
            kinds = ", ".join(_KINDS)
            raise InputError(f"line {line}: a state is {kinds} or others, not {kind[:20]!r}.")
        if name in self._kinds:
            raise InputError(f"line {line}: the state {name!r} is declared twice.")
        self._kinds[name] = kind
        self._table.declare(name)
        if kind in ("firing", "soldier"):
            self._declared.append(Declaration(ROLE_OF[kind], name, line))
        elif kind in _KINDS:  # Any later general is one that a run makes, so the first counts.
            self._presumed.setdefault(ROLE_OF[kind], Declaration(ROLE_OF[kind], name, line))

    def _read_comments(self, source: TableSource) -> StatedOrder:
        """Take the comments' declarations, checked against the states, and return the order."""
        stated, used = [], {symbol for _, rule in self._rules for symbol in rule}
        for line, text in self._comments:
            symbols = self._kinds or used
            self._declared += declarations_in(text, line, symbols, in_comment=True)
            if header := header_in(text, line, self._kinds, strict=source.guesses_order):
                stated.append(StatedOrder(header.order, line, in_text=True))
        for role, declared in settle(self._declared).items():
            is_listed = ROLE_OF.get(self._kinds.get(declared.value, "")) == role
            if declared.sure and role in self._presumed and not is_listed:
                raise InputError(
                    f"line {declared.line}: declares {role} {declared.value}, but the list of "
                    f"states says {self._presumed[role].value}. Keep one of the two."
                )
        return settle_order(source, stated)

    def _add_rules(self, order: Order) -> None:
        rules, wildcards = [], () if self._kinds else ("?",)
        for line, (*inputs, result) in self._rules:
            if not (result and all(inputs)):
                raise InputError(f"line {line}: a rule is left, self, right and next.")
            if self._kinds and (strangers := {*inputs, result} - self._kinds.keys()):
                name = min(strangers)
                raise InputError(f"line {line}: the state {name!r} was not declared above.")
            rules.append(make_rule(inputs, result, line, order, wildcards))
        self._table.extend(rules)

    def _check_counts(self) -> None:
        declared = settle(self._declared)
        for what, found in (
            ("state", self._kinds),
            ("general", self._generals),
            ("rule", self._rules),
        ):
            count = declared.get(f"{what}_number")
            if count and int(count.value) != len(found):
                raise InputError(
                    f"line {count.line}: promises {count.value} {what}s, but {len(found)} follow."
                )

    def _place_generals(self) -> None:
        ends = []
        for line, cell, second in self._generals:
            if cell not in _ENDS or second not in ("0", "1") or _ENDS[cell] in ends:
                raise InputError(
                    f"line {line}: puts a general at {cell},{second}, of {len(self._generals)} in "
                    "all. A general can stand in the first cell (1,1), the last (-1,1), or both."
                )
            ends.append(_ENDS[cell])
        if ends:
            start = "ends" if ends[1:] else ends[0]
            self._declared.append(Declaration("start", start, self._generals[0][0]))
