"""fsspnet."""
