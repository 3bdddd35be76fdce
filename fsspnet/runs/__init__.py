"""A scenario goes in; a verdict and a run directory come out."""
