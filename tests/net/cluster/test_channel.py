"""Messages as bytes: however they are cut, they arrive whole or are refused."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fsspnet.net.cluster.channel import MessageReader, WireError, delimit, pack, unpack
from tests.strategies import ANY_TEXT

values = st.recursive(
    st.none() | st.booleans() | st.integers(0, 2**64 - 1) | st.binary() | ANY_TEXT,
    lambda inner: st.lists(inner).map(tuple),
    max_leaves=6,
)
messages = st.tuples(ANY_TEXT, values)


def read_all(stream, piece, cap=1 << 20):
    reader, found = MessageReader(cap), []
    for start in range(0, len(stream), piece):
        reader.feed(stream[start : start + piece])
        while (body := reader.next_body()) is not None:
            found.append(unpack(body))
    return found


@settings(max_examples=30)
@given(st.lists(messages), st.integers(1, 50))
def test_messages_arrive_whole_however_the_stream_is_cut(sent, piece):
    assert read_all(b"".join(delimit(pack(message)) for message in sent), piece) == sent


@given(messages, st.data())
def test_a_half_sent_message_is_never_delivered(message, data):
    stream = delimit(pack(message))
    assert read_all(stream[: data.draw(st.integers(0, len(stream) - 1))], 7) == []


@given(st.binary() | st.binary().map(delimit), st.integers(1, 50))
def test_any_bytes_give_messages_or_a_wire_error(stream, piece):
    try:
        found = read_all(stream, piece, cap=256)
    except WireError:
        return
    assert all(isinstance(message[0], str) for message in found)


def test_an_oversized_message_is_refused_by_its_header():
    with pytest.raises(WireError, match="over the cap"):
        read_all((257).to_bytes(4), 4, cap=256)


@pytest.mark.parametrize("body", [b"\xdd\xff\xff\xff\xff", b"\x91" * 5000, b"\x81\x90\x00", b""])
def test_msgpack_that_claims_too_much(body):
    with pytest.raises(WireError):
        unpack(body)
