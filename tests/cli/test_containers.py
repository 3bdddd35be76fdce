"""What is printed under Compose, tested without containers."""

import pytest

from tests.support import FAILING


@pytest.fixture(autouse=True)
def _under_compose(monkeypatch):
    monkeypatch.setenv("FSSPNET_COMPOSE", "1")


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--workers many", "Error: FSSPNET_WORKERS: "),
        ("--workers 2 --topology nowhere", "Error: FSSPNET_TOPOLOGY: "),
        ("--workers 2 --max-ticks soon", "Flags go in FSSPNET_FLAGS"),
        ("--workers 2 --no-such-flag", "Flags go in FSSPNET_FLAGS"),
        ("--workers 2 --automaton mine.py:Correct", "with FSSPNET_AUTOMATON mine.py:Correct"),
    ],
)
def test_advice_names_the_variable(cli, write, flags, advice):
    write("mine.py", FAILING.read_text())
    refused = cli(f"coordinator --listen 127.0.0.1:0 {flags}")
    assert (refused.status, advice in refused.err) == (2, True), refused.err


def test_a_misspelt_automaton_is_found_before_any_worker_is_awaited(cli, monkeypatch):
    monkeypatch.setenv("FSSPNET_AUTOMATON", "mien.py")
    refused = cli("coordinator --listen 127.0.0.1:0 --workers 2")
    assert (refused.status, "FSSPNET_AUTOMATON: there is no file" in refused.err) == (2, True)
