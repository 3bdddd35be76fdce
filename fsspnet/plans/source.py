"""Telling what kind of automaton a plan runs, so that no reader of the run has to work it out."""

from fsspnet.model.automaton import LATENT, Adapter, Automaton, Sending
from fsspnet.model.glossary import RunSource, SourceKind
from fsspnet.plans.plan import Plan
from fsspnet.solutions.solution import Solution
from fsspnet.tables.automaton import TableAutomaton
from fsspnet.tables.words import WordTable


def source_of(plan: Plan) -> RunSource:
    """Return whether the plan runs a built-in solution, a table or an automaton of the user."""
    if plan.candidate.table is None:
        is_built_in = isinstance(plan.scenario.automaton, Solution | None)
        return RunSource(SourceKind.BUILT_IN if is_built_in else SourceKind.AUTOMATON)
    if isinstance(plan.candidate.table, WordTable):
        return RunSource(SourceKind.WORD_TABLE)
    return RunSource(SourceKind.TABLE, _symbols(plan.squad.automaton))


def _symbols(automaton: Automaton) -> dict[int, str]:
    """Return the symbol of each word, or none if a composition sends words of its own."""
    while isinstance(automaton, Adapter) and type(automaton).name_word is Adapter.name_word:
        automaton = automaton.inner
    if not isinstance(automaton, TableAutomaton):
        return {}
    sendings = (Sending(LATENT, (), LATENT, 0, word) for word in range(1 << automaton.bits))
    return {one.word: name for one in sendings if (name := automaton.name_word(one))}
