"""Keeping users' text from steering a terminal.

The command line imports this module at start-up, so it imports nothing itself.
"""


def printable(text: str) -> str:
    """Return the text with its control characters, other than newlines, written as escapes."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
