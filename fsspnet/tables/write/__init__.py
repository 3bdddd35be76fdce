"""The writers of rule tables. Each yields the lines of a file that `--rules` reads back.

rule_lists.py writes a `Flattened` automaton as a plain list or as a Golly rule, words.py writes a
`WordTable`, and latex.py typesets `Matrices`. None of them opens a file. Read rule_lists.py first.
"""
