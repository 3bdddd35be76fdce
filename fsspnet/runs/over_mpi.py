"""A run's network on MPI ranks. Every rank is a worker, and rank 0 is the coordinator too."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial

from fsspnet.model.errors import RunError
from fsspnet.model.records import Saved
from fsspnet.net.cluster.coordinator import coordinate
from fsspnet.net.cluster.exchange import Exchange
from fsspnet.net.cluster.mpi import WORLD, CollectiveExchange, MpiChannel, Tag
from fsspnet.net.cluster.roster import open_roster
from fsspnet.net.cluster.worker import Assignment, CoordinatorLink, Terms, claim_core, run_share
from fsspnet.net.nursery import open_plain_nursery
from fsspnet.net.shard import LiveNetwork, Shard
from fsspnet.plans.plan import Plan


async def work_as_rank(plan: Plan) -> None:
    """Run this rank's share of the cells, until the coordinator on rank 0 dismisses it."""

    async def connect(shard: Shard) -> Exchange:
        return CollectiveExchange(shard)

    claim_core(WORLD.rank, WORLD.size)
    channel = MpiChannel(0, Tag.TO_COORDINATOR, Tag.TO_WORKER)
    coordinator = CoordinatorLink(channel, Terms(WORLD.size, plan.timeout))
    assignment = Assignment(plan.squad, plan.history)
    await coordinator.serve(
        partial(run_share, coordinator, assignment, WORLD.rank, WORLD.size, connect)
    )


@asynccontextmanager
async def open_ranks(plan: Plan, saved: Saved | None) -> AsyncIterator[LiveNetwork]:
    """Give the network that all the ranks run. Rank 0 calls this, and the others `work_as_rank`."""

    async def work_here() -> None:
        with suppress(RunError):  # The coordinator has been told.
            await work_as_rank(plan)

    async with open_plain_nursery(cancel_at_exit=False) as nursery:
        nursery.start_soon(work_here)
        async with open_roster(Terms(WORLD.size, plan.timeout)) as roster:
            workers = [
                roster.add(MpiChannel(rank, Tag.TO_WORKER, Tag.TO_COORDINATOR))
                for rank in range(WORLD.size)
            ]
            async with coordinate(
                roster, workers, plan.parts, saved, history=plan.history
            ) as network:
                yield network
