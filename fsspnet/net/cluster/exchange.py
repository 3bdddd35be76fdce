"""What workers trade after each tick: frames with their neighbours, and flags with everyone.

A worker's flags say whether one of its cells changed, fired or got stuck, and whether a checkpoint
is wanted. Every worker needs the union of them all. Nobody can learn that before everybody has
finished the tick, so combining the flags is also the global barrier.

The flags go up a tree and come down combined, so a worker handles few messages however many workers
there are. The tree has two roots, which swap their halves. Two workers thus need one exchange a
tick, where a single root would need a message up and then one down.

              0 <-------------> 1
        2   3   4   5     6   7   8   9
    10..13 ...
"""

from collections.abc import Mapping, Sequence
from typing import Final

from fsspnet.net.cluster.channel import Channel
from fsspnet.net.shard import Shard

CHANGED: Final = 1
FIRED: Final = 2
STUCK: Final = 4
CHECKPOINT: Final = 8

_CHILDREN: Final = 4


def tree(worker: int, workers: int) -> tuple[int | None, range]:
    """Return a worker's parent and children. Workers 0 and 1 are each other's parent."""
    parent = 1 - worker if worker < 2 else (worker - 2) // _CHILDREN
    first = 2 + worker * _CHILDREN
    return parent if workers > 1 else None, range(first, min(first + _CHILDREN, workers))


def partners(shard: Shard, worker: int, workers: int) -> list[int]:
    """Return the workers that this one talks to, because of a shared link or along the tree."""
    parent, children = tree(worker, workers)
    return sorted({*shard.neighbours, *children, *([] if parent is None else [parent])})


class Exchange:
    """One worker's side of the trade. Call `trade` once after each `Shard.step`.

    Exactly one `tick` message goes each way between two partners in each tick. It holds flags and
    the frames for all the links between them, so a partner that is both a neighbour and on the tree
    costs no second message. Channels keep their order, so a message needs no time on it.

    There is no time-out here. A worker that waits says for whom, in `awaited`, and the coordinator
    decides whether that one has failed.
    """

    def __init__(
        self,
        shard: Shard,
        peers: Mapping[int, Channel],
        parent: int | None = None,
        children: Sequence[int] = (),
    ) -> None:
        self._shard, self._peers = shard, peers
        self._parent, self._children = parent, children
        self._neighbours = frozenset(shard.neighbours)
        self._off_tree = sorted(self._neighbours - {parent, *children})
        self._stuck = False
        self.awaited: str | None = None
        """The name of the partner that this worker is waiting for, if it is waiting."""

    async def trade(self, flags: int) -> int:
        """Trade this tick's frames, and return the union of all the workers' flags.

        Raises PeerError if a partner has gone or sends a malformed message.
        """
        self._stuck = bool(flags & STUCK)
        for other in self._off_tree:
            self._send(other, 0)
        flags = await self.combine(flags)
        for other in self._off_tree:
            await self._receive(other)
        for peer in self._peers.values():  # While the cells run, nothing would finish a send.
            self.awaited = peer.peer
            await peer.flush()
        self.awaited = None
        return flags

    async def combine(self, flags: int) -> int:
        """Return the union of all the workers' flags, by passing them up the tree and down."""
        for child in self._children:
            flags |= await self._receive(child)
        if self._parent is not None:
            self._send(self._parent, flags)
            flags |= await self._receive(self._parent)
        for child in self._children:
            self._send(child, flags)
        return flags

    def _send(self, other: int, flags: int) -> None:
        """Send a partner the flags and its frames. A stuck cell leaves a gap, so then none go."""
        has_frames = other in self._neighbours and not self._stuck
        self._peers[other].send("tick", flags, self._shard.frames_for(other) if has_frames else ())

    async def _receive(self, other: int) -> int:
        """Deliver a partner's frames to the shard, and return its flags."""
        peer = self._peers[other]
        self.awaited = peer.peer
        message = await peer.receive("tick")
        try:
            _, flags, frames = message
            if other in self._neighbours:
                self._shard.deliver(other, frames)
            return int(flags)
        except (ValueError, TypeError) as error:
            raise peer.malformed(error) from error
