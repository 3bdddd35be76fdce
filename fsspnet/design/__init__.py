"""Making rule tables, as opposed to running them.

`search` looks for a table with a given number of states, `repair` mends one with the fewest
changes, `minimise` gives an automaton fewer states, and tabulate.py writes one out as it is. Each
starts from a scenario. The first three have fast loops of their own, and trust none of them: the
text of a result is read back and run by `verify` before it is saved. finished.py does that for all
three, and is the file to read first.
"""
