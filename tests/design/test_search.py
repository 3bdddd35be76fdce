import json
import random
import signal
from itertools import product
from pathlib import Path

import pytest

import fsspnet
from fsspnet.design.search.circuit import build_circuit
from fsspnet.design.search.problem import SearchProblem
from fsspnet.design.search.workers import Backtracker
from tests.support import ROOT

ROLES = "# general: G\n# quiescent: L\n# firing: F\n"


def minimal(largest):
    return {n: 2 * n - 1 for n in range(2, largest + 1)}


def count_tables(states, times, workers=1, **circuit_options):
    problem = SearchProblem((*"LGAB"[: states - 1], "F"), times, {})
    circuit = build_circuit(problem, **circuit_options)
    shares = [Backtracker(problem, circuit, worker, workers) for worker in range(workers)]
    for share in shares:
        while not share.is_exhausted:
            share.work(100_000)
    return sum(share.tables for share in shares)


def count_plainly(states, times, rules):
    """Runs each size from its start, and shares nothing."""
    for n, time in times.items():
        row = "G" + "L" * (n - 1)
        for now in range(2, time + 1):
            allowed = "F" if now == time else states
            read = [f"*{row}*"[at : at + 3] for at in range(n)]
            if any(rules[cells] not in allowed for cells in read if cells in rules):
                return 0
            if missing := [cells for cells in read if cells not in rules]:
                return sum(count_plainly(states, times, rules | {missing[0]: s}) for s in allowed)
            row = "".join(rules[cells] for cells in read)
    return 1


def rules_in(text):
    return {tuple(line.split()) for line in text.splitlines() if not line.startswith("#")}


@pytest.mark.parametrize(
    ("largest", "tables"),
    [
        (5, 828_670),
        *(
            pytest.param(*case, marks=pytest.mark.sweep)
            for case in [(6, 64_299), (7, 536), (8, 27), (9, 0)]
        ),
    ],
)
def test_four_states_give_the_known_counts(largest, tables):
    assert count_tables(4, minimal(largest), workers=3) == tables


def test_sharing_cells_loses_no_table_at_sparse_sizes_and_other_times():
    cases = [{n: time} for n, time in product(range(2, 7), range(2, 12))]
    cases += [
        {2: early, n: late} for early, n, late in product(range(2, 6), (3, 4, 5), range(2, 12))
    ]
    expected = [count_plainly("LG", times, {"LLL": "L", "LL*": "L"}) for times in cases]
    assert 10 < sum(map(bool, expected)) < len(cases)
    assert [count_tables(3, times, workers=2) for times in cases] == expected
    assert [count_tables(3, times, most_cells=12) for times in cases] == expected


def test_tables_that_only_swap_spare_states_count_once():
    def plainly(states):
        return count_plainly(states, {2: 4}, {"LLL": "L", "LL*": "L"})

    without_spares = plainly("LG")
    assert count_tables(5, {2: 4}) == without_spares + (plainly("LGAB") - without_spares) / 2


def test_impossible_names_its_conventions_and_writes_nothing(cli):
    done = cli("search --states 3 --sizes 2..3 -o none.txt")
    assert done.status == 1
    assert done.out.startswith("impossible: 3 states for n = 2..3 in time 2n - 1")
    assert "(L, L, L) and (L, L, *) give L" in done.out
    assert not Path("none.txt").exists()


@pytest.mark.sweep
def test_four_states_reach_eight_and_no_further():
    assert fsspnet.search(4, sizes="2..8").outcome == "found"
    result = fsspnet.search(4, sizes="2..9")
    assert (result.outcome, result.passed) == ("impossible", list(range(2, 9)))


@pytest.mark.parametrize(
    ("states", "sizes", "time", "method"),
    [
        (5, "2..9", "minimal", "local"),
        (20, "2..8", "minimal", "local"),
        (4, "3,5", "3n", "auto"),
        (4, "4", "5", "exhaustive"),
    ],
)
def test_what_is_found_passes_verify(cli, states, sizes, time, method):
    task = f"--sizes {sizes} --time {time}"
    done = cli(f"search --states {states} {task} --method {method} -o found.txt --json")
    assert (done.status, done.json["outcome"]) == (0, "found")
    assert cli(f"verify --rules found.txt {task}").status == 0
    rules = rules_in(Path("found.txt").read_text())
    assert len(rules) == done.json["rules"]
    assert len({state for rule in rules for state in rule} - {"*"}) <= states


def test_the_seed_decides_the_table():
    first, again, other = (
        fsspnet.search(5, sizes="2..7", method="local", seed=seed, jobs=2).table
        for seed in (1, 1, 2)
    )
    assert first == again != other


def test_local_search_never_says_impossible(cli):
    done = cli("search --states 3 --sizes 2..3 --method local --seconds 0.1 --json")
    assert (done.status, done.json["outcome"]) == (1, "undecided")


def test_a_time_out_keeps_the_best(cli):
    done = cli("search --states 5 --sizes 2..200 --seconds 0.2 -o best.txt --json")
    assert (done.status, done.json["outcome"]) == (1, "undecided")
    assert "best so far: n = 2.." in done.err
    assert fsspnet.verify(rules="best.txt", sizes=done.json["passed"], time="minimal").ok


