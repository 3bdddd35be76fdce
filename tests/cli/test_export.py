import shutil
import subprocess
from pathlib import Path

import pytest

import fsspnet
from tests.support import ROOT, require


@pytest.mark.parametrize("file", ["line.txt", "Line.rule"])
def test_an_exported_line_reads_back_and_works(cli, file):
    assert cli("export -o", file).status == 0
    check = fsspnet.verify(rules=file, sizes="2..150")
    assert (check.ok, check.formula) == (True, "2n - 1")


def test_the_plain_table_is_as_documented(cli):
    cli("export --format table -o line.txt")
    lines = Path("line.txt").read_text().splitlines()
    assert {"# general: G", "# quiescent: L", "# firing: F", "L L * L"} <= set(lines)
    assert {len(line.split()) for line in lines if line[0] != "#"} == {4}


@pytest.mark.sweep
def test_composed_automata(cli):
    cli("export --time n^2+n -o all.txt")
    assert fsspnet.verify(rules="all.txt", sizes="2..25").formula == "n^2 + n"
    cli("export --start ends -o ends.txt")
    assert fsspnet.verify(rules="ends.txt", start="ends", time="n", sizes="2..25").ok


def test_a_table_that_fails_is_exported_with_its_failures(cli, write):
    """Two cells fire, but longer lines come to rest in a state from which none ever does."""
    rules = ["*GLG", "GL*G", "*GGF", "GG*F", "GLLA", "*GAG", "GALA", "AL*L"]
    roles = "# general: G\n# quiescent: L\n# firing: F\n# border: *\n"
    write("t.txt", roles + "\n".join(map(" ".join, rules)))
    cli("export --rules t.txt -o same.txt")
    lines = Path("same.txt").read_text().splitlines()
    assert {line.replace(" ", "") for line in lines} >= set(rules)


def test_only_the_rules_of_some_sizes(cli):
    cli("export --sizes 2..6 -o few.txt")
    check = fsspnet.verify(rules="few.txt", sizes="2..6,40")
    assert (check.first_failure, check.results[-1].verdict) == (40, "stuck")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--time n^2 -o Big.rule", "too large for Golly: 824 states"),
        ("--topology ring --format table -o ring.txt", "only a line's automaton"),
        ("--format golly -o a;b.rule", "Golly needs NAME.rule"),
        ("-o nowhere/x.txt", "there is no folder"),
    ],
)
def test_what_cannot_be_exported(cli, line, message):
    done = cli(f"export {line}")
    assert (done.status, message in done.err, list(Path().iterdir())) == (2, True, [])


@pytest.mark.parametrize("n", [2, 37, 200])
def test_golly_sees_the_exported_line_fire(cli, n):
    require(shutil.which("bgolly"), "bgolly is not installed")
    cli(f"export --format golly -o OneBit.rule -n {n}")

    def row_after(steps):
        golly = f"bgolly -a RuleLoader -s ./ -m {steps} -o out.rle OneBit.rle"
        subprocess.run(golly.split(), check=True, capture_output=True, timeout=60)
        return Path("out.rle").read_text().split("\n", 1)[1].strip()

    assert row_after(2 * n - 2) == f"{n}C!"
    assert row_after(2 * n - 3) != f"{n}C!"


def test_a_table_is_not_exported_over_itself(cli, write):
    mine = write("mine.txt", (ROOT / "scenarios/halving.txt").read_text())
    before = mine.read_text()
    assert (cli("export --rules mine.txt -o mine.txt").status, mine.read_text()) == (2, before)


def test_the_suggested_check_runs_as_printed(cli):
    Path("tables").mkdir()
    printed = cli("export --start ends -o tables/ends.txt").out
    assert cli(printed.split("check it: fsspnet ")[1]).status == 0


def test_a_general_at_the_far_end(cli):
    printed = cli("export --start last -o last.txt").out
    assert "--start last --time '2n - 1'" in printed
    assert fsspnet.verify(rules="last.txt", start="last", time="2n - 1", sizes="2..40").ok
