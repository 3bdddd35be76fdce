"""The inner loops of both methods.

They share a file, since numba's cache misses a change in any other. `backtrack` and `climb` each do
a given amount of work, counted in cells. All their state is in arrays, so that they can be called
again to go on.
"""

from typing import Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fsspnet.design.search.circuit import FIRST_POSITION, Circuit
from fsspnet.design.search.jit import kernel
from fsspnet.design.search.problem import GENERAL, OPEN, QUIESCENT, RuleArray

States: TypeAlias = NDArray[np.uint8]
Numbers: TypeAlias = NDArray[np.int64]

_STEP_WORK: Final = 6
"""What it costs to change a rule, in cells."""


class TreePosition(NamedTuple):
    """Where one worker stands in the tree of all tables."""

    rules: RuleArray
    best: RuleArray
    cells: States
    row: States
    choices: Numbers
    """For each rule chosen: its index, the position that needed it, and the last state in use."""
    counters: Numbers


POSITION, DEPTH, LAST_IN_USE, SUBTREES, TABLES, MOST_PASSED = range(6)
EXHAUSTED: Final = -1
"""The depth once nothing is left to try."""
_SPLIT_DEPTH: Final = 12
"""All workers walk the tree down to here, and take the subtrees in turn."""


class Walk(NamedTuple):
    """One worker's local search. Its table has a next state for every rule."""

    rules: RuleArray
    home: RuleArray
    """The table near which the walk restarts."""
    best: RuleArray
    changeable: Numbers
    outcomes: int
    """A change gives a rule one of the states below this."""
    cells: States
    trial_cells: States
    """The same as `cells`, except while a change is tried."""
    row: States
    first_use: Numbers
    """For each rule, the position before which changing it makes no difference."""
    random: Numbers
    counters: Numbers


STALLED, HOME_PASSED, BEST_PASSED, RESTARTS = range(4)
_TRIALS_PER_RULE: Final = 1000
"""A walk has stalled after so many trials, for each changeable rule, that gain no size."""
_RESTARTS_NEAR_HOME: Final = 300
"""After this many restarts that gain nothing, the walk makes its home wherever it stands."""


@kernel
def _rule_of(circuit: Circuit, cells: States, position: int) -> int:
    symbols, inputs = circuit.firing + 2, circuit.inputs
    left, own = int(cells[inputs[position, 0]]), int(cells[inputs[position, 1]])
    return (left * symbols + own) * symbols + int(cells[inputs[position, 2]])


@kernel
def run_line(
    rules: RuleArray, firing: int, n: int, time: int, row: States, used: NDArray[np.bool_]
) -> tuple[int, bool, int]:
    """Run one line, and return the first rule that is open or wrong, or -1 if there is none.

    Also return whether that rule had to fire, and the work done. Unless `used` is empty, the rules
    that were applied are marked in it.
    """
    border, symbols = firing + 1, firing + 2
    for place in range(n + 1):
        row[place] = QUIESCENT
    row[1], row[n + 1] = GENERAL, border
    for step in range(1, time):
        left, fires = border, step == time - 1
        for place in range(1, n + 1):
            own = int(row[place])
            rule = (left * symbols + own) * symbols + int(row[place + 1])
            if rules[rule] == OPEN or (rules[rule] == firing) != fires:
                return rule, fires, n * step
            if len(used):
                used[rule] = True
            left, row[place] = own, rules[rule]
    return -1, False, n * time


@kernel
def _advance(
    circuit: Circuit, rules: RuleArray, cells: States, row: States, start: int
) -> tuple[int, int, bool, int]:
    """Work out the cells from `start` on, and return the first position that is not right.

    The three values after it are those of `run_line`.
    """
    listed = len(circuit.fires)
    for position in range(start, listed):
        rule = _rule_of(circuit, cells, position)
        state, fires = rules[rule], circuit.fires[position]
        if state == OPEN or (state == circuit.firing) != fires:
            return position, rule, fires, position - start
        cells[position] = state
    work, end = max(listed - start, 0), len(circuit.passed) - 1
    for position in range(max(start, listed), end):
        n, time = circuit.long_lines[position - listed, 0], circuit.long_lines[position - listed, 1]
        rule, fires, cost = run_line(rules, circuit.firing, n, time, row, circuit.fires[:0])
        work += cost
        if rule >= 0:
            return position, rule, fires, work
    return end, -1, False, work


@kernel
def _copy(source: RuleArray | States, target: RuleArray | States, start: int, stop: int) -> None:
    for at in range(start, min(stop, len(source))):
        target[at] = source[at]


