import msgpack
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsspnet.net.link import Link, WordTooWideError, decode, encode


@given(st.integers(0, 2**200))
def test_a_frame_is_one_msgpack_value_that_holds_the_word(word):
    assert decode(encode(word)) == word
    assert msgpack.unpackb(encode(word)) == word or word >= 2**64


@given(st.integers(1, 100))
def test_a_link_carries_exactly_c_bits(bits):
    link = Link(bits)
    link.send(encode(2**bits - 1))
    with pytest.raises(WordTooWideError):
        link.send(encode(2**bits))
    assert decode(link.receive()) == 2**bits - 1


def test_a_link_holds_two_frames_in_order():
    link = Link(2)
    link.send(encode(1))
    link.send(encode(2))
    with pytest.raises(RuntimeError, match="full"):
        link.send(encode(3))
    assert [decode(link.receive()), decode(link.receive())] == [1, 2]
    with pytest.raises(RuntimeError, match="empty"):
        link.receive()
