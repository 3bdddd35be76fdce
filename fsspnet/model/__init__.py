"""What an automaton, a word, a topology and a firing time are. No I/O."""
