"""The emulator, which runs a firing squad as a real network.

Each cell is a trio task. Each link is a channel that carries one msgpack frame a tick, holding a
word of at most c bits. A barrier keeps the cells in step. The package takes a `Squad`, which is an
automaton placed on a network, and gives a `Report` of each tick. It judges nothing and writes no
files.

Read `cell.py` first, and then `Shard.step` in `shard.py`. A tick goes this way:

1. `Shard.step` moves the clock on, and opens the barrier (`barrier.py`).
2. Each cell reads a frame from each of its input links (`cell.py`, `link.py`).
3. It takes the automaton's step, which is worked out once and then shared (`steps.py`).
4. It sends a frame on each output link, where a fault may strike it (`injector.py`).
5. It waits at the barrier again. When all do, the shard makes a report from the cells' logs.

`cluster` spreads a network over several processes, each of which runs one shard.
"""
