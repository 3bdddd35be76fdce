"""The paper's signals on the 1-bit line, and timers made of them.

A signal is an automaton that never fires, but sends a bit about for a known number of ticks, its
length. Read `basic.py` first, which has the four signals. `concatenation` joins them into a timer
and starts a solution after it, and `trace` runs one alone to measure it. The built-in timers in
`given` share only `zigzag` with this package.
"""
