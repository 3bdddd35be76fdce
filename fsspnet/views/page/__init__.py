"""A run as one HTML file that works offline.

`data.py` replays the run and packs every tick, with the network's shape, as JSON. `page`, below,
puts that into page.html with the style sheet and the scripts. In the browser, run.js unpacks the
data and controls.js starts the page, so read those two first.
"""

import json
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from string import Template
from typing import Final

from fsspnet.store.summary import Summary
from fsspnet.views.page.data import data_of

_SCRIPTS: Final = (
    "run",
    "zoom",
    "grid",
    "graph",
    "network",
    "camera",
    "legend",
    "painting",
    "diagram",
    "log",
    "controls",
)
"""The files that are joined, in this order, into one script. They share their top-level names."""


def page(result: Summary) -> str:
    """Return the page's HTML. Raises InputError if the run is too large, or kept nothing.

    Users' text goes in only as JSON, and the script shows it only as text.
    """
    script = "\n".join(_read(f"{name}.js") for name in _SCRIPTS)
    return Template(_read("page.html")).substitute(
        style=_read("page.css"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        data=json.dumps(data_of(result), separators=(",", ":")).replace("<", "\\u003c"),
    )


def _read(name: str) -> str:
    return files(__name__).joinpath(name).read_text("utf-8")
