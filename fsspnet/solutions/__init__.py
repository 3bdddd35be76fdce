"""The built-in automata, and the ways to compose them. Nothing here reads or writes a file.

A caller names a topology, a start, a link width and perhaps a time, and gets a `Solution`: an
automaton with the claim of when it fires. No automaton is given n. The engines run it, and judge
the claim.

Read `solution.py` first, and then `minimal/segment.py`, on which nearly all the rest is built.
docs/solutions.md has pictures, and docs/paper.md says where each of the paper's results is.

minimal/     the minimal time on the paper's six networks
compose/     sums, products and other automata made of automata
given/       a composition for a time that the user names, such as n^2
signals/     the paper's kit for building timers
networks/    other grids, other starts, and graphs
drift        a two-way automaton simulated on one-way links, with states from `gathering`
adapters     checks and wrappers for a user's automaton, among them that of `purity`
"""
