"""Keeping users' text harmless. Light enough for the command line to import at once."""


def printable(text: str) -> str:
    """Text that may come from a user's file, with whatever could steer a terminal spelled out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
