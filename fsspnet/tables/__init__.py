"""Rule tables: reading other people's as automata, and writing automata as tables.

A table takes three forms on its way in. `read` turns a file's text into a `Table` (table.py), which
has the rules and whatever the file declares. `settle` (settled.py) decides the rest, with the help
of roles.py, and gives a `SettledTable`. Everything else takes that value: automaton.py runs it,
matrices.py and usage.py lay it out for print, and kept.py saves it with a run. A table that sends
words (words.py) declares everything, and so needs no settling.

On the way out, machine.py numbers the states of any automaton, closure.py finds the rules that it
may need at any size, flatten.py makes a classic table of them, and `write` gives the text.

Read settled.py first.
"""
