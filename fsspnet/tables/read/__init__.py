"""The readers of rule tables."""
