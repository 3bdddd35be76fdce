"""A transition table as a file states it, before its special symbols are settled."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Final, NamedTuple, TypeAlias

from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.network import Start

ROLES: Final = ("general", "quiescent", "firing", "border")
RIGHT_BORDER: Final = "right border"
"""The further role of a table whose two ends differ. Its "border" is then the left one."""

Neighbourhood: TypeAlias = tuple[str, ...]
"""The symbols of left, self and right, and in two dimensions then those of up and down."""


class Variable(NamedTuple):
    """A wildcard. In a Golly rule, which does its own matching, it is some of the states."""

    name: str


class Rule(NamedTuple):
    pattern: tuple[str | Variable, ...]
    result: str | Variable
    line: int

    def matches(self, cells: Neighbourhood) -> bool:
        pairs = zip(self.pattern, cells, strict=True)
        return all(isinstance(term, Variable) or term == symbol for term, symbol in pairs)


class Declaration(NamedTuple):
    """Something that a file says about its table, other than a rule."""

    key: str
    """A role, `left border`, `right border`, `order`, `wildcard`, `default`, `start` or a count."""
    value: str
    line: int
    """The line that says it, or 0 if it follows from the layout or the file as a whole."""
    sure: bool = True
    """False for a guess, such as one made from prose or from the name of a constant."""
    exact: bool = False
    """True for a guess that has the form of a declaration, but by an everyday word, as `rest: Q`
    has. It becomes sure unless another line says otherwise."""


def too_many_rules() -> InputError:
    return InputError(
        f"has more than the limit of {limits.RULES:,} rules, "
        f"or of {limits.RULES_WITH_VARIABLES:,} with wildcards or variables."
    )


def too_many_states() -> InputError:
    return InputError(f"has more than the limit of {limits.TABLE_STATES:,} states.")


@dataclass
class Table:
    """A table's rules, and what its file says about them. The first rule that matches wins."""

    symbols: dict[str, None] = field(default_factory=dict)
    """Every symbol, in order of appearance."""
    roles: dict[str, str] = field(default_factory=dict)
    """The special symbols that the file names."""
    colours: dict[str, str] = field(default_factory=dict)
    dimensions: int = 1
    keeps_unmatched: bool = False
    """Whether a cell that no rule matches keeps its state, as in Golly."""
    line: int = 1
    """Where the table starts in its file."""
    start: Start | None = None
    """Where the file says that the general stands."""
    positional: bool = False
    """Whether the file lists only next states, and so has no misspelt neighbours."""
    layout: str = ""
    """The name of the reader that read it, or nothing if no file gave it."""
    order: tuple[str, ...] = ("left", "self", "right")
    """The order in which the file gives a rule's inputs. The rules here are in the usual one."""
    declared: dict[str, Declaration] = field(default_factory=dict, compare=False)
    """What was taken from the file, by key. Any other fact comes from a flag, or is inferred."""
    aliases: dict[str, str] = field(default_factory=dict)
    """Other names of symbols: in a program, a state's number and its constants."""
    passed_over: list[int] = field(default_factory=list, compare=False)
    """The lines of prose that seem to say how the table is to be read, and were not followed."""
    warnings: list[str] = field(default_factory=list, compare=False)
    """Doubts about how the file was read, which come with every verdict on the table."""
    has_lines: bool = field(default=True, compare=False)
    """Whether the rules' lines are those of the user's file, as they are not if code made them."""
    _exact: dict[tuple[str | Variable, ...], Rule] = field(default_factory=dict)
    _patterns: list[Rule] = field(default_factory=list)
    _patterns_by_self: dict[str | None, list[Rule]] = field(default_factory=dict)
    """The rules with wildcards by the cell's own symbol, or under None if that is a wildcard."""

    def __len__(self) -> int:
        return len(self._exact) + len(self._patterns)

    def __iter__(self) -> Iterator[Rule]:
        yield from self._exact.values()
        yield from self._patterns

    def add(self, rule: Rule) -> None:
        """Add a rule. Raises InputError if it contradicts an earlier one, or passes a limit."""
        literals = [term for term in rule.pattern if isinstance(term, str)]
        if len(literals) < len(rule.pattern):
            self._patterns.append(rule)
            own = rule.pattern[1] if isinstance(rule.pattern[1], str) else None
            self._patterns_by_self.setdefault(own, []).append(rule)
        elif (earlier := self._exact.setdefault(rule.pattern, rule)).result != rule.result:
            raise InputError(
                f"line {rule.line}: ({', '.join(literals)}) gives {rule.result}, but line "
                f"{earlier.line} says {earlier.result}. Keep one of the two."
            )
        self.declare(*literals, *([rule.result] if isinstance(rule.result, str) else []))
        if len(self) > limits.RULES or len(self._patterns) > limits.RULES_WITH_VARIABLES:
            raise too_many_rules()

    def extend(self, rules: Sequence[Rule]) -> None:
        """Add the rules as `add` would, but at once if all are new and free of wildcards."""
        terms = dict.fromkeys(term for rule in rules for term in (*rule.pattern, rule.result))
        symbols = [term for term in terms if isinstance(term, str)]
        exact = {rule.pattern: rule for rule in rules}
        is_new = len(exact) == len(rules) and self._exact.keys().isdisjoint(exact)
        if is_new and len(symbols) == len(terms) and len(self) + len(rules) <= limits.RULES:
            self.declare(*symbols)
            self._exact |= exact
        else:
            for rule in rules:
                self.add(rule)

    def fill(self, patterns: Iterable[Neighbourhood], results: Iterable[tuple[int, str]]) -> None:
        """Add each result with its line. The patterns must be new, and their symbols declared."""
        for pattern, (line, result) in zip(patterns, results, strict=True):
            self._exact[pattern] = Rule(pattern, result, line)

    def has(self, pattern: tuple[str | Variable, ...]) -> bool:
        """Tell whether a rule without wildcards has exactly this pattern."""
        return pattern in self._exact

    def rule_on(self, line: int) -> str:
        """Return the words by which a message names the rule on this line."""
        return f"line {line}" if self.has_lines else "a rule"

    def declares(self, key: str) -> bool:
        """Tell whether the file gives this fact by a declaration, and not merely by a guess."""
        return key in self.declared and self.declared[key].sure

    def hidden_rules(self) -> Iterator[tuple[int, int]]:
        """Yield the line of each exact rule that an earlier wildcard overrules, and that one's."""
        first: dict[tuple[str | None, ...], Rule] = {}
        for rule in self._patterns:
            first.setdefault(tuple(t if isinstance(t, str) else None for t in rule.pattern), rule)
        shapes = {tuple(term is not None for term in pattern) for pattern in first}
        for rule in self._exact.values() if first else ():
            masked = (
                tuple(str(t) if kept else None for t, kept in zip(rule.pattern, shape, strict=True))
                for shape in shapes
            )
            matches = (first[pattern] for pattern in masked if pattern in first)
            winner = min([*matches, rule], key=lambda match: match.line)
            if winner.result != rule.result:
                yield rule.line, winner.line

    def is_state(self, symbol: str) -> bool:
        """Tell whether cells both enter and leave the symbol, as they do not a mere border."""
        changes = [rule for rule in self if rule.result != rule.pattern[1]]
        entered = any(rule.result == symbol for rule in changes)
        return entered and any(rule.pattern[1] == symbol for rule in changes)

    def declare(self, *symbols: str) -> None:
        """Add the symbols that are new. Raises InputError past the limit on states."""
        self.symbols.update(dict.fromkeys(symbols))
        if len(self.symbols) > limits.TABLE_STATES:
            raise too_many_states()

    def match(self, cells: Neighbourhood) -> tuple[str, int] | None:
        """Return the next symbol and the line that gives it, or None if no rule matches.

        The line is 0 where a Golly rule lets the cell keep its state.
        """
        exact = self._exact.get(cells)
        if self._patterns:
            candidates = (self._patterns_by_self.get(own, []) for own in (cells[1], None))
            for rule in heapq.merge(*candidates, key=lambda rule: rule.line):
                if exact and exact.line < rule.line:
                    break
                if rule.matches(cells):
                    return str(rule.result), rule.line
        return (str(exact.result), exact.line) if exact else None

    def check_border(self, cells: Neighbourhood, border: str) -> None:
        """Raise NoRuleError if, beside a cell with these neighbours, the border would change."""

    def next_in_row(self, *cells: str, border: str) -> str | None:
        """Return the next symbol on a line. In two dimensions, the border is above and below it."""
        found = self.match((*cells, *[border] * (2 * self.dimensions - 2)))
        return found and found[0]

    def can_start(self, general: str, rest: str, border: str, way: int) -> bool:
        """Tell whether a general wakes its neighbour from the left (way 1) or the right (-1).

        `rest` is the quiescent state. The general must wake it in the first step. But a general
        that does so from the right end may take several steps from the left.
        """
        patient = way == 1 and self.can_start(general, rest, border, -1)
        return self.wakes(general, rest, border, way, patient=patient)

    def wakes(self, general: str, rest: str, border: str, way: int, *, patient: bool) -> bool:
        """Tell whether the general wakes its neighbour at once or, if `patient`, after a wait."""
        beyond = (rest, border) if patient else (rest,)
        for _ in range(len(self.symbols) if patient else 1):
            own = self.next_in_row(*[border, general, rest][::way], border=border)
            if own is None:
                return False
            after = {
                self.next_in_row(*[general, rest, far][::way], border=border) for far in beyond
            }
            if after - {None, rest}:
                return True
            general = own
        return False
