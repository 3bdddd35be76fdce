"""Turning a scenario into something that can run, or into a refusal.

choice.py picks the automaton that a scenario asks for, with tables.py if that is a rule table, and
returns a `Candidate`, which suits any size. plan.py makes it a `Plan` for one run, and sweep.py a
`Sweep` for many sizes. Both refuse work that is too large, before any of it is done. forecast.py
gives a budget where no time is stated, matrices.py prepares a table's picture, and variants.py
derives one scenario from another. Read choice.py first, and then plan.py.
"""
