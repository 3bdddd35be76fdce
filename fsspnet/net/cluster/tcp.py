"""Channels over TCP, open only to those who hold the shared secret.

`listen` and `dial` give a channel only after both ends have proved that they know the secret,
without sending it. Each sends a fresh random nonce, and answers with an HMAC of both nonces and of
its own role, so that a proof can be neither replayed nor reflected.

    listener                  caller
    challenge   -->                       the listener's nonce
                <--   response            the caller's nonce, and its proof
    proof       -->                       the listener's proof

Until then a caller is a *stranger*, which gets little time and may send only short messages.
Nothing is encrypted or signed afterwards.
"""

import hmac
import logging
import secrets
import socket
import threading
from collections.abc import Awaitable, Callable
from contextlib import ExitStack, suppress
from ipaddress import ip_address
from typing import Final, NamedTuple

import trio

from fsspnet.model.errors import RunError
from fsspnet.net.cluster.channel import (
    MAX_MESSAGE_BYTES,
    Channel,
    ConnectionLostError,
    MessageReader,
    PeerError,
    delimit,
)
from fsspnet.net.cluster.heartbeat import move_on_after_awake

_NONCE_BYTES: Final = 32
_STRANGER_MESSAGE_BYTES: Final = 128
_STRANGER_SECONDS: Final = 10
_MOST_STRANGERS: Final = 16
_CROWDED_SECONDS: Final = 0.5
_REDIAL_SECONDS: Final = 0.1
_READ_BYTES: Final = 2**16
_DEBIANS_OWN_ADDRESS: Final = "127.0.1.1"

_log = logging.getLogger(__name__)


class WrongSecretError(PeerError):
    """The other end failed to prove that it knows the secret."""


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def is_loopback(number: str) -> bool:
    """Tell whether a numeric address can be reached only from this host."""
    return ip_address(number).is_loopback


async def _is_own_name_on_loopback(host: str) -> bool:
    """Tell whether this is the name by which others know this host, while here it means loopback.

    Debian's /etc/hosts gives that name the address 127.0.1.1, and some others give it 127.0.0.1.
    """
    with suppress(ValueError):
        ip_address(host)
        return False
    try:
        numbers = {str(found[4][0]) for found in await trio.socket.getaddrinfo(host, 0)}
    except (OSError, UnicodeError):
        return False
    name, own = (each.lower().partition(".")[0] for each in (host, socket.gethostname()))
    is_own = name == own != "localhost" or _DEBIANS_OWN_ADDRESS in numbers
    return is_own and all(map(is_loopback, numbers))


class TcpChannel(Channel):
    """A channel on a TCP connection.

    It takes the socket over from trio's stream, so that it can send from a thread and without
    yielding. What the socket cannot take at once is kept, and a background task writes it later.
    """

    def __init__(self, stream: trio.SocketStream, peer: str) -> None:
        super().__init__(peer)
        self.socket = socket.socket(fileno=stream.socket.detach())  # trio has set TCP_NODELAY
        self.socket.setblocking(False)
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, True)
        self._reader = MessageReader(cap=_STRANGER_MESSAGE_BYTES)
        self._unsent, self._sending = bytearray(), threading.Lock()
        self._flushing = trio.Lock()
        self._trio = trio.lowlevel.current_trio_token()

    @property
    def remote_host(self) -> str:
        """The numeric address of the other end, or "" if that has hung up."""
        with suppress(OSError):
            return str(self.socket.getpeername()[0])
        return ""

    def send_body(self, body: bytes) -> None:
        if not self._write(delimit(body)):
            self._trio.run_sync_soon(trio.lowlevel.spawn_system_task, self.flush)

    async def flush(self) -> None:
        if self._unsent:
            async with self._flushing:
                with suppress(trio.ClosedResourceError):
                    while not self._write(b""):
                        await trio.lowlevel.wait_writable(self.socket)

    def _write(self, data: bytes) -> bool:
        """Write as much as the socket takes at once, and tell whether nothing is left."""
        with self._sending:
            self._unsent += data
            try:
                del self._unsent[: self.socket.send(self._unsent)]
            except BlockingIOError:
                pass
            except OSError:
                self.broken = True
                self._unsent.clear()
            return not self._unsent

    async def receive_body(self) -> bytes:
        while (body := self._reader.next_body()) is None:
            try:
                data = self.socket.recv(_READ_BYTES)
            except BlockingIOError:
                await trio.lowlevel.wait_readable(self.socket)
                continue
            except OSError as error:
                raise trio.BrokenResourceError from error
            if not data:
                raise trio.BrokenResourceError
            self._reader.feed(data)
        return body

    def close(self) -> None:
        with self._sending:
            if self.socket.fileno() != -1:
                trio.lowlevel.notify_closing(self.socket)
                self.socket.close()

    async def challenge(self, secret: bytes) -> None:
        """Do the listener's side of the proof. Raises PeerError if the caller fails its own.

        The listener proves itself only to a caller that has done so first.
        """
        mine = secrets.token_bytes(_NONCE_BYTES)
        self.send("challenge", mine)
        response = await self.receive("response")
        with self.reading():
            _, theirs, proof = response
            proven = hmac.compare_digest(proof, _proof(secret, b"caller", mine, theirs))
        if not proven:
            self.send("abort", "the secrets differ. Give both sides the same one")
            raise WrongSecretError(f"{self.peer} does not hold the secret")
        self.send("proof", _proof(secret, b"listener", mine, theirs))
        self._reader.cap = MAX_MESSAGE_BYTES

    async def respond(self, secret: bytes) -> None:
        """Do the caller's side of the proof. Raises PeerError if either side fails it."""
        mine = secrets.token_bytes(_NONCE_BYTES)
        with self.reading():
            _, theirs = await self.receive("challenge")
            self.send("response", mine, _proof(secret, b"caller", theirs, mine))
            _, proof = await self.receive("proof")
            if not hmac.compare_digest(proof, _proof(secret, b"listener", theirs, mine)):
                raise WrongSecretError(f"{self.peer} does not hold the secret")
        self._reader.cap = MAX_MESSAGE_BYTES


