"""The contexts of a table, and how they follow each other in runs of every size.

A cell's context is the rule that it has just applied. The generals at time 1 share a context, as do
the cells at rest, and those that fire.
"""

from typing import Final, NamedTuple

from fsspnet.design.minimise.draft import Draft, agreeing, plain_draft
from fsspnet.model.automaton import FIRING, LATENT, Inbox, Move, State, silent
from fsspnet.model.errors import NoRuleError
from fsspnet.model.grid import Grid
from fsspnet.tables.closure import Networks, close
from fsspnet.tables.machine import FIRE, QUIESCENT, Machine, Response, Situation, is_read

GENERAL: Final = 2
"""The generals' context. QUIESCENT and FIRE number the other two shared ones."""
_LABEL_BITS: Final = 32
_WIDTHS: Final = {1: (3, 2), 2: (2,)}
"""The windows to try, by the number of dimensions."""


class Contexts(NamedTuple):
    """A table's contexts, by number, and how they follow each other."""

    table: Draft
    grid: Grid
    responses: list[Response]
    """What a cell in each context holds and sends at present."""
    steps: dict[Situation, int]
    """The next context, by a cell's own and its neighbours' on each port."""

    def table_with(self, responses: list[Response]) -> Draft:
        """Return the table of the runs in which each context holds and sends this instead."""
        numbers = {state: at for at, state in enumerate(sorted({state for state, _ in responses}))}
        responses = [
            (numbers[state], (numbers[state],) * self.grid.ports if self.table.plain else words)
            for state, words in responses
        ]
        rules = []
        for (own, neighbours), after in self.steps.items():
            inbox = _words_from(neighbours, responses, self.grid)
            state, words = responses[after]
            sent = (
                word if is_read(state, heard) else 0
                for word, heard in zip(words, inbox, strict=True)
            )
            rules.append(((responses[own][0], inbox), (state, tuple(sent))))
        if self.table.plain:
            results = agreeing((situation, state) for situation, (state, _) in rules)
            return plain_draft(responses[GENERAL][0], results)
        return Draft(responses[GENERAL], agreeing(rules), self.table.bits)


def contexts_of(table: Draft, original: Draft, networks: Networks) -> Contexts | None:
    """Return the table's contexts, or None if their closure takes too long.

    The original runs alongside, since a small table's own closure has many windows that no run has.
    """
    grid = networks.grid
    for width in _WIDTHS[grid.dimensions]:
        labelled = _Labelled(table, original, grid)
        if closure := close(labelled.machine, networks, width):
            context = labelled.contexts
            steps = {
                (context[own], tuple(other and context[other] for other in others)): context[after]
                for (own, others), (after, _) in closure.rules.items()
            }
            steps |= {(QUIESCENT, one): QUIESCENT for one in grid.unwoken_inboxes(networks.start)}
            return _only_entered(Contexts(table, grid, labelled.responses, steps))
    return None


def _only_entered(contexts: Contexts) -> Contexts:
    """Drop the contexts that no step leads to, which the closure numbered and then ruled out."""
    while True:
        entered = sorted({QUIESCENT, FIRE, GENERAL, *contexts.steps.values()})
        if len(entered) == len(contexts.responses):
            return contexts
        numbers = {context: number for number, context in enumerate(entered)}
        steps = {
            (numbers[own], tuple(other and numbers[other] for other in others)): numbers[after]
            for (own, others), after in contexts.steps.items()
            if numbers.keys() >= {own, *filter(None, others)}
        }
        responses = [contexts.responses[context] for context in entered]
        contexts = contexts._replace(responses=responses, steps=steps)


class _Labelled:
    """An automaton whose cells hold and send a label: a context, and the original's response."""

    def __init__(self, table: Draft, original: Draft, grid: Grid) -> None:
        self._table, self._original, self._grid = table, original, grid
        shared = [(QUIESCENT, (0,) * grid.ports), (FIRE, (0,) * grid.ports)]
        self.responses = [*shared, table.start]
        """What a cell holds and sends, for each context."""
        self.contexts = [QUIESCENT, FIRE, GENERAL]
        """The context of each label."""
        self._originals = [*shared, original.start]
        self._context_of: dict[Situation, int] = {}
        self.machine = Machine((GENERAL, (GENERAL,) * grid.ports), self._step, _LABEL_BITS)

    def _step(self, state: State, neighbours: Inbox) -> Move:
        label = self.machine.number(state)
        context = self._next_context(self.contexts[label], neighbours)
        situation = self._originals[label][0], _words_from(neighbours, self._originals, self._grid)
        resting = self._originals[QUIESCENT]
        original = self._original.rules.get(situation)
        if original is None or (original[0] == FIRE) != (context == FIRE):
            raise NoRuleError
        if context == FIRE:
            return FIRING, silent(neighbours)
        if (context, original) == (QUIESCENT, resting):
            return LATENT, silent(neighbours)
        label = self.machine.number((context, original))
        if label == len(self.contexts):
            self.contexts.append(context)
            self._originals.append(original)
        return (context, original), (label,) * len(neighbours)

    def _next_context(self, own: int, labels: Inbox) -> int:
        neighbours = tuple(label and self.contexts[label] for label in labels)
        situation = self.responses[own][0], _words_from(neighbours, self.responses, self._grid)
        if (response := self._table.rules.get(situation)) is None:
            raise NoRuleError
        is_undisturbed = situation[0] == QUIESCENT and not any(situation[1])
        if is_undisturbed and response == self.responses[QUIESCENT]:
            return QUIESCENT
        if response[0] == FIRE:
            return FIRE
        if situation not in self._context_of:
            self._context_of[situation] = len(self.responses)
            self.responses.append(response)
        return self._context_of[situation]


def _words_from(neighbours: Inbox, responses: list[Response], grid: Grid) -> Inbox:
    return tuple(
        None if context is None else responses[context][1][grid.facing(port)]
        for port, context in enumerate(neighbours)
    )
