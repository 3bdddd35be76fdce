"""A run's number names its scenario, wherever a command takes one."""

import pytest


@pytest.fixture(autouse=True)
def _a_run(cli):
    assert cli("run --rules halving -n 3").status == 0


@pytest.mark.parametrize("line", ["1 --sizes 2..4", "--sizes 4 1", "1 --rules halving -n 2,3"])
def test_verify(cli, line):
    outcome = cli(f"verify {line}")
    assert (outcome.status, "halving" in outcome.out or "rules.txt" in outcome.out) == (0, True)
    assert ("1 is taken to be the run" in outcome.err) == (line == "--sizes 4 1")


@pytest.mark.parametrize("sizes", ["2 5", "2 1 9"])
def test_sizes_without_commas(cli, sizes):
    outcome = cli(f"verify --sizes {sizes}")
    assert (outcome.status, "separate the sizes by commas" in outcome.err) == (2, True)


@pytest.mark.parametrize("line", ["run 1", "export 1 -o t.txt", "diff 1 1", "plot 1 -o run.html"])
def test_other_commands(cli, line):
    assert cli(line).status == 0
