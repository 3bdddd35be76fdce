"""The coordinator's side of its conversation with the workers.

`Admission` lets TCP workers in and hands out the job. The `Roster` then listens to them all, and
keeps what it hears of each in a `Member`, which the `Coordinator` reads.
"""

import logging
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Final

import trio

from fsspnet.model.errors import RunError, reason_for
from fsspnet.model.fingerprint import Fingerprint, difference, own_code
from fsspnet.net.cluster.channel import Channel, PeerError
from fsspnet.net.cluster.heartbeat import Watchdog, heartbeat, move_on_after_awake
from fsspnet.net.cluster.tcp import Address, TcpChannel
from fsspnet.net.cluster.worker import Terms
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.version import __version__

RELEASE: Final = f"fsspnet {__version__}"
"""Comes first in `hello`, where every release looks for it, so that any two can name each other."""

_FAREWELL_SECONDS: Final = 2
_REPLACEMENT_SECONDS: Final = 5
_log = logging.getLogger(__name__)


class Member:
    """What the coordinator knows of one worker: its unread reports, and how it is doing."""

    def __init__(self, channel: Channel, timeout: float) -> None:
        self.channel = channel
        self.inbox: deque[bytes] = deque()
        """The messages of its batches, still packed."""
        self.tick = 0
        self.awaited: str | None = None
        self.signs_of_work = 0
        """A count that stands still while the worker does nothing but wait for another."""
        self.silence = Watchdog(timeout)
        self.progressing = True
        self.lost_peer: str | None = None
        """Its complaint about another worker, if it has made one."""
        self.failure: PeerError | None = None
        self.gone = False
        """Whether it has said `bye`."""

    async def watch(self) -> None:
        """Raise PeerError once the worker has been silent, or in one step, for the time-out."""
        await self.silence.expired()
        if self.progressing:
            raise self.channel.silent_for(self.silence.seconds)
        raise PeerError(
            f"{self.channel.peer} has spent {self.silence.seconds:.3g} s in one step of the "
            "automaton. Raise --timeout if a step can take that long"
        )

    async def hear(self) -> None:
        """Wait for the worker's next message, and note what it says. Raises PeerError."""
        message = await self.channel.receive("batch", "lost", "suspended", "resumed", "bye")
        match message:
            case ("batch", int(tick), bool(progressing), awaited, tuple(bodies)):
                self.signs_of_work += awaited is None or tick != self.tick
                self.tick, self.progressing, self.awaited = tick, progressing, awaited
                self.inbox += bodies
                if progressing:
                    self.silence.reset()
            case ("lost", reason):
                self.lost_peer = f"{self.channel.peer} reports: {reason}"
            case ("suspended",):
                self.silence.held = True
                _log.warning("%s is suspended, and the run waits for it.", self.channel.peer)
            case ("resumed",):
                self.silence.held = False
                self.signs_of_work += 1
            case ("bye",):
                self.gone = True
            case _:
                raise self.channel.malformed(ValueError(message[0]))


class Roster:
    """Listens to every worker in the background, so that none is blocked or missed.

    The coordinator needs the reports in order, but a failure may come from any worker at any time.
    So each worker has a task here, which moves its messages into its `Member` and watches for its
    silence. A worker's failure is not raised, but stored in `Member.failure`. The reader can then
    use up the reports that came before it, and choose the first cause among several.

    To wait for something, test the members in a loop around `await roster.news()`, as with a
    condition variable. Make a roster with `open_roster`.
    """

    def __init__(self, nursery: trio.Nursery, terms: Terms) -> None:
        self.terms = terms
        self.members: list[Member] = []
        """The workers that are still there, in order of arrival."""
        self._nursery = nursery
        self._news = trio.lowlevel.ParkingLot()

    def add(self, channel: Channel) -> Member:
        """Start listening to a worker."""
        member = Member(channel, self.terms.timeout)
        self.members.append(member)
        self._nursery.start_soon(self._attend, member)
        self.notify()
        return member

    async def news(self) -> None:
        """Wait until any worker has come, spoken or gone."""
        await self._news.park()

    def notify(self) -> None:
        """Wake every task that is waiting in `news`."""
        self._news.unpark_all()

    def tell_all(self, *message: object) -> None:
        """Send every worker a message. The heartbeat's thread calls this too."""
        for member in self.members.copy():
            member.channel.send(*message)

    def beat(self, progressing: bool) -> None:
        """Tell the workers that the coordinator is alive, unless it is hung in the automaton."""
        if progressing:
            self.tell_all("beat")

    async def dismiss(self, *last_word: object) -> None:
        """Send every worker a last message, and wait briefly for them to go.

        Hanging up at once, on messages that have not been read, could lose this one.
        """
        self.tell_all(*last_word)
        with trio.move_on_after(_FAREWELL_SECONDS, shield=True):
            while self.members:
                await self.news()

    async def _attend(self, member: Member) -> None:
        """Listen to one worker until it leaves or fails, and then take it off the roster."""
        try:
            async with open_plain_nursery() as nursery:
                nursery.start_soon(member.watch)
                while not member.gone:
                    await member.hear()
                    self.notify()
        except PeerError as error:
            member.failure = error
            member.channel.send("abort", str(error))  # A hung worker may yet wake up.
        except BaseException as error:
            member.channel.send("abort", reason_for(error))
            raise
        finally:
            self.members.remove(member)
            member.channel.close()
            self.notify()


