"""The automata. No I/O."""
