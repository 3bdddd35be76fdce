"""The automaton that is to be made smaller: that it works, and which rules it needs."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Final

from fsspnet.design.finished import verify_text
from fsspnet.design.minimise.draft import Draft, plain_draft
from fsspnet.engines import cores, cost
from fsspnet.files.scenario import Scenario
from fsspnet.model.automaton import LATENT, LATENT_AGAIN, Inbox
from fsspnet.model.engine import Engine
from fsspnet.model.errors import InputError, KeyName, RunError
from fsspnet.model.network import Size, Start, plain_size, size_text
from fsspnet.plans.candidate import Candidate
from fsspnet.plans.choice import choose_candidate, grid_to_minimise, is_every_start, settle_network
from fsspnet.plans.sweep import Sweep
from fsspnet.plans.variants import within_ticks
from fsspnet.runs.sweep import Findings, run_sweep
from fsspnet.runs.verification import Verification, conclude, sizes_text
from fsspnet.tables.automaton import table_run_by
from fsspnet.tables.closure import Closure, Networks, close
from fsspnet.tables.machine import FIRE, QUIESCENT, Machine, Rules

MOST_STATES: Final = 12_000
"""The limit is set by merging, which compares every state with every other."""
_LARGEST_BY_DEFAULT: Final = 100
_COST_BY_DEFAULT: Final = 11_000_000_000
_WIDTHS: Final = range(2, 6)
_MOST_WINDOWS_TO_WIDEN: Final = 1_500


class FailingOriginalError(InputError):
    """The automaton does not synchronize at one of the sizes."""


class Original:
    """An automaton that has been verified at some sizes, with the rules that those used."""

    def __init__(self, scenario: Scenario, sizes: Sequence[Size] | None) -> None:
        """Verify the automaton. Raise FailingOriginalError if it fails at one of these sizes."""
        self._scenario = scenario = settle_network(scenario)
        grid = grid_to_minimise(scenario)
        if sizes is None and isinstance(grid.default_size, int):
            sizes = _affordable_sizes(choose_candidate(scenario, _LARGEST_BY_DEFAULT))
        sweep = Sweep(scenario, sizes)
        self.candidate = candidate = sweep.candidate
        candidate.show_warnings()
        self.sizes = list(dict.fromkeys(network.size for network in sweep.networks))
        start = Start.NODE if sweep.every_start else grid.start_kind(candidate.start)
        self.networks = Networks(grid, start, all(isinstance(size, int) for size in self.sizes))
        is_table = table_run_by(candidate.solution) is not None
        # With the general anywhere, a rule that wakes an end applies only once that cell has been
        # awake. A plain table cannot record that, so a merge might put the cell back to sleep.
        remembers = start is Start.NODE and LATENT_AGAIN in candidate.automaton.all_states
        self.plain = is_table and grid.dimensions == 1 and (grid.wrapped or not remembers)
        found = run_sweep(sweep, cores())
        self._check = conclude(sweep, found)
        _refuse_unless_ok(self._check, is_table)
        if len(found.states) > MOST_STATES:
            raise InputError(
                f"these sizes use more than the {MOST_STATES:,} states that minimise can merge. "
                "With a short ",
                KeyName("sizes"),
                ", it makes a table for those sizes alone.",
            )
        self._squad = candidate.squad(sweep.networks[-1])
        self.machine = Machine.of(self._squad)
        self.observed = self._rules_in(found)
        """The rules that the sizes use."""

    def _rules_in(self, found: Findings) -> Rules:
        """Return the steps that the engines recorded, in the machine's numbers."""
        inboxes: dict[int, list[Inbox]] = defaultdict(list)
        for packed, inbox in found.steps():
            inboxes[packed].append(inbox)
        rules, pack = {}, self._squad.automaton.all_states.pack
        for number, state in enumerate(self.machine.states):  # They grow as we go.
            for inbox in inboxes[pack(LATENT if state is LATENT_AGAIN else state)]:
                if number != FIRE and (response := self.machine.step(number, inbox)):
                    rules[number, inbox] = response
        return rules

    def surely_used(self) -> Rules:
        """Return the observed rules, less those that may not have been used after all.

        The engines do not record whether a latent cell had been woken before, so the rules of those
        two states cannot be told apart.
        """
        states = self.machine.states
        if self.plain or LATENT_AGAIN not in states:
            return self.observed
        unsure = QUIESCENT, states.index(LATENT_AGAIN)
        return {key: response for key, response in self.observed.items() if key[0] not in unsure}

    def closure(self) -> Closure | None:
        """Return the closure with the fewest rules, or None if every width takes too long.

        The windows are widened while that is cheap. The result may still hold rules that no size
        uses.
        """
        best = None
        for width in _WIDTHS:
            found = close(self.machine, self.networks, width)
            if found is None or len({state for state, _ in found.rules}) > MOST_STATES:
                # Pairs may admit so much that never happens that triples are fewer.
                if width == 2 and self.networks.grid.dimensions == 1:
                    continue
                break
            if best is None or len(found.rules) < len(best.rules):
                best = found
            if found.rules.keys() <= self.observed.keys() or found.windows > _MOST_WINDOWS_TO_WIDEN:
                break
        return best

    def draft(self, rules: Rules) -> Draft:
        """Return these rules of the machine as a table, without those that could never apply."""
        rules = _reachable(rules, self.machine.start[0])
        if self.plain:
            return self._plain_draft(rules).with_quiet_rules(self.networks)
        entered = (after for after, _ in rules.values())
        states = dict.fromkeys([QUIESCENT, FIRE, self.machine.start[0], *entered])
        draft = Draft(self.machine.start, rules, self.candidate.bits)
        numbers = {state: number for number, state in enumerate(states)}
        return draft.renumbered(numbers).with_quiet_rules(self.networks)

    def _plain_draft(self, rules: Rules) -> Draft:
        """Return the rules as a plain table, in which a state is known by the word it sends."""
        numbers, names = {0: QUIESCENT}, [self._name(QUIESCENT), self._name(FIRE)]
        number_of = {QUIESCENT: QUIESCENT, FIRE: FIRE}
        for state, sent in (self.machine.start, *rules.values()):
            if state != FIRE:
                number_of[state] = numbers.setdefault(max(sent), len(names))
                if number_of[state] == len(names):
                    names.append(self._name(state))
        results = {
            (number_of[state], tuple(word and numbers[word] for word in inbox)): number_of[after]
            for (state, inbox), (after, _) in rules.items()
            if all(word is None or word in numbers for word in inbox)
        }
        return plain_draft(number_of[self.machine.start[0]], results, [(name,) for name in names])

    def _name(self, state: int) -> str:
        return self._squad.label_and_role(self.machine.states[state])[0]

    def verify_keys(self) -> dict[str, object]:
        """Return what `verify` needs, beside the smaller table, to check the same thing."""
        grid, start, equal_sides = self.networks
        keys: dict[str, object] = {}
        if self.plain and grid.wrapped:
            keys |= {"topology": grid, "as_is": True}
        if start is not Start.ONE:
            keys["start"] = self.candidate.start
        if self.candidate.time.known and equal_sides:
            keys["time"] = str(self.candidate.time)
        if not equal_sides:
            keys["sizes"] = ",".join(map(size_text, self.sizes))
        elif self.sizes != list(range(2, _LARGEST_BY_DEFAULT + 1)):
            keys["sizes"] = sizes_text(list(map(plain_size, self.sizes))).replace(" ", "")
        return keys

    def verify(self, text: str) -> Verification:
        """Verify a table, and raise RunError unless it fires just when the original does."""
        times = [trial.fired_at for trial in self._check.results]
        most_ticks = 2 * max(filter(None, times))
        scenario = within_ticks(self._scenario, most_ticks, keep_as_is=self.plain)
        check = verify_text(text, scenario, self.sizes)
        for trial, time in zip(check.results, times, strict=True):
            if trial.detail or trial.fired_at != time:
                raise RunError(
                    f"at n = {trial.n}, the result does not fire with the original, "
                    "so it was not written."
                )
        return check


