"""The readers, which turn the text of a file into rule tables, whatever its layout.

Read `layouts.py` first. Its `read_tables` takes a `TableSource` (`source.py`), which is the text
and the user's flags, and asks each reader in turn, or only the one that the source names:

    lists/      a rule on each line, in any notation, and flat tables of next states
    sl1.py      the SL1 layout
    matrices/   a matrix for each state, as papers print them
    programs/   C, C++, Java, Python and JSON, which are never run
    golly/      Golly's rule tables and rule trees

A reader returns a `Transcript` of each table: its rules, and what the file declares on which line.
`apply_declarations` in `transcript.py` makes a `Table` of that. The special symbols may still be
open then, and `tables/roles.py` settles them. What a reader makes of prose is only a guess, which
`tables/prose.py` puts to the test. A table that sends words has rules of another shape and
leaves nothing open, so `words.py` reads it directly.

The readers share `vocabulary.py` for the words that name columns and roles, `declarations.py` and
`orders.py` for what a line of text declares, and `cells.py` for CSV, Markdown and LaTeX.
"""
