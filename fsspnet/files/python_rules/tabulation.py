"""Finding all the rules of a function, which does not say what its states are.

The states begin as those that have a role, and those that a mapping lists. The function is asked
about every neighbourhood of them, and each new state that it gives is added, until none appears.
That covers more than any one run meets, so the table holds for every size, start and fault.
"""

from collections.abc import Hashable, Iterator
from itertools import product
from typing import Final

from fsspnet.files.python_rules.forms import Arguments, RuleLookup, as_state
from fsspnet.files.python_rules.symbols import Meaning
from fsspnet.model import limits
from fsspnet.model.errors import InputError
from fsspnet.model.squad import crash_text
from fsspnet.tables.read.vocabulary import STANDARD_ORDER
from fsspnet.tables.table import RIGHT_BORDER, too_many_rules

MOST_STATES: Final = 200
"""The calls grow as the cube of the states, and this many need eight million."""
_MOST_EXPLAINED: Final = 2_000
_MOST_WARNINGS: Final = 3


class Tabulation:
    """The rules that a lookup gives under one meaning of the flags, as left, self and right.

    Making one raises InputError if the states do not close.
    """

    def __init__(self, lookup: RuleLookup, meaning: Meaning) -> None:
        self.lookup, self.meaning = lookup, meaning
        self.rules: dict[Arguments, Hashable] = {}
        self.reasons: dict[Arguments, str] = {}
        """Why there is no rule, for the first neighbourhoods that have none."""
        self._crashes: dict[tuple[type, int], tuple[Arguments, str]] = {}
        """The first neighbourhood at which each line raised each kind of error, and the error."""
        self._places = [STANDARD_ORDER.index(column) for column in lookup.order]
        self._firing = meaning.values("firing")
        self._borders = meaning.values("border", RIGHT_BORDER)
        self._states: dict[Hashable, None] = {}
        if lookup.ask is None:
            places = [lookup.order.index(column) for column in STANDARD_ORDER]
            for cells, result in lookup.entries.items():
                self.rules[tuple(cells[at] for at in places)] = result
        else:
            self._close()
        self.names = meaning.names(list({*lookup.symbols, *self._states}))

    @property
    def fires(self) -> bool:
        """Whether some rule gives the firing state."""
        return any(state in self.rules.values() for state in self._firing)

    def named_rules(self) -> dict[tuple[str, ...], str]:
        """Return the rules with each state under its name in the table."""
        name = self.names.__getitem__
        return {tuple(map(name, cells)): name(result) for cells, result in self.rules.items()}

    def _close(self) -> None:
        """Ask about every neighbourhood. The newest state goes first, so a counter soon shows."""
        listed = [symbol for symbol in self.lookup.symbols if symbol not in self._borders]
        first = [*self.meaning.values("quiescent", "general", "firing"), *sorted(listed, key=repr)]
        waiting = [self._add(state) for state in dict.fromkeys(first)][::-1]
        while waiting:
            cells = next(waiting[-1], None)
            if cells is None:
                waiting.pop()
            elif (result := self._ask(cells)) is not None:
                self.rules[cells] = result
                if len(self.rules) > limits.RULES:
                    raise too_many_rules()
                if result not in self._states:
                    waiting.append(self._add(result))

    def _add(self, state: Hashable) -> Iterator[Arguments]:
        """Add a state, and return the neighbourhoods that it makes with the earlier ones."""
        if len(self._states) >= MOST_STATES:
            raise InputError(
                f"the states of {self.lookup.name} do not close within the limit of {MOST_STATES}: "
                f"it also gives {state!r:.40}. A table has a finite set of states, so none may "
                "count without a bound."
            )
        self._states[state] = None
        return (cells for part in self._parts_with(state) for cells in product(*part))

    def _sides(self) -> tuple[list[Hashable], ...]:
        """Return the values that may be on the left, in the cell itself, and on the right."""
        states = list(self._states)
        left, right = (
            list(dict.fromkeys([*end, *states])) for end in (self._borders[:1], self._borders[-1:])
        )
        return left, [state for state in states if state not in self._firing], right

    def _parts_with(self, state: Hashable) -> list[tuple[list[Hashable], ...]]:
        """Return three products, with the state in the cell, on its left, and only on its right."""
        left, own, right = self._sides()
        other_left, other_own = ([one for one in side if one != state] for side in (left, own))
        itself = [state] if state in own else []
        return [
            (left, itself, right),
            ([state], other_own, right),
            (other_left, other_own, [state]),
        ]

    def _ask(self, cells: Arguments) -> Hashable:
        """Return the next state, or else note why there is none and return None."""
        assert self.lookup.ask is not None
        arguments = tuple([cells[at] for at in self._places])
        try:
            result = self.lookup.ask(*arguments)
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            self._note_crash(cells, error)
            return None
        if result is None and len(self.reasons) < _MOST_EXPLAINED:
            self.reasons[cells] = "gave None"
        return as_state(self.lookup.name, arguments, result)

    def _note_crash(self, cells: Arguments, error: BaseException) -> None:
        last = error.__traceback__
        while last and last.tb_next:
            last = last.tb_next
        kind = type(error), last.tb_lineno if last else 0
        if kind not in self._crashes:
            self._crashes[kind] = cells, crash_text(error)
        if len(self.reasons) < _MOST_EXPLAINED and cells not in self.reasons:
            self.reasons[cells] = f"raised {crash_text(error)}"

    def check_purity(self) -> None:
        """Ask everything again in another order, and raise InputError if an answer differs."""
        if self.lookup.ask is None:
            return
        for cells in product(*map(reversed, self._sides())):
            if (again := self._ask(cells)) != (first := self.rules.get(cells)):
                raise InputError(
                    f"{self.lookup.name} is not pure: for {self._shown(cells)} it gave "
                    f"{first!r:.40} and then {again!r:.40}. The next state must depend on the "
                    "three cells alone, and not on chance, the time or earlier calls."
                )

    def why_empty(self) -> str:
        """Return the message for a lookup that gave no rule at all."""
        message = f"{self.lookup.name} gives no rule at all."
        for cells, reason in self.reasons.items():
            return f"{message} For {cells!r}, it {reason}."
        return message

    def doubts(self) -> Iterator[str]:
        """Yield what the user should know about these rules before believing a verdict."""
        for cells, crash in list(self._crashes.values())[:_MOST_WARNINGS]:
            yield f"there is no rule where it raises, as for {self._shown(cells)}: {crash}."
        if self._firing and not self.fires:
            yield f"no rule gives the firing state. The flags are taken to mean {self.meaning}."
        for rest in self.meaning.values("quiescent") if self._borders else []:
            ends = [(rest, rest, self._borders[-1]), (self._borders[0], rest, rest)]
            for needed in ([(rest, rest, rest)], ends):
                if self.rules.keys().isdisjoint(needed):
                    yield f"it has no rule for {self._shown(needed[0])}, so that cell stays idle."

    def _shown(self, cells: Arguments) -> str:
        return f"({', '.join(self.names[cell] for cell in cells)})"