def test_ctrl_c_keeps_the_best(spawn):
    process = spawn("search --states 5 --sizes 2..40 --jobs 1 -o best.txt --json")
    assert any(line.startswith("best so far") for line in process.stderr)
    process.send_signal(signal.SIGINT)
    result = json.loads(process.communicate(timeout=30)[0])
    assert (process.returncode, result["outcome"]) == (130, "undecided")
    assert fsspnet.verify(rules="best.txt", sizes=result["passed"], time="minimal").ok


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_partial_table_is_completed(write, mirrored):
    whole = rules_in(fsspnet.search(5, sizes="2..8", jobs=1).table)
    start = {rule for rule in whole if rule[:3] in [("*", "G", "L"), ("G", "L", "L")]}
    kept = whole - set(random.Random(0).sample(sorted(whole - start), 10))
    written = [(c, b, a, d) if mirrored else (a, b, c, d) for a, b, c, d in kept]
    header = ROLES + "# start: last\n" * mirrored
    write("part.txt", header + "\n".join(map(" ".join, written)))
    result = fsspnet.search(rules="part.txt", sizes="2..8", output="whole.txt")
    assert result.ok
    assert kept <= rules_in(Path("whole.txt").read_text())


def test_a_golly_rule_may_give_the_rules(cli, write):
    write("pair.txt", ROLES + "* G L G\nG L * G\n* G G F\nG G * F\n")
    cli("export --rules pair.txt -o Pair.rule")
    assert fsspnet.search(rules="Pair.rule", sizes=2).outcome == "found"


def test_given_rules_can_make_it_impossible(write):
    write("part.txt", ROLES + "* G L F\n")
    result = fsspnet.search(6, rules="part.txt", sizes="2..9")
    assert (result.outcome, result.passed) == ("impossible", [])
    assert "part.txt" in result.conventions[-1]


def test_a_woken_end_cell_may_leave_the_quiescent_state_unprompted(write):
    write("part.txt", ROLES + "* G L L\nG L L G\nL G L L\n* L G L\n* L L A\n")
    result = fsspnet.search(5, rules="part.txt", sizes="4", method="exhaustive")
    assert result.ok
    assert ("*", "L", "L", "A") in rules_in(result.table)


def test_a_whole_table_is_judged_at_long_sizes():
    table = ROOT / "scenarios" / "halving.txt"
    time = fsspnet.verify(rules=table, sizes=300).results[0].fired_at
    assert fsspnet.search(rules=table, sizes=300, time=str(time)).outcome == "found"
    early = fsspnet.search(rules=table, sizes=300, time=str(time + 1))
    assert early.outcome == "impossible"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--sizes 2..5", "give --states"),
        ("--states 2 --sizes 2..5", "--states"),
        ("--states 4 --sizes 2x3", "one number"),
        ("--states 4 --sizes 2..9000", "limit"),
        ("--states 4 --sizes 2..5 --time n-1", "time 1 is the start"),
        ("--states 4 --sizes 2..5 --seconds 0", "--seconds"),
        ("--states 4 --sizes 2..5 --general G", "need --rules"),
        ("--states 4 --sizes 2..5 -o no/where.txt", "no folder"),
        ("--states 4 --sizes 2..5 --rules halving", "more than 4"),
        ("--sizes 2..5 --rules one-bit-line-19", "words"),
        ("--sizes 2..5 --rules restless.txt", "must stay so"),
        ("--sizes 2..5 --rules part.txt -o part.txt", "being read"),
    ],
)
def test_bad_input_is_refused(cli, write, flags, message):
    write("part.txt", ROLES + "* G L G\n")
    write("restless.txt", ROLES + "* G L G\nL L * G\n")
    done = cli(f"search {flags}")
    assert done.status == 2
    assert message in done.err


@pytest.mark.sweep
def test_ranks_find_what_as_many_threads_find(mpiexec):
    process = mpiexec(2, "search --states 5 --sizes 2..9 --seed 3 --json")
    out, _ = process.communicate(timeout=60)
    assert process.returncode == 0
    assert json.loads(out)["table"] == fsspnet.search(5, sizes="2..9", seed=3, jobs=2).table


@pytest.mark.sweep
def test_ranks_share_a_complete_search(mpiexec):
    process = mpiexec(2, "search --states 4 --sizes 2..9 --json")
    result = json.loads(process.communicate(timeout=60)[0])
    assert (result["outcome"], result["passed"][-1]) == ("impossible", 8)


@pytest.mark.parametrize(
    ("flags", "outcome"),
    [("3 --sizes 2..3", "impossible"), ("5 --sizes 2..4 --method local", "found")],
)
def test_it_works_without_numba(spawn, monkeypatch, flags, outcome):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    out, err = spawn(f"search --states {flags} --json").communicate(timeout=60)
    assert json.loads(out)["outcome"] == outcome
    assert "without numba" in err
    assert "RuntimeWarning" not in err
