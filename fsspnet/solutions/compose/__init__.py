"""Automata made of other automata. `operations` applies them to solutions."""