def _affordable_sizes(candidate: Candidate) -> list[Size]:
    """Return the sizes from 2 up that some seconds allow, with at least one that is claimed."""
    sizes: list[Size] = []
    every_start, work = is_every_start(candidate.start, candidate.topology), 0
    for n in range(2, _LARGEST_BY_DEFAULT + 1):
        network = candidate.network(n, Start.ONE)
        if candidate.time.whole(network) is None:
            continue
        ticks = candidate.likely_ticks(network)
        each = cost(Engine.ARRAY, candidate.squad(network), ticks, compiled=False, in_sweep=True)
        work += each * (network.cells if every_start else 1)
        if work > _COST_BY_DEFAULT and any(map(candidate.solution.works_at, range(n))):
            break
        sizes.append(n)
    return sizes


def _refuse_unless_ok(check: Verification, is_table: bool) -> None:
    if check.ok:
        return
    trial = next((one for one in check.results if one.verdict.is_failure), None)
    if trial is None:
        raise RunError(
            f"whether the original fires at n = {check.undecided[0]} is undecided. Give ",
            KeyName("time"),
            " or ",
            KeyName("max_ticks"),
            ", or other ",
            KeyName("sizes"),
            ".",
        )
    failure = f"the original fails at n = {trial.n}: {trial.detail}. "
    if check.hint:
        raise FailingOriginalError(f"{failure}Hint: {check.hint}")
    example = [", as in ", KeyName("sizes"), f" 2..{check.passes_up_to}"]
    mend = "Mend it with `fsspnet repair`" if is_table else "Mend it"
    raise FailingOriginalError(
        f"{failure}{mend}, or list sizes that work", *(example if check.passes_up_to else []), "."
    )


def _reachable(rules: Rules, general: int) -> Rules:
    """Return the rules of the states that cells can come to, with the earliest states first."""
    rows: dict[int, Rules] = defaultdict(dict)
    for situation in sorted(rules, key=lambda situation: str(situation[1])):
        rows[situation[0]][situation] = rules[situation]
    kept: Rules = {}
    pending = [QUIESCENT, general]
    for state in pending:  # It grows as we go.
        row = rows.pop(state, {})
        kept |= row
        pending += [after for after, _ in row.values()]
    return kept
