"""Read what users write: scenarios, topologies, graphs and automata in Python.

`text.py` turns a file's bytes into text, however it was saved. `values.py` and `sizes.py` check
single values, whether they come from TOML, from a flag or from Python. `scenario.py` gathers these
into a `Scenario`, which says what to run, and is the file to read first. For the things that a
scenario names, it calls on:

- `topologies.py`, which finds the network, and hands graph files to the package `graphs`;
- `table_file.py`, which finds the text of a rule table, for the package `tables` to read;
- `python_rules`, which tabulates a Python function or mapping into such a text;
- `automata.py`, which finds and runs a user's Python code.

Bad input raises `InputError`. A reader says only what is wrong, and its caller puts the file and
the key in front with `blame`.
"""
