"""Channels over TCP, open only to those who hold the shared secret."""

import hmac
import secrets
import socket
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Final, NamedTuple

import trio

from fsspnet.model.errors import RunError
from fsspnet.net.cluster.channel import Channel, PeerError
from fsspnet.net.cluster.wire import MAX_MESSAGE_BYTES, Reader, delimit

_NONCE_BYTES: Final = 32
_STRANGER_MESSAGE_BYTES: Final = 128
_STRANGER_SECONDS: Final = 10
_REDIAL_SECONDS: Final = 0.1


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class TcpChannel(Channel):
    def __init__(self, stream: trio.SocketStream, peer: str) -> None:
        super().__init__(peer)
        self.stream = stream  # trio has set TCP_NODELAY on it
        self._reader = Reader(cap=_STRANGER_MESSAGE_BYTES)

    async def send_body(self, body: bytes) -> None:
        await self.stream.send_all(delimit(body))

    async def receive_body(self) -> bytes:
        while (body := self._reader.next_body()) is None:
            data = await self.stream.receive_some()
            if not data:
                raise trio.BrokenResourceError
            self._reader.feed(data)
        return body

    async def challenge(self, secret: bytes) -> None:
        """The listening side. It proves itself only to a caller who has done so first."""
        mine = secrets.token_bytes(_NONCE_BYTES)
        await self.send("challenge", mine, within=_STRANGER_SECONDS)
        response = await self.receive("response", within=_STRANGER_SECONDS)
        with self.reading():
            _, theirs, proof = response
            proven = hmac.compare_digest(proof, _proof(secret, b"caller", mine, theirs))
        if not proven:
            await self.abort("the secrets differ. Give both sides the same one")
            raise PeerError(f"{self.peer} does not hold the secret")
        await self.send(
            "proof", _proof(secret, b"listener", mine, theirs), within=_STRANGER_SECONDS
        )
        self._reader.cap = MAX_MESSAGE_BYTES

    async def respond(self, secret: bytes, within: float) -> None:
        """The calling side."""
        mine = secrets.token_bytes(_NONCE_BYTES)
        with self.reading():
            _, theirs = await self.receive("challenge", within=within)
            await self.send(
                "response", mine, _proof(secret, b"caller", theirs, mine), within=within
            )
            _, proof = await self.receive("proof", within=within)
            if not hmac.compare_digest(proof, _proof(secret, b"listener", theirs, mine)):
                raise PeerError(f"{self.peer} does not hold the secret")
        self._reader.cap = MAX_MESSAGE_BYTES


def _proof(secret: bytes, role: bytes, challenge: bytes, nonce: bytes) -> bytes:
    if not len(challenge) == len(nonce) == _NONCE_BYTES:
        raise ValueError("a nonce has the wrong length")
    return hmac.digest(secret, b"fsspnet " + role + challenge + nonce, "sha256")


async def listen(
    nursery: trio.Nursery,
    address: Address,
    secret: bytes,
    admit: Callable[[TcpChannel], Awaitable[None]],
) -> Address:
    """Hand each proven caller to `admit`, and hang up when it returns. Gives the bound address."""

    async def answer(stream: trio.SocketStream) -> None:
        with suppress(PeerError, OSError):  # A stranger is dropped, and the run goes on.
            channel = TcpChannel(stream, stream.socket.getpeername()[0])
            await channel.challenge(secret)
            await admit(channel)

    try:
        listeners = await trio.open_tcp_listeners(address.port, host=address.host)
    except (OSError, UnicodeError) as error:
        raise RunError(f"cannot listen on {address}: {error}. Choose another --listen") from error
    nursery.start_soon(trio.serve_listeners, answer, listeners)
    return Address(*listeners[0].socket.getsockname()[:2])


async def dial(address: Address, peer: str, secret: bytes, within: float) -> TcpChannel:
    """Keep calling until the peer is up, so that processes can start in any order."""
    problem = "no answer"
    with trio.move_on_after(within):
        while True:
            try:
                stream = await trio.open_tcp_stream(*address)
            except (OSError, UnicodeError) as error:
                unknown = isinstance(error, socket.gaierror | UnicodeError)
                problem = "unknown host" if unknown else "nothing listens there"
                await trio.sleep(_REDIAL_SECONDS)
                continue
            channel, problem = TcpChannel(stream, peer), "no answer"
            try:
                await channel.respond(secret, within)
            except BaseException:
                await trio.aclose_forcefully(stream)
                raise
            return channel
    raise PeerError(f"could not reach {peer} within {within:g} s: {problem}")