@asynccontextmanager
async def open_roster(terms: Terms) -> AsyncIterator[Roster]:
    """Give an empty roster, and send its workers heartbeats until the block ends.

    The workers are then told to finish. If the block failed, they are told the reason, or to come
    again if a retry will follow.
    """
    async with open_plain_nursery() as nursery:
        roster = Roster(nursery, terms)
        try:
            with heartbeat(terms.timeout / 4, roster.beat):
                yield roster
        except BaseException as error:
            if terms.may_retry and isinstance(error, PeerError):
                await roster.dismiss("again")
            else:
                await roster.dismiss("abort", reason_for(error))
            raise
        await roster.dismiss("finish")


class Admission:
    """Lets TCP workers onto the roster until there are enough, and then gives them the job.

    Workers are numbered in order of arrival. One that leaves before the start frees its seat. If a
    retry may follow, those that come too late wait as spares.
    """

    def __init__(self, roster: Roster) -> None:
        self.listening_on = "127.0.0.1"
        """The host that the coordinator has bound, which a worker beside it binds too."""
        self._roster, self._seats = roster, roster.terms.workers
        self._arrivals: dict[Member, tuple[str, Address]] = {}
        self._started = False
        self._failure: RunError | None = None

    async def admit(self, worker: TcpChannel) -> None:
        """Welcome a caller that has proved the secret, or tell it why not and raise PeerError.

        A worker with other code of fsspnet's also makes `start` fail.
        """
        terms = self._roster.terms
        hello = await worker.receive_within(terms.timeout, "hello")
        with worker.reading():
            _, release, process, *rest = hello
            refusal = _other_code(process, release, dict(rest[0]) if release == RELEASE else {})
        if refusal:
            self.fail(RunError(refusal))
        elif self._started and not terms.may_retry:
            refusal = f"the run already has its {self._seats} workers"
        else:
            worker.send("welcome", self.listening_on, *terms)
            with worker.reading():
                address = Address(*(await worker.receive_within(terms.timeout, "address"))[1:])
            worker.peer = f"a waiting worker ({process})"
            self._arrivals[self._roster.add(worker)] = process, address
            _log.info(f"a worker joined ({process}): {len(self._roster.members)} of {self._seats}")
            return
        worker.send("abort", refusal)
        raise PeerError(refusal)

    def fail(self, error: RunError) -> None:
        """Make `start` give up waiting, with this error. After the start, this has no effect."""
        self._failure = self._failure or error
        self._roster.notify()

    async def start(self, job: object, within: float, *, retrying: bool = False) -> list[Member]:
        """Wait for the workers, send each the job, and return them in order of their numbers.

        Raises RunError if too few come `within` so many seconds. A retry needs only one, and waits
        just briefly for the rest.
        """
        if retrying:
            await self._wait_for(1, within)
            await self._wait_for(self._seats, min(within, _REPLACEMENT_SECONDS))
        else:
            await self._wait_for(self._seats, within)
        workers = self._roster.members[: self._seats]
        if len(workers) < (1 if retrying else self._seats):
            raise RunError(
                f"worker {len(workers)} did not arrive within {within:g} s "
                f"({len(workers)} of {self._seats} did)"
            ).at_tick(0)
        self._started, directory = True, []
        for number, worker in enumerate(workers):
            process, address = self._arrivals[worker]
            worker.channel.peer = f"worker {number} ({process})"
            directory.append((worker.channel.peer, address))
        for number, worker in enumerate(workers):
            worker.channel.send("job", number, directory, job)
        return workers

    async def _wait_for(self, workers: int, seconds: float) -> None:
        async with move_on_after_awake(seconds):
            while len(self._roster.members) < workers and not self._failure:
                await self._roster.news()
        if self._failure:
            raise self._failure.at_tick(0)


def _other_code(process: str, release: str, code: Fingerprint) -> str | None:
    """Return why a worker with this release and code of fsspnet's is refused, if it is."""
    if release != RELEASE:
        problem = f"runs {release}, and the coordinator {RELEASE}"
    elif found := difference(own_code(), code):
        problem = f"runs another build of {RELEASE} than the coordinator: {found}"
    else:
        return None
    return f"the worker {process} {problem}. Install the same fsspnet on every host"
