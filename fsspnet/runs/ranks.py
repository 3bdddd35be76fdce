"""The processes that carry out one command together."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Final, TypeVar

if TYPE_CHECKING:
    from fsspnet.runs.runner import Opener

Made = TypeVar("Made")


class Ranks:
    """This process alone. Under mpiexec, cli/ranks.py gives the MPI world in its place.

    A command is written once against these methods. Every rank must make the same calls in the same
    order, and only rank 0 prints or saves anything.
    """

    rank = 0
    size = 1

    @property
    def is_alone(self) -> bool:
        return self.size == 1

    def threads(self, jobs: int | None) -> int:
        """Return the threads for this rank: `jobs`, or else all cores unless ranks share them."""
        from fsspnet.engines import cores

        return jobs or (cores() if self.is_alone else 1)

    def gather(self, text: str) -> list[str]:
        """Return every rank's text, in order of rank."""
        return [text]

    def together(self, work: Callable[[], Made]) -> Made:
        """Return what `work` returns here. If it fails on any rank, all stop and one says why."""
        return work()

    def stop_if_another_failed(self) -> None:
        """Give up if another rank has. Long work inside `together` calls this now and then."""

    def ending_all_on_failure(self, grace: float) -> AbstractContextManager[None]:
        """Return a context whose failure ends every rank, once rank 0 has had `grace` seconds."""
        return nullcontext()

    def run_keys(self, flags: Mapping[str, object]) -> Mapping[str, object]:
        """Return a run's flags, with the keys that follow from running on these ranks."""
        return flags

    def opener(self) -> "Opener":
        """Return the function that starts a run's network on these ranks."""
        from fsspnet.runs.runner import open_network

        return open_network


ALONE: Final = Ranks()
