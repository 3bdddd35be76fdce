"""The writers of rule tables."""
