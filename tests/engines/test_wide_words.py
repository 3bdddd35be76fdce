"""The general look-ups, on wide words, and on networks other than flat grids."""

import pytest

import fsspnet
from fsspnet import FIRING, LATENT
from fsspnet.engines import keyed, ragged
from fsspnet.model.grid import Grid
from tests.engines.kernels import on_kernel
from tests.engines.test_agreement import outcome

pytestmark = pytest.mark.xdist_group("compiled")


class Counting(fsspnet.Automaton):
    """A wave on a one-way ring. Each cell sends its age, and fires once it has heard 1,500."""

    states = range(2000)
    bits = 40

    def start(self):
        return 1, (1,)

    def step(self, state, inbox):
        if state is LATENT:
            return self.start() if inbox[0] else (LATENT, (0,))
        if 1500 in (state, inbox[0]):
            return FIRING, (0,)
        return state + 1, (state + 1,)


def test_a_run_that_sends_many_different_words():
    _, _, nodes = outcome("compiled", automaton=Counting(), topology="one-way-ring", n=6)
    assert [node.woke_at for node in nodes] == [1, 2, 3, 4, 5, 6]
    assert [node.fired_at for node in nodes] == [1501, 1501, 1503, 1503, 1505, 1505]


@pytest.mark.parametrize("kernel", ["numpy", "compiled"])
def test_threads_share_the_steps_that_they_work_out(kernel):
    with on_kernel(kernel):
        found = fsspnet.verify(topology="one-way-ring", sizes="2..60", engine="array", jobs=2)
    assert [(t.verdict, t.fired_at) for t in found.results] == [
        ("synchronized", 2 * n) for n in range(2, 61)
    ]


class FromAbove(fsspnet.Automaton):
    """A cell below the top row wakes, and later fires, on nothing but the word from above."""

    states = ("top", "calling", "waiting")
    bits = 40
    WAKE, FIRE = 2**38, 2**39

    def start(self):
        return "top", (0, self.WAKE, 0, self.WAKE)

    def step(self, state, inbox):
        left, _, above, _ = inbox
        if state is LATENT and left:
            return self.start()
        if state is LATENT and above:
            return "waiting", (0, 0, 0, self.WAKE)
        if state == "top":
            return "calling", (0, 0, 0, 0)
        if state == "calling" or above == self.FIRE:
            return FIRING, (0, 0, 0, self.FIRE)
        return state, (0, 0, 0, 0)


@pytest.mark.parametrize("kernel", ["numpy", "compiled"])
def test_the_words_from_above_and_below_are_part_of_the_key(monkeypatch, kernel):
    monkeypatch.setattr(ragged, "_SLOT_BITS", 0)  # All keys share one slot.
    _, _, nodes = outcome(kernel, automaton=FromAbove(), topology="square", n=6)
    expected = [row + column + 3 for row in range(6) for column in range(6)]
    assert [node.fired_at for node in nodes] == expected


@pytest.mark.parametrize(
    "settings",
    [
        {"topology": "star", "n": 12},
        {"topology": "tree", "n": 15},
        {"topology": "random", "n": 14},
        {"topology": "hypercube", "n": 3},
        {"topology": Grid((True, True), one_way=True), "n": 5},
    ],
    ids=str,
)
def test_a_hash_table_that_starts_too_small(monkeypatch, settings):
    monkeypatch.setattr(keyed, "_FIRST_CAPACITY", 2)
    compiled = outcome("compiled", **settings)
    assert compiled == outcome("tasks", **settings)
    assert compiled[0] == "synchronized"


def test_keys_that_share_a_slot_within_a_tick(monkeypatch):
    monkeypatch.setattr(ragged, "_SLOT_BITS", 2)
    assert outcome("numpy", topology="one-way-torus", n=6)[:2] == ("synchronized", 17)
