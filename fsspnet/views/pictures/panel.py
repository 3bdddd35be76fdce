"""What a sheet and an animation ask of the drawing of one tick."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from matplotlib.axes import Axes

from fsspnet.views.pictures.legend import Key
from fsspnet.views.pictures.palette import Palette
from fsspnet.views.sampled_run import SampledRun


class Panel(ABC):
    sampled: SampledRun
    palette: Palette
    aspect: float
    """Its width over its height."""
    magnification: float = 1
    """How much more room it needs than a square grid does."""

    @abstractmethod
    def groups(self, views: Sequence[str]) -> list[Sequence[str]]:
        """The views that share a drawing, for each drawing that a tick gets."""

    @abstractmethod
    def draw(
        self, axes: Axes, index: int, views: Sequence[str], inches: tuple[float, float]
    ) -> None:
        """The sampled's tick at this index, in about so wide and high a space."""

    @abstractmethod
    def keys(self, views: Sequence[str]) -> list[Key]: ...

    @abstractmethod
    def notes(self) -> list[str]:
        """What the title must say about anything left out."""

    def title(self, index: int, views: Sequence[str]) -> str:
        time, facts = self.sampled.times[index], self.sampled.facts
        moment = f"{facts.unit} {time + facts.shift:,}"
        if "states" not in views:
            return f"words at {moment}"
        return moment + {facts.fired_at: ": first firing", 1: ": start"}.get(time, "")
