"""Merging by partition, in which each old state goes into exactly one new state."""

from collections.abc import Hashable, Iterable, Iterator
from random import Random
from typing import Final, NamedTuple

from fsspnet.design.minimise.constraints import Constraint
from fsspnet.design.minimise.sat import OutOfEffortError
from fsspnet.tables.machine import FIRE, QUIESCENT

_MOST_GREEDY_WORK: Final = 1_000_000
_MOST_PASSES_IN_VAIN: Final = 100
_MOST_EXHAUSTIVE_WORK: Final = 1_000_000


class _Union(NamedTuple):
    """The joining of two classes, with all that is needed to undo it."""

    kept: int
    absorbed: int
    members: int
    clashes: int
    signatures: list[Hashable]


class Partition:
    """Classes of states that respect the constraints. It starts with a class for each state."""

    def __init__(self, constraints: list[Constraint], clashes: list[int]) -> None:
        self.size, self.work = len(clashes), 0
        self._parent = list(range(self.size))
        self._members, self._clashes = [1 << state for state in self._parent], list(clashes)
        self._uses: list[list[Constraint]] = [[] for _ in clashes]
        for one in constraints:
            for state in set(one.states):
                self._uses[state].append(one)
        self._by_signature = {self._signature(one): one for one in constraints}
        self._unions: list[_Union] = []

    @property
    def classes(self) -> int:
        return self.size - len(self._unions)

    def find(self, state: int) -> int:
        """Return the state that stands for this state's class."""
        while self._parent[state] != state:
            state = self._parent[state]
        return state

    def numbers(self) -> dict[int, int]:
        """Return the number of each state's class. QUIESCENT and FIRE keep their numbers."""
        roots = {self.find(QUIESCENT): QUIESCENT, FIRE: FIRE}
        return {state: roots.setdefault(self.find(state), len(roots)) for state in range(self.size)}

    def merge(self, first: int, second: int) -> bool:
        """Join two classes, and all others that this forces. If that fails, nothing has changed."""
        classes, forced = self.classes, [(first, second)]
        while forced:
            kept, absorbed = map(self.find, forced.pop())
            if kept != absorbed and not self._unite(kept, absorbed, forced):
                self.undo(classes)
                return False
        return True

    def undo(self, classes: int) -> None:
        """Undo the latest merges, until there are this many classes again."""
        while self.classes < classes:
            kept, absorbed, members, clashes, signatures = self._unions.pop()
            self._parent[absorbed] = absorbed
            self._members[kept], self._clashes[kept] = members, clashes
            del self._uses[kept][len(self._uses[kept]) - len(self._uses[absorbed]) :]
            for signature in signatures:
                del self._by_signature[signature]

    def _unite(self, kept: int, absorbed: int, forced: list[tuple[int, int]]) -> bool:
        """Join two classes, add the pairs that this forces, and tell whether nothing clashed."""
        self.work += 1
        if self._clashes[kept] & self._members[absorbed]:
            return False
        if len(self._uses[kept]) < len(self._uses[absorbed]):
            kept, absorbed = absorbed, kept
        union = _Union(kept, absorbed, self._members[kept], self._clashes[kept], [])
        self._unions.append(union)
        self._parent[absorbed] = kept
        self._members[kept] |= self._members[absorbed]
        self._clashes[kept] |= self._clashes[absorbed]
        self._uses[kept] += self._uses[absorbed]
        for one in self._uses[absorbed]:
            self.work += 1
            signature = self._signature(one)
            if (other := self._by_signature.get(signature)) is None:
                self._by_signature[signature] = one
                union.signatures.append(signature)
            elif other.output != one.output:
                return False
            else:
                forced.append((one.after, other.after))
        return True

    def _signature(self, one: Constraint) -> Hashable:
        """Return a key that two constraints share just when they have become the same rule."""
        return one.label, *map(self.find, one.states)


def greedy_merges(partition: Partition, bound: int) -> Iterator[dict[int, int]]:
    """Yield partitions with ever fewer classes, until `bound` is reached or the effort is spent.

    Each pass takes the classes of the last in a new order, as in iterated greedy colouring.
    """
    random, best, in_vain = Random(0), partition.size, 0
    order = list(range(partition.size))
    groups = [[state] for state in order]
    while best > bound and in_vain < _MOST_PASSES_IN_VAIN and partition.work < _MOST_GREEDY_WORK:
        _merge_in_order(partition, order)
        in_vain += 1
        if partition.classes <= best:
            numbers = partition.numbers()
            groups = [[] for _ in range(partition.classes)]
            for state, number in numbers.items():
                groups[number].append(state)
            if partition.classes < best:
                best, in_vain = partition.classes, 0
                yield numbers
        partition.undo(partition.size)
        random.shuffle(groups)
        order = [state for group in groups for state in group]
        # Without some disorder, the same classes would mostly form again.
        for _ in range(random.randrange(len(order) // 4 + 1)):
            order.append(order.pop(random.randrange(len(order))))


def _merge_in_order(partition: Partition, order: Iterable[int]) -> None:
    leaders: list[int] = []
    for state in order:
        if not any(partition.merge(leader, state) for leader in leaders):
            leaders.append(state)


def partition_into(partition: Partition, most: int, clique: list[int]) -> dict[int, int] | None:
    """Return a partition with at most `most` classes, by backtracking, or None if there is none.

    Raise OutOfEffortError if the search takes too long to tell.
    """
    last_work = partition.work + _MOST_EXHAUSTIVE_WORK

    def choices(leaders: list[int], state: int) -> Iterator[list[int]]:
        """Put the state in each leader's class in turn, and then in a new class that it leads."""
        classes = partition.classes
        for leader in leaders:
            if partition.merge(leader, state):
                if len(set(map(partition.find, leaders))) == len(leaders):
                    yield leaders
                partition.undo(classes)
        if len(leaders) < most:
            yield [*leaders, state]

    path = [iter([clique] if len(clique) <= most else [])]
    try:
        while path:
            if (leaders := next(path[-1], None)) is None:
                path.pop()
                continue
            partition.work += partition.size
            if partition.work > last_work:
                raise OutOfEffortError
            taken = set(map(partition.find, leaders))
            free = (state for state in range(partition.size) if partition.find(state) not in taken)
            if (state := next(free, None)) is None:
                return partition.numbers()
            path.append(choices(leaders, state))
        return None
    finally:
        partition.undo(partition.size)
