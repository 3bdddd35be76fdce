"""Tabulate rules that are given in Python: a function, a mapping or a nested list.

The result is the text of a plain list of rules. From there on the rules are a table like any other,
so a worker, a saved run and a replay need none of the user's code. Read `source.py` first. It runs
the file, and passes what it finds through these steps:

    forms.py       makes one kind of `RuleLookup` of each form that the rules may have
    symbols.py     finds the Python values that the flags mean, and a name for each state
    tabulation.py  asks for every neighbourhood, until no new state appears
    rule_list.py   writes the text, and checks that it reads back as the same rules
"""
