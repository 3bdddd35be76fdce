import pytest
import trio
from hypothesis import given
from hypothesis import strategies as st

import fsspnet
from fsspnet.model.faults import parse_fault
from fsspnet.model.records import Records, Strike, WordChange
from fsspnet.store.checkpoint import Checkpoint, read_checkpoint, write_checkpoint
from tests.automata import Wave
from tests.shapes import LINE, NAMES
from tests.strategies import ANY_TEXT
from tests.support import mostly_in_the_sweep, records


def ticks(**settings):
    with fsspnet.network(**settings) as network:
        return {tick.time: tick for tick in network}


def test_a_dropped_word_reads_as_0():
    run = ticks(n=5, faults="drop 1 right at 2")
    assert (run[2].nodes[1].sent, run[3].nodes[2].received) == ((0, 1), (0, 0))
    assert run[max(run)].result.nodes[1].faults == ((2, "drop", "1 became 0 on the link right"),)


def test_a_flip_strikes_one_bit_of_one_direction():
    run = ticks(topology="ring", n=2, faults="flip 0 left at 1 bit 1")
    assert run[2].nodes[1].received == (1, 3)


def test_a_cut_lasts_its_span():
    class Chatty(Wave):
        def step(self, state, inbox):
            return self.start() if state == "awake" else super().step(state, inbox)

    run = ticks(automaton=Chatty(), n=2, faults="cut 0 right from 3 to 9")
    assert [run[time].nodes[1].received[0] for time in (3, 4, 10, 11)] == [1, 0, 0, 1]
    assert run[max(run)].result.detail.count("fixed point") == 1


@pytest.mark.parametrize("time", [1, 6])
def test_a_crashed_node_is_silent_and_never_fires(time):
    run = ticks(n=5, faults=f"crash 2 at {time}")
    after = [tick.nodes[2] for tick in run.values() if tick.time >= time]
    assert {(entry.state, entry.sent) for entry in after} == {("crashed", (0, 0))}
    node = run[max(run)].result.nodes[2]
    assert (node.woke_at, node.fired_at) == (3 if time > 3 else None, None)


def test_a_settled_network_waits_for_a_fault_to_come():
    result = fsspnet.run(automaton=Wave(), n=3, faults=["cut 0 right from 1", "flip 1 right at 20"])
    assert [node.woke_at for node in result.nodes] == [1, 22, 21]


@pytest.mark.parametrize("topology", mostly_in_the_sweep(NAMES, "torus"))
@pytest.mark.parametrize("workers", mostly_in_the_sweep([2, 3], 2))
def test_a_seed_gives_the_same_run_with_any_number_of_workers(topology, workers):
    node = "1" if topology.endswith(("line", "ring")) else "1,1"
    faults = ["drop 5%", "flip 2%", f"crash {node} at 4", "delay 1ms"]

    def run(**settings):
        return records(
            fsspnet.run(topology=topology, n=7, faults=faults, out="runs", **settings).run_dir
        )

    assert run(seed=1) == run(seed=1, workers=workers) != run(seed=2)


def test_noise_strikes_at_about_its_rate():
    result = fsspnet.run(automaton=Wave(), topology="ring", n=50, faults="flip 10%", max_ticks=100)
    assert 850 < sum(len(node.faults) for node in result.nodes) < 1150


async def test_jitter_takes_time_and_changes_nothing(autojump_clock):
    calm = await fsspnet.run_async("jitter", faults=[], out="runs")
    assert trio.current_time() == 0
    shaken = await fsspnet.run_async("jitter", out="runs")
    assert 0.6 < trio.current_time() < 0.7
    assert records(shaken.run_dir)[1] == records(calm.run_dir)[1]
    assert shaken.verdict == "synchronized"


@pytest.mark.parametrize(
    ("line", "fault", "message"),
    [
        ("run", "flop 1 left at 2", "Did you mean 'flip'?"),
        ("run", "flip 9 left at 2", "there is no node '9'"),
        ("run", "drop 0 left at 2", "node 0 sends on no link 'left'"),
        ("run --topology one-way-ring", "drop 3 left at 2", "sends on no link 'left'"),
        ("run", "flip 1 left at 2 bit 1", "only bits 0 to 0"),
        ("run", "cut 1 left from 5 to 3", "must run forward"),
        ("run", "crash 1", "'crash 3 at 7'"),
        ("run", "drop 120%", "at most 100%"),
        ("run -n 5000", "flip 50%", "logs at most 2,000,000"),
        ("run", "delay 1000s", "at most 10 s"),
        ("run --engine array", "drop 1%", "only the engine 'tasks' has faults"),
    ],
)
def test_faults_that_cannot_be(cli, line, fault, message):
    done = cli(f"{line} --fault", fault)
    assert (done.status, message in done.err) == (2, True), done.err


def test_verify_says_that_it_cannot_inject_faults(cli):
    assert "cannot inject faults" in cli("verify flipped-bit").err


WORDS = ["drop", "flip", "cut", "crash", "delay", "left", "right", "at", "from", "to", "bit"]
WORDS += ["0", "1", "2,3", "99", "5%", ".5ms", "1e-3s"]


@given(ANY_TEXT | st.lists(st.sampled_from(WORDS), max_size=7).map(" ".join))
def test_any_text_gives_a_fault_or_a_clean_error(text):
    try:
        fault = parse_fault(text, LINE.network(8), 2)
    except fsspnet.InputError:
        return
    assert getattr(fault, "cell", 0) in range(8)
    assert all(cell in range(8) for cell, _ in getattr(fault, "senders", ()))


def test_a_fault_that_comes_too_late_is_not_taken_for_survived():
    assert "ended before 'crash 3 at 700'" in fsspnet.run(faults="crash 3 at 700").detail


def test_a_checkpoint_keeps_what_a_fault_made_of_a_word(tmp_path):
    network = LINE.network(2)
    before, after = Records(network, budget=9), Records(network, budget=9)
    change = WordChange(port=1, before=2**70, after=0)
    before.faults = {0: [Strike(1, "drop", "lost").with_change(change), Strike(2, "crash", "off")]}
    write_checkpoint(tmp_path, Checkpoint({}, False, before.progress()))
    after.restore(read_checkpoint(tmp_path).progress)
    assert after.faults == {0: [(1, "drop", "lost"), (2, "crash", "off")]}
    assert [strike.change for strike in after.faults[0]] == [change, None]