def _proof(secret: bytes, role: bytes, challenge: bytes, nonce: bytes) -> bytes:
    if not len(challenge) == len(nonce) == _NONCE_BYTES:
        raise ValueError("a nonce has the wrong length")
    return hmac.digest(secret, b"fsspnet " + role + challenge + nonce, "sha256")


class _Authenticator:
    """Lets few strangers in at once, so that silent ones cannot use up file descriptors."""

    def __init__(self, secret: bytes, admit: Callable[[TcpChannel], Awaitable[None]]) -> None:
        self._secret, self._admit = secret, admit
        self._strangers: dict[trio.CancelScope, float] = {}
        """Each stranger's time limit and the moment of its arrival, oldest first."""
        self._refused_hosts: set[str] = set()

    async def serve(self, listener: trio.SocketListener, nursery: trio.Nursery) -> None:
        """Accept callers until cancelled, and challenge each in a task of its own."""
        async with listener:
            while True:
                try:
                    stream = await listener.accept()
                    host = stream.socket.getpeername()[0]
                except OSError:  # The caller has hung up already, or the files have run out.
                    await trio.sleep(_REDIAL_SECONDS)
                    continue
                scope = trio.move_on_after(_STRANGER_SECONDS)
                self._strangers[scope] = trio.current_time()
                nursery.start_soon(self._answer, TcpChannel(stream, host), scope)
                await self._make_room()

    async def _make_room(self) -> None:
        """Wait until there is room for another stranger, and cut the oldest one's time short."""
        while len(self._strangers) >= _MOST_STRANGERS:
            oldest, arrival = next(iter(self._strangers.items()))
            oldest.deadline = arrival + _CROWDED_SECONDS
            await trio.sleep(_REDIAL_SECONDS / 10)

    async def _answer(self, caller: TcpChannel, scope: trio.CancelScope) -> None:
        """Hand a caller to `admit` if it proves itself, and otherwise hang up."""
        with ExitStack() as unless_admitted, suppress(PeerError):  # The run goes on without it.
            unless_admitted.callback(caller.close)
            if await self._is_proven(caller, scope):
                await self._admit(caller)
                unless_admitted.pop_all()

    async def _is_proven(self, caller: TcpChannel, scope: trio.CancelScope) -> bool:
        try:
            with scope:
                await caller.challenge(self._secret)
                return True
        except WrongSecretError:
            if caller.peer not in self._refused_hosts:
                self._refused_hosts.add(caller.peer)
                _log.warning("refused a caller from %s, whose secret differs.", caller.peer)
        finally:
            del self._strangers[scope]
        return False


async def listen(
    nursery: trio.Nursery,
    address: Address,
    secret: bytes,
    admit: Callable[[TcpChannel], Awaitable[None]],
) -> Address:
    """Listen in the background, and return the address that was bound.

    Each caller that proves the secret is handed to `admit`, which keeps the channel or raises
    PeerError. Raises RunError if the address cannot be bound. This host's own name means every
    interface if it would otherwise mean loopback, where no other host could call.
    """
    host = address.host
    if await _is_own_name_on_loopback(host):
        _log.warning(f"{host} is only a loopback address here, so every interface is listened on.")
        host = "0.0.0.0"
    try:
        listeners = await trio.open_tcp_listeners(address.port, host=host)
    except (OSError, UnicodeError) as error:
        raise RunError(f"cannot listen on {address}: {error}. Choose another --listen") from error
    authenticator = _Authenticator(secret, admit)
    for listener in listeners:
        nursery.start_soon(authenticator.serve, listener, nursery)
    return Address(*listeners[0].socket.getsockname()[:2])


async def dial(address: Address, peer: str, secret: bytes, within: float) -> TcpChannel:
    """Return a channel to the listener at this address, which errors will call `peer`.

    It keeps calling until the peer is up, so that processes can start in any order. Raises
    PeerError if the secrets differ, or after `within` seconds.
    """
    problem = "no answer"
    async with move_on_after_awake(within):
        while True:
            try:
                channel = TcpChannel(await trio.open_tcp_stream(*address), peer)
            except (OSError, UnicodeError) as error:
                unknown = isinstance(error, socket.gaierror | UnicodeError)
                problem = "unknown host" if unknown else "nothing listens there"
            else:
                problem = "no answer"
                if await _is_let_in(channel, secret):
                    return channel
            await trio.sleep(_REDIAL_SECONDS)
    if problem == "nothing listens there" and await _is_own_name_on_loopback(address.host):
        problem += f". Here {address.host} is a loopback address, so give the one it listens on"
    raise PeerError(f"could not reach {peer} within {within:g} s: {problem}")


async def _is_let_in(channel: TcpChannel, secret: bytes) -> bool:
    """Prove the secret, and tell whether the listener stayed on the line.

    A crowded listener hangs up on a slow caller, who may then call again.
    """
    with ExitStack() as unless_let_in, suppress(ConnectionLostError):
        unless_let_in.callback(channel.close)
        await channel.respond(secret)
        unless_let_in.pop_all()
        return True
    return False
