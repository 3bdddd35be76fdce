"""A table with numbered states: what merging and remapping take, and what they give."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar, cast

from fsspnet.design.finished import plain_lines
from fsspnet.model.automaton import FIRING, LATENT, Inbox, Move, State, silent
from fsspnet.model.errors import NoRuleError
from fsspnet.tables.closure import Networks
from fsspnet.tables.machine import FIRE, QUIESCENT, Machine, Response, Rules, Situation, is_read
from fsspnet.tables.words import BORDER_MARK, WordTable
from fsspnet.tables.write.words import word_table_lines

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Draft:
    """A table with states numbered without gaps, from QUIESCENT and FIRE. Unread words are 0."""

    start: Response
    rules: Rules
    bits: int
    plain: bool = False
    """Whether it is a plain table, in which a cell's word is the number of its state."""
    origins: tuple[tuple[str, ...], ...] = ()
    """For each state of a plain table, the user's states that were merged into it, if known."""

    @property
    def size(self) -> int:
        """Return the number of states, counting the quiescent and the firing one."""
        return 1 + max(FIRE, self.start[0], *(after for after, _ in self.rules.values()))

    def with_quiet_rules(self, networks: Networks) -> "Draft":
        """Return the table with the rules that keep a cell quiescent until it is first woken."""
        inboxes = networks.grid.unwoken_inboxes(networks.start)
        quiet = {(QUIESCENT, inbox): (QUIESCENT, silent(inbox)) for inbox in inboxes}
        return replace(self, rules=quiet | self.rules)

    def machine(self) -> Machine:
        """Return a machine that runs this table."""

        def held(response: Response) -> Move:
            return {QUIESCENT: LATENT, FIRE: FIRING}.get(response[0], response[0]), response[1]

        def step(state: State, inbox: Inbox) -> Move:
            situation = QUIESCENT if state is LATENT else cast(int, state), inbox
            if situation in self.rules:
                return held(self.rules[situation])
            if state is LATENT and not any(inbox):
                return LATENT, silent(inbox)
            raise NoRuleError

        return Machine(held(self.start), step, self.bits)

    def renumbered(self, numbers: Mapping[int, int]) -> "Draft":
        """Return the table with new numbers. States that share one are merged, and must agree."""
        if not self.plain:
            rules = agreeing(
                ((numbers[state], inbox), (numbers[after], sent))
                for (state, inbox), (after, sent) in self.rules.items()
            )
            return Draft((numbers[self.start[0]], self.start[1]), rules, self.bits)
        origins = [tuple[str, ...]()] * (max(numbers.values()) + 1) if self.origins else []
        for state in dict.fromkeys([self.start[0], *numbers]) if self.origins else ():
            origins[numbers[state]] += self.origins[state]
        results = agreeing(
            ((numbers[state], tuple(word and numbers[word] for word in inbox)), numbers[after])
            for (state, inbox), (after, _) in self.rules.items()
        )
        return plain_draft(numbers[self.start[0]], results, origins)

    def lines(self, networks: Networks, title: str) -> Iterator[str]:
        """Return the lines of a file that `--rules` reads."""
        return self._plain_lines(title) if self.plain else self._word_lines(networks, title)

    def _word_lines(self, networks: Networks, title: str) -> Iterator[str]:
        names = ["s0", "F", *(f"s{number}" for number in range(1, self.size - 1))]
        rules = {
            (names[state], inbox): (names[after], sent)
            for (state, inbox), (after, sent) in self.rules.items()
        }
        general = names[self.start[0]], self.start[1]
        table = WordTable(networks.grid, self.bits, general, rules, networks.start)
        return word_table_lines(table, title)

    def _plain_lines(self, title: str) -> Iterator[str]:
        names = [group[0] for group in self.origins]
        if not names or not all(re.fullmatch(r"\w{1,5}", name) for name in names):
            names = ["L", "F", *map(str, range(2, self.size))]
            names[self.start[0]] = "G"
        symbols: dict[int | None, str] = {None: BORDER_MARK}
        symbols.update(enumerate(names))
        rules = (
            [symbols[left], names[state], symbols[right], names[after]]
            for (state, (left, right)), (after, _) in self.rules.items()
        )
        roles = {
            "general": names[self.start[0]],
            "quiescent": names[QUIESCENT],
            "firing": names[FIRE],
            "border": BORDER_MARK,
        }
        return plain_lines(sorted(rules, key=lambda rule: (rule[1], rule)), roles, title)


def agreeing(rules: Iterable[tuple[Situation, _Result]]) -> dict[Situation, _Result]:
    """Collect rules, and raise AssertionError if two give different results in one situation.

    A merge is proved by keeping every rule, so one must never replace another.
    """
    kept: dict[Situation, _Result] = {}
    for situation, result in rules:
        if kept.setdefault(situation, result) != result:
            raise AssertionError(f"merged states disagree on {situation}")
    return kept


def plain_draft(
    general: int, results: Mapping[Situation, int], origins: Sequence[tuple[str, ...]] = ()
) -> Draft:
    """Build a plain table from each state's result between two neighbours. None is a border."""
    rules = {
        (state, inbox): (after, tuple(after if is_read(after, heard) else 0 for heard in inbox))
        for (state, inbox), after in results.items()
    }
    bits = max([general, *results.values()]).bit_length()
    return Draft((general, (general, general)), rules, bits, True, tuple(origins))
