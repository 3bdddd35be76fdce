"""Other people's rule tables, as automata; and automata, as tables."""
