"""Any automaton of the six networks as a table that sends words."""

from collections.abc import Iterable
from itertools import product
from typing import Final

from fsspnet.model import limits
from fsspnet.model.automaton import Inbox
from fsspnet.model.errors import InputError, KeyName, blame
from fsspnet.model.grid import Grid
from fsspnet.model.network import Network
from fsspnet.plans.candidate import Candidate
from fsspnet.plans.matrices import lines_of
from fsspnet.tables.closure import Networks, close
from fsspnet.tables.flatten import too_large_to_export
from fsspnet.tables.machine import FIRE, QUIESCENT, Machine, Rules
from fsspnet.tables.words import NETWORKS, WordAutomaton, WordTable

_MOST_WINDOWS_TO_WIDEN: Final = 1_500
_MOST_BITS_READ: Final = 8
_MOST_RULES_FOR_ANY_WORDS: Final = 300_000
"""More rules than this would make a file that is too large to be read back."""


def tabulate(candidate: Candidate, sizes: str | None) -> tuple[WordTable, dict[str, str]]:
    """Return the table, and what the automaton's logs call each of its states.

    It has the rules that these sizes use or, without sizes, enough for every size.
    """
    grid = candidate.topology
    if not isinstance(grid, Grid) or grid not in NETWORKS.values():
        raise InputError(f"a table is for the {', '.join(NETWORKS)}, and not for {grid}.")
    networks = Networks(grid, grid.start_kind(candidate.start), isinstance(candidate.size, int))
    automaton = candidate.solution.automaton
    own = automaton.table if isinstance(automaton, WordAutomaton) else None
    if own and sizes is None and (own.topology, own.start) == (grid, networks.start):
        return own, {}  # With its unused rules, which the closure would leave out.

    squad = candidate.squad(candidate.network(candidate.size))
    machine = Machine.of(squad)
    if sizes is None:
        rules = _rules_for_every_size(machine, networks)
    else:
        with blame(KeyName("sizes")):
            chosen = lines_of(candidate, sizes)
        rules = _rules_used(machine, ((network, candidate.budget(network)) for network in chosen))
    if not rules:
        raise InputError("no run of this automaton comes to fire, so it has no rules to write.")
    held = {machine.start[0], *(state for state, _ in [*rules, *rules.values()])}
    names = {state: f"s{at}" for at, state in enumerate(sorted({QUIESCENT, *held} - {FIRE}))}
    names[FIRE] = "F"
    if len(names) > limits.TABLE_STATES:
        raise too_large_to_export(f"it needs more than {limits.TABLE_STATES:,} states")
    named = {
        (names[state], inbox): (names[after], sent)
        for (state, inbox), (after, sent) in rules.items()
    }
    general = names[machine.start[0]], machine.start[1]
    labels = {name: squad.label_and_role(machine.states[state])[0] for state, name in names.items()}
    return WordTable(grid, candidate.bits, general, named, networks.start), labels


def _rules_for_every_size(machine: Machine, networks: Networks) -> Rules:
    """Return the rules of the closure of pairs of cells, or of triples where that is cheap.

    A wider window takes longer, but leaves out more of the rules that no size uses.
    """
    pairs = close(machine, networks, width=2)
    if pairs is None:
        return _rules_for_any_words(machine, networks.grid)
    triples = close(machine, networks, width=3) if pairs.windows <= _MOST_WINDOWS_TO_WIDEN else None
    return (triples or pairs).rules


def _rules_for_any_words(machine: Machine, grid: Grid) -> Rules:
    """Return the rules of a cell that may read any words at any time, which needs no closure."""
    rules: Rules = {}
    too_large = too_large_to_export("too many of its states may meet")
    if machine.bits * grid.ports > _MOST_BITS_READ:
        raise too_large
    words: list[int | None] = list(range(1 << machine.bits))
    kinds_of_port: list[list[int | None]] = [words] if grid.wrapped else [words, [None]]
    for ports in product(kinds_of_port, repeat=grid.ports):
        inboxes: list[Inbox] = list(product(*ports))
        pending = [QUIESCENT, machine.start[0]]
        seen = {FIRE, *pending}
        for state in pending:  # It grows as we go.
            row = {(state, one): after for one in inboxes if (after := machine.step(state, one))}
            rules |= row
            pending += sorted(fresh := {after for after, _ in row.values()} - seen)
            seen |= fresh
            if len(seen) > limits.TABLE_STATES or len(rules) > _MOST_RULES_FOR_ANY_WORDS:
                raise too_large
    return rules


def _rules_used(machine: Machine, runs: Iterable[tuple[Network, int]]) -> Rules:
    """Return the rules that these networks use, each within its budget of ticks."""
    rules: Rules = {}
    for network, budget in runs:
        for cells, inboxes in machine.run(network, budget):
            situations = dict.fromkeys(zip((state for state, _ in cells), inboxes, strict=True))
            rules |= {one: after for one in situations if (after := machine.step(*one))}
            if len(rules) > limits.RULES:
                raise too_large_to_export(f"it needs more than {limits.RULES:,} rules")
    return rules
