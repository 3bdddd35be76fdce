"""Searching for a line's rule table with a given number of states.

task.py turns the settings into a `SearchProblem` (problem.py), and circuit.py lists the cells that
every table must get right. Two methods work on that list: backtracking, which can show that there
is no table, and a local search, which gets further with many states. Their loops are in kernels.py,
and their arrays in workers.py. rounds.py shares them among threads and ranks, and result.py
reports. Read task.py first, and then circuit.py.
"""
