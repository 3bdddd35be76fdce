"""Writing a table that sends words."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fsspnet.model.network import Start
from fsspnet.tables.words import BORDER_MARK, Reading, WordTable, words_text
from fsspnet.tables.write.rule_lists import one_line


def word_table_lines(table: WordTable, title: str = "") -> Iterator[str]:
    """Yield the declarations, and then the rules sorted by state.

    The title must not begin with one word and a colon, which would be read as a declaration.
    """
    if title:
        yield f"# {one_line(title)}"
    yield f"# network: {replace(table.topology, name='')}"
    if table.start is not Start.ONE:
        yield f"# start: {table.start}"
    yield f"# bits: {table.bits}"
    yield f"# quiescent: {table.quiescent}"
    yield f"# firing: {table.firing}"
    yield f"# general: {table.general[0]} {words_text(table.general[1])}"
    yield (
        f"# state, word read on each port ({BORDER_MARK} is the border), "
        "next state, word sent on each port"
    )

    def place(reading: Reading) -> tuple[object, ...]:
        state, inbox = reading
        words = [(word is None, word) for word in inbox]
        return state != table.quiescent, len(state), state, words

    for state, inbox in sorted(table.rules, key=place):
        after, sent = table.rules[state, inbox]
        yield f"{state} {words_text(inbox)} {after} {words_text(sent)}"


def key_lines(labels: Mapping[str, str]) -> Iterator[str]:
    """Return comments that say what each state is called in the automaton's logs."""
    return (f"# State {name} is {one_line(label)}." for name, label in labels.items())
