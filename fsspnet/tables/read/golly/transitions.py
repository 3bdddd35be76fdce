"""Finding the row of a @TABLE that Golly would apply, without expanding the rows as Golly does.

Golly writes a row out once for each value of its bound variables, those that it names more than
once, and then each copy once for each symmetry. The first that matches wins. The values come in the
order listed, and the variable whose name sorts last changes slowest.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fsspnet.tables.read.golly.neighbourhoods import C, E, N, Offset, S, W, images
from fsspnet.tables.read.golly.rule import GollyRule
from fsspnet.tables.table import Rule, Variable


class Term(NamedTuple):
    """An entry of a row: a variable, or a state, which has no name."""

    name: str
    ranks: Mapping[str, int]
    """Each state that it stands for, with its place in the list."""


class Transition(NamedTuple):
    inputs: tuple[Term, ...]
    result: Term
    line: int

    def bound(self) -> list[Term]:
        """The bound variables, from the one that changes slowest."""
        terms = {term.name: term for term in self.inputs if term.name}
        names = [term.name for term in (*self.inputs, self.result)]
        return [terms[name] for name in sorted(terms, reverse=True) if names.count(name) > 1]

    def result_for(self, values: Mapping[str, str]) -> str:
        return values.get(self.result.name) or next(iter(self.result.ranks))


class TransitionTable(GollyRule):
    def __init__(
        self, states: int, inputs: tuple[Offset, ...], symmetry: str, rows: list[Transition]
    ) -> None:
        super().__init__(states, inputs)
        self._symmetry, self._rows = symmetry, rows
        self._plain: dict[tuple[str, ...], Transition] = {}
        self._with_variables: list[Transition] = []
        self._admitting: dict[tuple[int, str], int] = {}
        for row in rows:
            if any(term.name for term in row.inputs):
                self._with_variables.append(row)
            else:
                key = tuple(state for term in row.inputs for state in term.ranks)
                self._plain.setdefault(key, row)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[Rule]:
        """The rows as written, but only with the neighbours that can be cells."""
        sides = (W, C, E) if self._reads_diagonals else (W, C, E, N, S)
        places = [self._inputs.index(side) for side in sides if side in self._inputs]
        for row in self._rows:
            pattern = tuple(_as_written(row.inputs[place]) for place in places)
            yield Rule(pattern, _as_written(row.result), row.line)

    def _next(self, states: tuple[str, ...]) -> tuple[str, int]:
        forms = images(states, self._symmetry)
        matches = (self._plain[form] for form in forms if form in self._plain)
        plain = min(matches, key=lambda row: row.line, default=None)
        for row in self._candidates(forms):
            if plain and plain.line < row.line:
                break
            if (values := _first_values(row, forms)) is not None:
                return row.result_for(values), row.line
        return (plain.result_for({}), plain.line) if plain else (states[0], 0)

    def _candidates(self, forms: set[tuple[str, ...]]) -> Iterator[Transition]:
        """In order, the rows with variables that admit each state of some form in its place."""
        found = 0
        for form in forms:
            rows = -1
            for place, state in enumerate(form):
                rows &= self._rows_admitting(place, state)
            found |= rows
        while found:
            lowest = found & -found
            yield self._with_variables[lowest.bit_length() - 1]
            found ^= lowest

    def _rows_admitting(self, place: int, state: str) -> int:
        """A bit for each row with variables."""
        if (place, state) not in self._admitting:
            self._admitting[place, state] = sum(
                1 << index
                for index, row in enumerate(self._with_variables)
                if state in row.inputs[place].ranks
            )
        return self._admitting[place, state]


def _first_values(row: Transition, forms: set[tuple[str, ...]]) -> dict[str, str] | None:
    """The first values of the bound variables with which the row matches one of these forms."""
    bound, found = row.bound(), []
    for form in forms:
        pairs = list(zip(row.inputs, form, strict=True))
        named = {term.name: state for term, state in pairs}
        values = {term.name: named[term.name] for term in bound}
        if all(
            state in term.ranks and values.get(term.name, state) == state for term, state in pairs
        ):
            found.append(values)
    return min(found, key=lambda one: [term.ranks[one[term.name]] for term in bound], default=None)


def _as_written(term: Term) -> str | Variable:
    return Variable(term.name) if term.name else next(iter(term.ranks))
