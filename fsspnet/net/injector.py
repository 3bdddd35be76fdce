"""Injecting faults into one shard.

A cell knows nothing of faults. A link that one can strike is wrapped in a `_FaultyEnd`, which
passes each frame through the injector. A cell that will crash gets steps of its own, which the
injector switches off in time.

Chance is a hash of the seed, the link and the time, so it does not depend on the order in which
cells run, or on how many workers there are.
"""

from collections import defaultdict
from hashlib import blake2b
from typing import Final

import trio

from fsspnet.model import limits
from fsspnet.model.faults import Crash, Delay, LinkFault, Noise, Verb
from fsspnet.model.records import Event, Happening, Strike, WordChange, change_text, link_name
from fsspnet.model.squad import Squad
from fsspnet.net.link import Frame, Link, decode, encode
from fsspnet.net.steps import StepCache

_DRAWS: Final = 1 << 64


class Injector:
    """Applies a squad's faults to the cells of one shard, and logs them among its `events`."""

    def __init__(self, squad: Squad, events: list[Event], time: int = 0) -> None:
        self._squad, self._events, self.time = squad, events, time
        self._on_link: dict[tuple[int, int], list[LinkFault]] = defaultdict(list)
        self._crash_times: dict[int, int] = {}
        self._noise: list[Noise] = []
        self._delay = 0.0
        self._last_change = 0.0
        for fault in squad.faults:
            match fault:
                case LinkFault(_, senders, times):
                    for sender in senders:
                        self._on_link[sender].append(fault)
                    lifted = times.stop if times.stop <= limits.TICKS else times.start
                    self._last_change = max(self._last_change, lifted)
                case Crash(cell, time):
                    self._crash_times[cell] = min(time, self._crash_times.get(cell, time))
                    self._last_change = max(self._last_change, time)
                case Noise():
                    self._noise.append(fault)
                    self._last_change = float("inf")
                case Delay(seconds):
                    self._delay += seconds
        self._doomed: dict[int, list[tuple[int, StepCache]]] = defaultdict(list)
        self._in_flight: list[tuple[float, Link, Frame]] = []

    @property
    def pending(self) -> bool:
        """Whether a fault may yet disturb a network that has settled."""
        return self.time <= self._last_change

    def sending_ends(self, links: list[Link], cell: int) -> list[Link]:
        """Return the links on which a cell is to send, with any that a fault can strike wrapped."""
        all_exposed = self._noise or self._delay
        if not all_exposed and not self._on_link:
            return links
        ports = (port for port, end in enumerate(self._squad.network.targets(cell)) if end)
        return [
            _FaultyEnd(self, link, cell, port)
            if all_exposed or (cell, port) in self._on_link
            else link
            for port, link in zip(ports, links, strict=True)
        ]

    def steps_for(self, cell: int, shared: StepCache) -> StepCache:
        """Return the shared steps, or a private copy for a cell that will crash."""
        if cell not in self._crash_times:
            return shared
        own = shared.unshared()
        self._doomed[self._crash_times[cell]].append((cell, own))
        if self._crash_times[cell] <= max(self.time, 1):
            own.crash()
        return own

    def begin_tick(self, time: int) -> None:
        """Move on to this time, and crash the cells that are due."""
        self.time = time
        for cell, steps in self._doomed.pop(time, ()):
            steps.crash()
            self._log(cell, Verb.CRASH, "takes no more steps")

    def carry(self, frame: Frame, link: Link, cell: int, port: int) -> None:
        """Apply this tick's faults to a frame, and send it on, or hold it back if it is delayed.

        A fault is logged if it changes the word. One that names its link is also logged at its
        first time, whatever it does then.
        """
        word = decode(frame)
        strikes = [
            (fault.verb, fault.bit, self.time == fault.times.start)
            for fault in self._on_link.get((cell, port), ())
            if self.time in fault.times
        ]
        for index, noise in enumerate(self._noise):
            draw = self._draw(index, cell, port)
            if draw < noise.chance * _DRAWS:
                strikes.append((noise.verb, draw % self._squad.bits, False))
        for verb, bit, announced in strikes:
            before, word = word, word ^ 1 << bit if verb is Verb.FLIP else 0
            if announced or word != before:
                detail = change_text(before, word, link_name(self._squad.network, cell, port))
                self._log(cell, verb, detail, WordChange(port, before, word))
        if not self._delay:
            link.send(encode(word))
            return
        if self.time == 1:
            name = link_name(self._squad.network, cell, port)
            self._log(cell, Verb.DELAY, f"up to {self._delay:g} s a frame on the link {name}")
        self._in_flight.append(
            (self._delay * self._draw(-1, cell, port) / _DRAWS, link, encode(word))
        )

    async def land_frames(self) -> None:
        """Deliver the delayed frames, each in its time. The tick is not over before that."""
        flights, self._in_flight = self._in_flight, []
        sent_at = trio.current_time()
        for seconds, link, frame in sorted(flights, key=lambda flight: flight[0]):
            if sent_at + seconds > trio.current_time():
                await trio.sleep_until(sent_at + seconds)
            link.send(frame)

    def _draw(self, fault: int, cell: int, port: int) -> int:
        """Return a 64-bit number that looks random, for this fault on this link at this time."""
        key = f"{self._squad.seed} {fault} {cell} {port} {self.time}"
        return int.from_bytes(blake2b(key.encode(), digest_size=8).digest())

    def _log(self, cell: int, verb: Verb, detail: str, change: WordChange | None = None) -> None:
        strike = Strike(self.time, verb, detail).with_change(change)
        self._events.append(Event(cell, Happening.FAULT, strike.packed()))


class _FaultyEnd(Link):
    __slots__ = ("_cell", "_injector", "_link", "_port")

    def __init__(self, injector: Injector, link: Link, cell: int, port: int) -> None:
        super().__init__(link.bits)
        self._injector, self._link, self._cell, self._port = injector, link, cell, port

    def send(self, frame: Frame) -> None:
        super().send(frame)  # The width is enforced on what the cell sent, whatever becomes of it.
        self._injector.carry(self.receive(), self._link, self._cell, self._port)
