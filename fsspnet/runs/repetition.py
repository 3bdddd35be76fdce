"""Running a saved run again on the emulator, and checking that a repeat is the run that was saved.

The automaton may have changed since the run, and a changed one may well fire at the same time. So a
repeat is first made unseen, and compared with each node's record: when it woke and fired, whether
it got stuck, and how many words it sent and received. Only the emulator counts words, and only up
to the end of a run. So with such counts the whole run is repeated, however little is to be shown.
Without them, the other facts are compared up to the last time that is to be shown.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Final

from fsspnet.model.engine import Engine
from fsspnet.model.errors import RunError
from fsspnet.model.interruption import StoppableWork
from fsspnet.model.records import Happening, NodeRecord, Records, Report, Traffic
from fsspnet.model.squad import Squad
from fsspnet.model.verdict import Verdict
from fsspnet.store.directory import node_records
from fsspnet.store.history import NoReplayError
from fsspnet.store.summary import Summary

_CELL_TICKS_IN_A_BATCH: Final = 20_000
_MOST_SAMPLED: Final = 20_000


def records_to_match(result: Summary) -> Mapping[int, NodeRecord]:
    """Return all the nodes' records, or an even sample of a large run's if they count no words."""
    sample = node_records(result, range(0, result.cells, 1 + result.cells // _MOST_SAMPLED))
    if len(sample) < result.cells and counts_words(sample):
        return dict(enumerate(result.nodes))
    return sample


def counts_words(records: Mapping[int, NodeRecord]) -> bool:
    return any(record.traffic for record in records.values())


def on_arrays(squad: Squad, ticks: int, *, counting: bool) -> Records | None:
    """Return the records of so many ticks, or None if only the emulator can run the squad."""
    from fsspnet.engines.simulator import Simulator

    if not squad.faults:
        with suppress(RunError):  # The states are too many to tabulate.
            records = Records(squad.network, ticks)
            simulator = Simulator(squad, cell_ticks=squad.network.cells * ticks)
            simulator.run(Engine.ARRAY, [records], lambda _: None)
            if counting:
                records.traffic = simulator.traffic(ticks)
            return records
    return None


def on_emulator(squad: Squad, ticks: int) -> Records:
    """Return the records of so many ticks, or of fewer if a cell gets stuck."""
    records = Records(squad.network, ticks)
    for report in emulated(squad, ticks, traffic=records.traffic):
        records.add(report)
    return records


def check_records(result: Summary, saved: Mapping[int, NodeRecord], repeat: Records) -> None:
    """Raise NoReplayError, naming a node, unless the repeat agrees with the saved records."""
    last, aborted = repeat.budget, result.verdict is Verdict.ABORTED
    for cell, record in saved.items():
        facts = {
            "wakes": (record.woke_at or 0, repeat.woke_at[cell]),
            "fires": (record.fired_at or 0, repeat.fired_at[cell]),
            "gets stuck": (
                result.ticks if record.stuck else 0,
                repeat.time if cell in repeat.stuck else 0,
            ),
        }
        for verb, (then, now) in facts.items():
            unrecorded = aborted and not then  # An engine that is cut short may not have noted it.
            if now != (then if then <= last else 0) and not unrecorded:
                raise _differs(result, cell, f"{verb} otherwise")
        if record.traffic and _words(record.traffic) != _words(repeat.traffic[cell]):
            raise _differs(result, cell, "sends or receives another number of words")


def _words(traffic: Traffic) -> tuple[int, int]:
    return traffic.words_sent, traffic.words_received


def _differs(result: Summary, cell: int, how: str) -> NoReplayError:
    cause = "Has its automaton been changed?"
    if result.source.is_built_in:
        cause = "Another version of fsspnet may have made it."
    node = result.network.name_of(cell)
    return NoReplayError(f"the replay differs from the run: node {node} {how}. {cause}")


def emulated(squad: Squad, ticks: int, traffic: list[Traffic] | None = None) -> Iterator[Report]:
    """Yield the emulator's report of each tick, up to `ticks` or until a cell gets stuck.

    The reports have every cell's entry, unless `traffic` is given, which then gets the cells' final
    counts. trio runs in a thread of its own, and only while the caller waits for the next batch. So
    the caller may be inside trio or out of it.
    """
    import trio

    from fsspnet.net.shard import open_shard

    batches: SimpleQueue[list[Report] | BaseException | None] = SimpleQueue()
    wanted: SimpleQueue[bool] = SimpleQueue()
    work, ticks_in_a_batch = StoppableWork(), 1 + _CELL_TICKS_IN_A_BATCH // squad.network.cells

    async def produce() -> None:
        async with open_shard(squad, history=traffic is None) as shard:
            batch: list[Report] = []
            for time in range(1, ticks + 1):
                work.check()
                batch.append(await shard.step())
                if any(event.what is Happening.STUCK for event in batch[-1].events):
                    break
                if time % ticks_in_a_batch == 0:
                    batches.put(batch)
                    batch = []
                    if not wanted.get():
                        return
            if traffic is not None:
                traffic.extend(await shard.traffic())
            batches.put(batch)

    def run() -> None:
        try:
            work.call(trio.run, produce)
            batches.put(None)
        except BaseException as error:
            batches.put(error)

    try:
        Thread(target=run, daemon=True).start()
        while (batch := batches.get()) is not None:
            if isinstance(batch, BaseException):
                raise batch
            yield from batch
            wanted.put(True)
    except KeyboardInterrupt as error:
        wanted.put(False)
        work.stop(error)
        raise
    finally:
        wanted.put(False)