@kernel
def backtrack(circuit: Circuit, tree: TreePosition, worker: int, workers: int, work: int) -> None:
    """Give a rule each possible next state when a cell first needs it, and count what passes.

    A spare state may be chosen only once the one before it is in use.
    """
    rules, choices, counters, firing = tree.rules, tree.choices, tree.counters, circuit.firing
    position, depth, last_in_use = counters[POSITION], counters[DEPTH], counters[LAST_IN_USE]
    while work > 0 and depth != EXHAUSTED:
        position, rule, fires, cost = _advance(circuit, rules, tree.cells, tree.row, position)
        work -= cost + _STEP_WORK
        if circuit.passed[position] > counters[MOST_PASSED]:
            counters[MOST_PASSED] = circuit.passed[position]
            _copy(rules, tree.best, 0, len(rules))
        if rule < 0:
            counters[TABLES] += depth > _SPLIT_DEPTH or worker == 0
        elif rules[rule] == OPEN:
            counters[SUBTREES] += depth == _SPLIT_DEPTH
            if depth != _SPLIT_DEPTH or counters[SUBTREES] % workers == worker:
                rules[rule] = firing if fires else QUIESCENT
                choices[depth, 0], choices[depth, 1] = rule, position
                choices[depth, 2] = last_in_use
                depth += 1
                continue
        depth -= 1
        while depth != EXHAUSTED:
            rule, position, last_in_use = choices[depth, 0], choices[depth, 1], choices[depth, 2]
            state = int(rules[rule]) + 1
            if state < firing and state <= last_in_use + 1:
                rules[rule], last_in_use = state, max(last_in_use, state)
                depth += 1
                break
            rules[rule] = OPEN
            depth -= 1
    counters[POSITION], counters[DEPTH], counters[LAST_IN_USE] = position, depth, last_in_use


@kernel
def _random_below(words: Numbers, bound: int) -> int:
    """Return a random number by Marsaglia's xorshift128, which is the same without numba."""
    mixed = words[0] ^ (words[0] << 11) & 0xFFFFFFFF
    words[0], words[1], words[2] = words[1], words[2], words[3]
    words[3] ^= words[3] >> 19 ^ mixed ^ mixed >> 8
    return int(words[3] * bound >> 32)


@kernel
def _change_a_rule(walk: Walk) -> tuple[int, int]:
    """Give a random rule another next state, and return the rule and the state that it had."""
    rule = walk.changeable[_random_below(walk.random, len(walk.changeable))]
    before, state = int(walk.rules[rule]), _random_below(walk.random, walk.outcomes - 1)
    walk.rules[rule] = state + (state >= before)
    return rule, before


@kernel
def _keep_trial(circuit: Circuit, walk: Walk, start: int, stop: int) -> None:
    """Accept a change that took effect at position `start`, and goes wrong at `stop`."""
    _copy(walk.trial_cells, walk.cells, start, stop)
    listed, end = len(circuit.fires), len(circuit.passed) - 1
    for rule in walk.changeable:
        if walk.first_use[rule] >= start:
            walk.first_use[rule] = listed if stop >= listed else end
    for position in range(min(stop, listed - 1), start - 1, -1):
        rule = _rule_of(circuit, walk.cells, position)
        walk.first_use[rule] = min(walk.first_use[rule], position)


@kernel
def _restart(walk: Walk, passed: int) -> None:
    """Go back to the best recent table, and change one of its rules, for better or worse."""
    counters = walk.counters
    counters[STALLED] = 0
    counters[RESTARTS] += 1
    if passed > counters[HOME_PASSED] or counters[RESTARTS] > _RESTARTS_NEAR_HOME:
        counters[HOME_PASSED], counters[RESTARTS] = passed, 0
    if passed == counters[HOME_PASSED]:
        _copy(walk.rules, walk.home, 0, len(walk.rules))
    _copy(walk.home, walk.rules, 0, len(walk.rules))
    _change_a_rule(walk)


@kernel
def climb(circuit: Circuit, walk: Walk, work: int) -> None:
    """Change one rule at a time, and keep each change unless fewer sizes pass."""
    rules, counters, end = walk.rules, walk.counters, len(circuit.passed) - 1
    start, passed, rule, before = FIRST_POSITION, -1, 0, 0
    while True:
        stop, _, _, cost = _advance(circuit, rules, walk.trial_cells, walk.row, start)
        work -= cost + _STEP_WORK
        if circuit.passed[stop] < passed:
            rules[rule] = before
            _copy(walk.cells, walk.trial_cells, start, stop)
        else:
            if circuit.passed[stop] > passed >= 0:
                counters[STALLED] = 0
            passed = circuit.passed[stop]
            _keep_trial(circuit, walk, start, stop)
            work -= cost + len(walk.changeable) // 4
        if passed > counters[BEST_PASSED]:
            counters[BEST_PASSED] = passed
            _copy(rules, walk.best, 0, len(rules))
        if work <= 0 or stop == end:
            return
        counters[STALLED] += 1
        if counters[STALLED] > _TRIALS_PER_RULE * len(walk.changeable):
            _restart(walk, passed)
            start, passed = FIRST_POSITION, -1
            continue
        rule, before = _change_a_rule(walk)
        while walk.first_use[rule] == end:  # No cell has needed this rule, so the change stays.
            work -= _STEP_WORK
            if work <= 0:
                return
            rule, before = _change_a_rule(walk)
        start = walk.first_use[rule]
