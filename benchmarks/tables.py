"""Files of many tables, large tables, and tables that are past a limit."""

import json
import os
import random
import resource
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice, product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

from benchmarks.measure import FSSPNET, Cost, command, figure, race, target

Entries: TypeAlias = Sequence[str]
"""The 216 next states of a five-state table."""

ROLES = ["--quiescent", "0", "--general", "1", "--firing", "4", "--border", "5"]
CELLS = list(product("012345", repeat=3))
USABLE = [at for at, c in enumerate(CELLS) if "4" not in c and c[1] != "5" and c.count("5") < 2]
ASLEEP = {CELLS.index(tuple(cells)) for cells in ("000", "005", "500")}


def rules_of(table: Entries) -> list[tuple[str, ...]]:
    return [(*CELLS[at], table[at]) for at in USABLE]


def listed(heading: str, rule: str, tables: Sequence[Entries]) -> str:
    return "".join(
        heading.format(number) + "".join(rule.format(*cells) for cells in rules_of(table))
        for number, table in enumerate(tables, 1)
    )


def matrices(tables: Sequence[Entries]) -> str:
    return "".join(
        f"{own} | 0 1 2 3 5\n"
        + "".join(
            f"{left} | {' '.join(table[36 * left + 6 * own + at] for at in (0, 1, 2, 3, 5))}\n"
            for left in (0, 1, 2, 3, 5)
        )
        + "\n"
        for table in tables
        for own in range(4)
    )


LAYOUTS: dict[str, Callable[[Sequence[Entries]], str]] = {
    "numbers": lambda tables: "\n".join(map(" ".join, tables)),
    "digits": lambda tables: "\n".join("".join(t[at] for at in USABLE) for t in tables),
    "list": partial(listed, "Table {}\n", "{} {} {} {}\n"),
    "CSV": partial(listed, "left,self,right,next\n", "{},{},{},{}\n"),
    "tuples": partial(listed, "# Table {}\n", "({}, {}, {}) -> {}\n"),
    "SL1": partial(listed, "SL1rule\nrule_number 96\n", "{} ##{} ##{} ->{}\n"),
    "matrices": matrices,
    "JSON": lambda tables: json.dumps([[list(map(int, r)) for r in rules_of(t)] for t in tables]),
}


def neighbours_of(table: Entries, count: int) -> Iterator[Entries]:
    """What a local search tries: the table with up to three entries changed."""
    chance, free = random.Random(0), sorted(set(USABLE) - ASLEEP)
    for _ in range(count):
        changed = list(table)
        for at in chance.sample(free, chance.randrange(4)):
            changed[at] = chance.choice("0123")
        yield changed


def in_cpu_time(arguments: Sequence[object], status: int) -> Cost:
    def spent() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = spent()
    cost = command([*FSSPNET, *arguments], status)
    return cost._replace(seconds=spent() - before)


def verify_seconds(path: Path) -> float:
    return in_cpu_time(["verify", "--rules", path, "--sizes", "2..20", *ROLES], 1).seconds


def many_tables(folder: Path, table: Entries, rounds: int = 3) -> None:
    tables = [table, *neighbours_of(table, 999)]
    one, many = folder / "one.txt", folder / "many.txt"
    for name, spell in LAYOUTS.items():
        one.write_text(spell(tables[:1]))
        many.write_text(spell(tables))
        seconds = race({path.stem: partial(verify_seconds, path) for path in (one, many)}, rounds)
        label = f"1,000 tables / one, {name}: {seconds['many']:.1f} s / {seconds['one']:.2f} s"
        target(label, seconds["many"] / seconds["one"], most=10)


def distinct_rules(rule: str, count: int) -> Iterator[str]:
    cells = islice(product(range(101), repeat=3), count)
    return (rule.format(*rule_cells, sum(rule_cells) % 10) for rule_cells in cells)


def oversized() -> Iterator[tuple[str, Iterable[str]]]:
    """Yield files that pass a limit only in their last lines, which is the slowest refusal."""
    plain, over = "{} {} {} {}\n", 1_000_001
    golly = "@RULE R\n@TABLE\nn_states:101\nneighborhood:oneDimensional\nsymmetries:none\n"

    def joined(*parts: Iterable[str]) -> Iterator[str]:
        return (line for part in parts for line in part)

    yield "rules, list", distinct_rules(plain, over)
    yield "rules, Golly", joined([golly], distinct_rules("{},{},{},{}\n", over))
    yield "rules, numbers", ("0 1 2 3 4 5 " * 36 + "\n" for _ in range(4_630))
    yield "rules, digits", ("0123" * 24 + "\n" for _ in range(10_417))
    yield "rules, matrices", (matrices([["1"] * 216]) for _ in range(10_001))
    yield "lines", ("0 1 2 3\n" for _ in range(2_000_000))
    yield "tokens, JSON", joined("[", distinct_rules("[{},{},{},{}],", 200_000), "]")
    new_states = (f"a{state} 0 0 0\n" for state in range(20_000))
    yield "states, list", joined(distinct_rules(plain, 900_000), new_states)
    yield "states, JSON", joined("[", (f"[{s},{s},{s},{s}]," for s in range(20_001)), "]")
    wild = partial(distinct_rules, count=20_001)
    yield "wildcards, list", joined(distinct_rules(plain, 900_000), wild("? {1} {2} {3}\n"))
    rows = joined(distinct_rules("{},{},{},{}\n", 900_000), wild("a,{1},{2},{3}\n"))
    yield "variables, Golly", joined([golly, "var a={0,1}\n"], rows)
    yield "file size", ("0 1 2 3\n" for _ in range(2_200_000))


def refusals(folder: Path) -> None:
    path = folder / "large.txt"
    for name, lines in oversized():
        with path.open("w") as file:
            file.writelines(lines)
        cost = in_cpu_time(["verify", "--rules", path], 2)
        if "limit" not in cost.output:
            raise RuntimeError(f"{name} was refused for another reason: {cost.output}")
        figure(f"Refusing too many: {name} ({cost.peak_bytes / 1e6:.0f} MB)", cost.seconds, "s")


def main() -> None:
    with TemporaryDirectory() as folder:
        refusals(Path(folder))
        if path := os.environ.get("FSSPNET_FIVE_STATE_TABLE"):
            many_tables(Path(folder), Path(path).read_text().split())
        else:
            print("Set FSSPNET_FIVE_STATE_TABLE to a file of 216 numbers, to time many tables.")
