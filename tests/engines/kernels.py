"""Running the public functions on a kernel of the test's choice."""

from functools import partialmethod
from unittest.mock import patch

from fsspnet.engines.simulator import Kernel, Simulator


def on_kernel(name):
    """Return a context in which every new `Simulator` is told to use this kernel."""
    named = partialmethod(Simulator.__init__, kernel=Kernel(name))
    return patch.object(Simulator, "__init__", named)
