"""Automata made of other automata, such as one that fires at the sum of two times.

Read `operations.py` first. Each of its functions takes solutions, wraps their automata in one of
the constructions below, and works out the new time, width and sizes. `operands` first turns a
user's automaton into a checked solution, and `parts` holds what the constructions share.

chain                       one after another
parallel, selection         side by side, and choosing one of two
paced, row_clock            one step for each beat of a clock, which multiplies times
plus_n, alarm               adding n on two-way links; adding or multiplying on one-way links
cut, diagonals, folded      a solution moved to another network
narrow                      words sent in pieces
mark                        a marked cell on the one-way ring
survey, history             small sizes on 1-bit links; the latter uses `diagonal_signal`
promises                    what a part may assume of another, checked with `first_ticks`
"""
