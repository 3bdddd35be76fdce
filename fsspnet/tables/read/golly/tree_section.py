"""Reading a @TREE: a decision tree that asks for one neighbour's state at each level.

    num_states=2
    num_neighbors=4
    num_nodes=5
    1 0 1
    2 0 0
    ...

A node is its level and then a value for each state. Nodes are numbered from 0, and the root is
last.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Final, NamedTuple

from fsspnet.model.errors import InputError
from fsspnet.tables.read.golly.rule import MOST_STATES, TREE_INPUTS, GollyRule, Lines
from fsspnet.tables.table import Rule, Variable

_SETTING: Final = re.compile(r"num_(states|neighbors|nodes)\s*=\s*\+?0*([0-9]{1,9})(?![0-9])")
_VALUE: Final = re.compile(r"0*([0-9]{1,9})")


class _TreeNode(NamedTuple):
    level: int
    values: list[int]
    """For each state: at level 1 the next state, and above that the number of a node."""
    line: int


class RuleTree(GollyRule):
    def __init__(self, states: int, neighbours: int, nodes: list[_TreeNode]) -> None:
        super().__init__(states, TREE_INPUTS[neighbours])
        self._nodes = nodes

    def __len__(self) -> int:
        return len(self._changes)

    def __iter__(self) -> Iterator[Rule]:
        """Yield a rule for each change that a cell can make, with wildcards for its neighbours."""
        for (own, result), line in self._changes.items():
            yield Rule((Variable("left"), str(own), Variable("right")), str(result), line)

    @cached_property
    def _changes(self) -> dict[tuple[int, int], int]:
        """The line of a reachable leaf for each pair of a state and a different next state."""
        reached = {len(self._nodes) - 1}
        for _ in self._inputs[1:]:
            reached = {child for number in reached for child in self._nodes[number].values}
        changes: dict[tuple[int, int], int] = {}
        for number in sorted(reached):
            leaf = self._nodes[number]
            for own, result in enumerate(leaf.values):
                if result != own:
                    changes.setdefault((own, result), leaf.line)
        return changes

    def _next(self, states: tuple[str, ...]) -> tuple[str, int]:
        *neighbours, own = map(int, states)
        node = self._nodes[-1]
        for state in neighbours:
            node = self._nodes[node.values[state]]
        return str(node.values[own]), node.line


def read_tree(lines: Lines) -> RuleTree:
    """Return the tree in the section's lines. Raises InputError if it is malformed."""
    settings: dict[str, int] = {}
    nodes: list[_TreeNode] = []
    for number, text in lines:
        try:
            if setting := _SETTING.match(text):
                key, value = setting[1], int(setting[2])
                if nodes and key != "nodes" and value != settings[key]:
                    raise InputError(f"num_{key} cannot change after the first node.")
                settings[key] = value
            else:
                _check_settings(settings)
                nodes.append(_node(text, number, settings, nodes))
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    _check_settings(settings)
    if len(nodes) != settings["nodes"]:
        raise InputError(f"num_nodes is {settings['nodes']}, but the tree has {len(nodes)}.")
    if not nodes or nodes[-1].level != settings["neighbors"] + 1:
        raise InputError(f"the tree must end with its root, of level {settings['neighbors'] + 1}.")
    return RuleTree(settings["states"], settings["neighbors"], nodes)


def _check_settings(settings: Mapping[str, int]) -> None:
    if not (
        2 <= settings.get("states", 0) <= MOST_STATES
        and settings.get("neighbors") in TREE_INPUTS
        and "nodes" in settings
    ):
        raise InputError(
            f"a tree begins with num_states (2 to {MOST_STATES}), num_neighbors (4 or 8) "
            "and num_nodes."
        )


def _node(text: str, line: int, settings: Mapping[str, int], earlier: list[_TreeNode]) -> _TreeNode:
    states, top = settings["states"], settings["neighbors"] + 1
    numbers = [_VALUE.fullmatch(field) for field in (text[0], *text[1:].split())]
    values = [int(number[1]) for number in numbers if number]
    if not len(values) == len(numbers) == 1 + states or not 1 <= values[0] <= top:
        raise InputError(
            f"a node is a level from 1 to {top} and then {states} numbers, not {text[:60]!r}."
        )
    level = values.pop(0)
    for value in values:
        if level == 1 and value >= states:
            raise InputError(f"{value} is not a state below num_states.")
        if level > 1 and (value >= len(earlier) or earlier[value].level != level - 1):
            raise InputError(f"{value} is not the number of an earlier node of level {level - 1}.")
    return _TreeNode(level, values, line)
