"""The Firing Squad Synchronization Problem, run as a real message-passing network.

The names here, in `fsspnet.compose` and in `fsspnet.signals` are the public API, with those
members of their classes that the manual lists. All else is internal, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fsspnet.version import __version__ as __version__

if TYPE_CHECKING:
    from fsspnet.api.designing import export as export
    from fsspnet.api.designing import minimise as minimise
    from fsspnet.api.designing import repair as repair
    from fsspnet.api.designing import search as search
    from fsspnet.api.drawing import figure as figure
    from fsspnet.api.drawing import plot as plot
    from fsspnet.api.drawing import plot_rules as plot_rules
    from fsspnet.api.running import Result as Result
    from fsspnet.api.running import open_run as open_run
    from fsspnet.api.running import resume as resume
    from fsspnet.api.running import run as run
    from fsspnet.api.running import run_async as run_async
    from fsspnet.api.running import solve as solve
    from fsspnet.api.running import verify as verify
    from fsspnet.model.automaton import FIRING as FIRING
    from fsspnet.model.automaton import LATENT as LATENT
    from fsspnet.model.automaton import Automaton as Automaton
    from fsspnet.model.errors import InputError as InputError
    from fsspnet.model.errors import RunError as RunError
    from fsspnet.model.verdict import Verdict as Verdict
    from fsspnet.runs.verification import Verification as Verification
    from fsspnet.solutions.solution import Solution as Solution
    from fsspnet.stepping import Tick as Tick
    from fsspnet.stepping import network as network
    from fsspnet.stepping import open_network as open_network
else:
    # Imported on first use, so that the command line does not pay for trio to print its help.
    _HOMES = {
        "api.drawing": ["figure", "plot", "plot_rules"],
        "api.designing": ["export", "minimise", "repair", "search"],
        "api.running": ["Result", "open_run", "resume", "run", "run_async", "solve", "verify"],
        "model.automaton": ["FIRING", "LATENT", "Automaton"],
        "model.errors": ["InputError", "RunError"],
        "runs.verification": ["Verification"],
        "model.verdict": ["Verdict"],
        "solutions.solution": ["Solution"],
        "stepping": ["Tick", "network", "open_network"],
    }
    __all__ = [name for names in _HOMES.values() for name in names]

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"fsspnet.{home}"), name)
        raise AttributeError(f"module 'fsspnet' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
