"""Runs as people see them: as text in a terminal, as pictures, and as a page for a browser.

A view takes a run's `Summary`, or for `run --show` each tick's report as it comes, and changes
nothing. There are four ways through the package:

- `logs` and `diff` get their text from `nodes`, `story` and `difference`.
- `run --show` is `live`, which draws with `screen`, where `arrangement` says.
- `plot` replays the run into a `sampled_run`, which `pictures` draws with matplotlib.
- `page` packs every tick into one HTML file, whose script draws it.

All terminal text is measured and wrapped by `columns`. All views ask `roles` how a role looks, and
`places` and `layout` where a cell stands. Read `plot.py` first.
"""
