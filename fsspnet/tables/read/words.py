"""Reading a table whose cells send words to their neighbours, and do not show their states.

    # network: line
    # bits: 1
    # general: s1 0 1
    # quiescent: s0
    # firing: F
    s1 * 0 -> s2 0 1

A rule is a state, the word read at each port, the next state, and the word sent at each port.
docs/words.md has the details.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Final, NamedTuple

from fsspnet.model import limits
from fsspnet.model.automaton import Outbox, silent
from fsspnet.model.errors import InputError, blame, fold, suggest
from fsspnet.model.grid import Grid
from fsspnet.model.network import Start
from fsspnet.tables.read.vocabulary import ROLE_OF
from fsspnet.tables.table import too_many_rules, too_many_states
from fsspnet.tables.words import (
    BORDER_MARK,
    NETWORKS,
    NamedMove,
    Reading,
    WordTable,
    words_text,
)

_EXAMPLES: Final = {
    "network": "line",
    "bits": "1",
    "quiescent": "s0",
    "firing": "F",
    "general": "s1 1 1",
}
"""The declarations that every file needs."""
_KEYS: Final = (*_EXAMPLES, "start")
_REMARKS: Final = {"note", "title", "author", "source", "date", "comment", "http", "https"}
_DECLARATION: Final = re.compile(r'[\s"]*+#*\s*+(?P<key>[^\W\d][\w-]*)\s*[:=](?!>)(.*)')
_FIELD: Final = re.compile(r'[^\s,;"]+')
_ARROWS: Final = {"->", "=>", "\u2192"}
_RULE_SHAPE: Final = re.compile(r"\S+( (\d+|\*)){2} \S+( \d+){2}|\S+( (\d+|\*)){4} \S+( \d+){4}")
_HEAD: Final = 20_000
"""How many characters at the start of a file `sends_words` looks at."""
_MOST_DIGITS: Final = len(str(1 << limits.LINK_BITS))


class _WordLine(NamedTuple):
    number: int
    key: str | None
    """What it declares. A rule declares nothing."""
    fields: list[str]


@lru_cache(maxsize=2)  # A file of many tables is asked for each.
def sends_words(text: str, layout: str | None = None) -> bool:
    """Tell whether the file is for `read_word_table`: by `layout` if given, else by its text."""
    if layout:
        return layout == "words"
    lines = list(islice(_lines(text[:_HEAD]), 40))
    declared = {line.key: line.fields for line in lines}
    words = declared.get("general", [])[1:]
    general_sends = bool(words) and all(map(str.isdecimal, words))
    rules_send = any(_RULE_SHAPE.fullmatch(" ".join(line.fields)) for line in lines if not line.key)
    if "network" in declared or "bits" in declared:
        return general_sends or rules_send
    return general_sends and rules_send


@lru_cache(maxsize=2)  # A run asks for the network first, and then for the automaton.
def read_word_table(text: str) -> WordTable:
    """Return the table. Raises InputError for a missing declaration or a rule that cannot hold."""
    lines = list(_lines(text))
    reader = _WordTableReader(_declarations(lines))
    for line in lines:
        if line.key is None:
            with blame(f"line {line.number}"):
                reader.add_rule(line)
    return reader.table()


def _lines(text: str) -> Iterator[_WordLine]:
    for number, line in enumerate(text.split("\n"), 1):
        if declaration := _DECLARATION.match(line):
            if (key := fold(declaration["key"])) not in _REMARKS:
                yield _WordLine(number, ROLE_OF.get(key, key), _fields(declaration[2]))
        elif fields := _fields(line):
            yield _WordLine(number, None, fields)


def _fields(text: str) -> list[str]:
    return [field for field in _FIELD.findall(text.partition("#")[0]) if field not in _ARROWS]


def _declarations(lines: list[_WordLine]) -> dict[str, _WordLine]:
    """Return the line of each key. An unknown, missing or contradicted one is refused."""
    declared: dict[str, _WordLine] = {}
    for line in lines:
        if line.key is None:
            continue
        if line.key not in _KEYS:
            raise InputError(
                f"line {line.number}: {line.key[:40]!r} is no declaration of a table that sends "
                f"words. {suggest(line.key, _KEYS)} For a remark, write `# note: ...`."
            )
        if (earlier := declared.setdefault(line.key, line)).fields != line.fields:
            raise InputError(
                f"line {line.number}: declares {line.key} {' '.join(line.fields)}, but line "
                f"{earlier.number} says {' '.join(earlier.fields)}. Keep one of the two."
            )
    for key, example in _EXAMPLES.items():
        if key not in declared or not declared[key].fields:
            raise InputError(f"does not declare `{key}`. Add a line such as `# {key}: {example}`.")
    return declared


class _WordTableReader:
    """Checks the declarations, and then each rule against them."""

    def __init__(self, declared: dict[str, _WordLine]) -> None:
        self._rules: dict[Reading, NamedMove] = {}
        self._line_of: dict[Reading, int] = {}
        places = {key: f"line {line.number}" for key, line in declared.items()}
        with blame(places["network"]):
            self._topology = _network(declared["network"].fields)
        with blame(places.get("start", "")):
            self._start = _start(declared.get("start"), self._topology)
        with blame(places["bits"]):
            self._bits = _bits(declared["bits"].fields)
        with blame(places["quiescent"]):
            self._quiescent = _one_state(declared["quiescent"].fields)
        with blame(places["firing"]):
            self._firing = _one_state(declared["firing"].fields)
            if self._firing == self._quiescent:
                raise InputError(f"{self._firing} cannot be both quiescent and firing.")
        with blame(places["general"]):
            self._general = self._first_move(declared["general"].fields)

    def table(self) -> WordTable:
        if not self._rules:
            raise InputError(f"holds no rules. {self._rule_form()}")
        special = self._quiescent, self._firing
        table = WordTable(
            self._topology, self._bits, self._general, self._rules, self._start, *special
        )
        if len(table.states) > limits.TABLE_STATES:
            raise too_many_states()
        return table

    def add_rule(self, line: _WordLine) -> None:
        ports, fields = self._topology.ports, line.fields
        if len(fields) != (wanted := 2 * ports + 2):
            raise InputError(f"has {len(fields)} field(s), not {wanted}. {self._rule_form()}")
        state = _one_state(fields[:1])
        inbox = tuple(map(self._word_read, fields[1 : ports + 1]))
        move = _one_state(fields[ports + 1 : ports + 2]), self._words(fields[ports + 2 :])
        if state == self._firing:
            raise InputError(f"{state} is the firing state, which takes no more steps.")
        if (state, inbox) == (self._quiescent, silent(inbox)) and move != (state, inbox):
            raise InputError(
                "a quiescent cell that reads only zeros must stay so, and send zeros. Write "
                f"`{state} {words_text(inbox)} {state} {words_text(inbox)}`."
            )
        first = self._line_of.setdefault((state, inbox), line.number)
        if (earlier := self._rules.setdefault((state, inbox), move)) != move:
            raise InputError(
                f"{state} reading {words_text(inbox)} gives {move[0]} {words_text(move[1])}, but "
                f"line {first} says {earlier[0]} {words_text(earlier[1])}. Keep one of the two."
            )
        if len(self._rules) > limits.RULES:
            raise too_many_rules()

    def _rule_form(self) -> str:
        reads, sends = map(", ".join, (self._topology.input_names, self._topology.output_names))
        return (
            f"On the {self._topology}, a rule is: a state, the words read ({reads}), "
            f"the next state, the words sent ({sends}). A comment starts with #."
        )

    def _first_move(self, fields: list[str]) -> NamedMove:
        if len(fields) != 1 + self._topology.ports:
            raise InputError(
                f"on the {self._topology}, the general is a state and the "
                f"{self._topology.ports} word(s) that it sends, not {len(fields) - 1}."
            )
        if fields[0] == self._firing:
            raise InputError(f"{self._firing} cannot be both the general and firing.")
        return _one_state(fields[:1]), self._words(fields[1:])

    def _word_read(self, field: str) -> int | None:
        if field != BORDER_MARK:
            return self._word(field)
        if self._topology.wrapped:
            raise InputError(f"reads the border ({field}), but the {self._topology} has none.")
        return None

    def _words(self, fields: list[str]) -> Outbox:
        return tuple(map(self._word, fields))

    def _word(self, field: str) -> int:
        if not field.isdecimal() or len(field) > _MOST_DIGITS:
            raise InputError(f"a word is a whole number, 0 or more, not {field[:40]!r}.")
        if (word := int(field)) >> self._bits:
            raise InputError(
                f"the word {field[:40]} needs {word.bit_length()} bits, but the file declares "
                f"{self._bits}. Mend the word, or `bits`."
            )
        return word


def _network(fields: list[str]) -> Grid:
    if (name := fold(" ".join(fields))) not in NETWORKS:
        raise InputError(f"there is no network {name[:40]!r}. {suggest(name, NETWORKS)}")
    return NETWORKS[name]


def _start(declared: _WordLine | None, topology: Grid) -> Start:
    if declared is None:
        return Start.ONE
    start = fold(" ".join(declared.fields))
    if start not in list(Start):
        raise InputError(f"there is no start {start[:40]!r}. {suggest(start, map(str, Start))}")
    return Start.NODE if start == Start.NODE else topology.start_kind(start)


def _bits(fields: list[str]) -> int:
    text = " ".join(fields)
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= limits.LINK_BITS):
        raise InputError(f"bits is a number from 1 to {limits.LINK_BITS:,}, not {text[:40]!r}.")
    return int(text)


def _one_state(fields: list[str]) -> str:
    if len(fields) != 1 or fields[0] == BORDER_MARK:
        raise InputError(f"expected the name of one state, not {' '.join(fields)[:40]!r}.")
    return fields[0]
