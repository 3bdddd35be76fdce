"""The vocabulary that every other package shares. Nothing here reads or writes a file.

An `Automaton` is the rule of one cell, and a `Domain` is its finite set of states. A `Topology`,
which is a grid or a graph, gives a `Network` of each size. A `Squad` joins an automaton with a
network and any faults, and is what an engine runs. The run leaves `Records`, from which `judge`
draws a `Verdict` by comparing them with the expected time, a `Formula` in n.

Read `automaton.py` first, and then `lockstep.py`, which defines a run.

automaton, domain                   one cell
network, grid, graph, families      how cells are linked
partition, regions                  sets of cells, for workers and for sentences
formula, expression, normal_form    firing times
squad, faults, engine, lockstep     a run
records, verdict                    its outcome
interruption                        stopping a user's code that loops
errors, limits, glossary            what is refused, and what words mean
"""
