"""Run directories: what is kept of a run, and how it is opened again.

While a run goes on, `writer` fills its directory: the scenario, then the `history` and each
`checkpoint`, and the records of the nodes. Afterwards `directory` finds and opens it as a
`Summary`, which is what every view takes. `older` supplies what earlier releases did not save.
`lock` keeps a second writer out and shows that a run is live, and `members` checks the history.

A directory may be a stranger's. So `confinement` keeps reading and writing inside it, and `code`
loads its Python automaton only if the user trusts that. Read `summary.py` first, then
`directory.py`.
"""
