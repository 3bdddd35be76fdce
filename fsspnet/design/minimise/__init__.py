"""Making an automaton smaller, and proving that it still does the same.

original.py verifies the automaton, and takes from the closure of its windows the rules that any
size may need, as a `Draft` (draft.py). merging.py then joins states that no rule tells apart, with
constraints.py, partition.py and sat.py. Given time, remap.py goes further by naming the cells of
the runs anew. minimisation.py leads through these steps and verifies the result. Read it first.
"""
