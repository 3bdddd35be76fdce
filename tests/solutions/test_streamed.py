from functools import cache

import pytest

import fsspnet
from fsspnet.model.automaton import FIRING
from fsspnet.solutions.minimal import best_known, minimal
from fsspnet.solutions.minimal.streamed.torus import Chain
from tests.shapes import ONE_WAY_RING, ONE_WAY_TORUS
from tests.stepping import Stepper, assert_fires_at

RING_TIME = {2: lambda n: 2 * n, 1: lambda n: 2 * n + 2}
TORUS_TIME = {2: lambda n: 3 * n - 1, 1: lambda n: 3 * n + 5}
CHAIN_SIZES = [*range(2, 30), 201, 210, 223, 224, 257]
both_widths = pytest.mark.parametrize("bits", [2, 1])


@both_widths
def test_ring(bits):
    """Notice is needed from n = 101. At n = 114 the last cell begins column 8."""
    sizes = [*range(2, 20), 101, 114]
    assert_fires_at(best_known(ONE_WAY_RING, bits), RING_TIME[bits], sizes)


@both_widths
def test_torus(bits):
    assert_fires_at(best_known(ONE_WAY_TORUS, bits), TORUS_TIME[bits], range(2, 12))


@pytest.mark.sweep
@both_widths
def test_larger_rings(bits):
    """At position 512 the header's count overflows, and at 593 column 6 must not come again."""
    sizes = [*range(20, 25), *range(97, 131), 700]
    assert_fires_at(best_known(ONE_WAY_RING, bits), RING_TIME[bits], sizes)


@pytest.mark.sweep
@pytest.mark.parametrize(("bits", "n"), [(2, 205), (1, 206)])
def test_a_torus_that_needs_notice(bits, n):
    assert_fires_at(best_known(ONE_WAY_TORUS, bits), TORUS_TIME[bits], [n])


class ChainAlone:
    """Passes the whole stream through one position after another, working out each step once."""

    def __init__(self, bits):
        self.chain, self.time = Chain(bits), TORUS_TIME[bits]
        self.positions, self.numbers = [None], {}
        self.step = cache(self._step)

    def _step(self, number, word):
        position, word = self.chain.relay.step(self.positions[number], word)
        if position not in self.numbers:
            assert self.chain.relay.states.index(position, exact=True) is not None
            self.numbers[position] = len(self.positions)
            self.positions.append(position)
        return self.numbers[position], word, position.fires

    def firings(self, n):
        """When each position that a torus plays first fires, up to the torus's time."""
        origin, word = self.chain.start()
        stream, fired = [word], {}
        for age in range(1, self.time(n)):
            origin, word = self.chain.step_origin(origin, front_is_back=age >= n)
            stream.append(word)
        for j in range(1, 3 * n - 1):
            number = 0
            for age in range(self.time(n) - j):
                number, stream[age], fires = self.step(number, stream[age])
                if fires:
                    fired.setdefault(j, j + age + 1)
        return fired


@pytest.mark.parametrize(
    ("bits", "sizes"),
    [
        (2, [204]),
        (1, [9]),
        *(pytest.param(bits, CHAIN_SIZES, marks=pytest.mark.sweep) for bits in (2, 1)),
    ],
)
def test_the_chain_fires_its_middle_on_time_and_nothing_earlier(bits, sizes):
    chain = ChainAlone(bits)
    for n in sizes:
        fired = chain.firings(n)
        assert set(fired.values()) == {TORUS_TIME[bits](n)}, n
        assert fired.keys() >= set(range(n - 1, 2 * n - bits + 1)), n


def test_far_cells_do_wait_for_notice():
    automaton = best_known(ONE_WAY_RING, 2).automaton
    roles = []
    for row in Stepper(automaton, ONE_WAY_RING).configurations(110):
        if row[1][0] is FIRING:
            break
        roles.append(automaton.role(row[1][0]))
    assert list(dict.fromkeys(roles))[-3:] == ["timing", "awaiting notice", "countdown"]


@pytest.mark.parametrize("shape", [ONE_WAY_RING, ONE_WAY_TORUS])
def test_links_that_are_wide_enough_get_the_papers_automaton(shape):
    wide = minimal(shape).bits
    widths = [best_known(shape, bits).bits for bits in (None, 1, 2, wide - 1, wide)]
    assert widths == [2, 1, 2, 2, wide]


@pytest.mark.parametrize(
    ("topology", "bits", "time", "fired_at"),
    [
        ("one-way-ring", 1, "fastest", 12),
        ("one-way-ring", 2, "2n", 10),
        ("one-way-ring", 1, "2n + 5", 15),
        ("one-way-torus", 2, "fastest", 14),
        ("one-way-torus", 1, "3n + 5", 20),
    ],
)
def test_the_emulator_runs_them_by_name(topology, bits, time, fired_at):
    result = fsspnet.run(topology=topology, bits=bits, time=time, n=5)
    assert (result.verdict, result.fired_at) == ("synchronized", fired_at)


@pytest.mark.parametrize(("topology", "time"), [("one-way-ring", "2n"), ("one-way-torus", "3n+4")])
def test_a_refusal_names_the_narrowest_links_that_would_do(topology, time):
    with pytest.raises(fsspnet.InputError, match="needs links of 2 bits, not 1"):
        fsspnet.run(topology=topology, bits=1, time=time, n=5)
