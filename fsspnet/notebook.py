"""Results that display themselves in a notebook."""

from contextlib import suppress
from dataclasses import dataclass, field
from html import escape

from fsspnet.model.errors import InputError
from fsspnet.solutions.signals.trace import Trace
from fsspnet.store.summary import Summary


def picture_of(subject: Summary | Trace) -> bytes | None:
    """Return a PNG, or None if none can be drawn, so that the notebook shows something else."""
    from fsspnet.views.plot import draw

    with suppress(InputError):
        return draw(subject, "png")
    return None


@dataclass(frozen=True)
class Page:
    """A run's page. A notebook shows it in a frame, which keeps its script and styles apart."""

    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 760px; border: 0"
        return (
            f'<iframe title="fsspnet" sandbox="allow-scripts" style="{style}" '
            f'srcdoc="{escape(self.html)}"></iframe>'
        )
