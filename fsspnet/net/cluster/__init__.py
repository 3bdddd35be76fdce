"""One network across processes: workers that keep in step, and a coordinator that records.

Each worker runs one `Shard`. The workers hold the tick barrier among themselves, so no tick waits
for the coordinator, which follows some way behind and joins their reports. To the rest of fsspnet,
the coordinator looks like one shard that holds the whole network.

Read `_tick_until_pause` in `worker.py` first, and then `exchange.py`. A tick goes this way:

1. Each worker runs its own cells, with `Shard.step` (`worker.py`).
2. It trades frames with the workers that it shares links with, and flags with all of them. Nobody
   has all the flags until everybody has finished the tick (`exchange.py`).
3. It adds its report to a batch for the coordinator (`reports.py`). It then begins the next tick,
   unless the flags say that the run may have ended.
4. The coordinator joins one report from each worker into the report of the tick
   (`coordinator.py`).

The other files carry the messages and notice failures. `channel.py` defines a message, which
`tcp.py` or `mpi.py` carries. `rendezvous.py` brings TCP workers together. `roster.py` is the
coordinator's end of its conversation with each worker, and `heartbeat.py` tells a slow process from
a dead one.
"""
