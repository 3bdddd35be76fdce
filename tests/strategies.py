"""Hypothesis strategies that several test modules share."""

from hypothesis import strategies as st

ANY_TEXT = st.text(st.characters(exclude_categories=["Cs"]))
"""The same strings as `st.text()`, which first spends seconds trying to encode every character."""
