"""Reading what users write: scenarios, topologies, automata."""
