"""Pass the elements of an XML text to a reader, one at a time, for GraphML and GEXF.

No entity is ever declared, so none is expanded, and no other file is opened.
"""

import re
from collections.abc import Callable
from typing import Final, NamedTuple
from xml.parsers import expat

from fsspnet.model import limits
from fsspnet.model.errors import InputError, blame

_BARE_DOCTYPE: Final = re.compile(r"<!DOCTYPE[^][<>]*+>")
_IS_DIRECTED: Final = dict.fromkeys(("directed", "true", "1"), True)
_IS_DIRECTED.update(dict.fromkeys(("undirected", "mutual", "false", "0"), False))


class XmlElement(NamedTuple):
    """An element, whose tag has lost its prefix. Its text comes in pieces, until its end."""

    tag: str
    attributes: dict[str, str]
    parent: "XmlElement | None"
    text: list[str]

    @property
    def place(self) -> tuple[str | None, str]:
        """The parent's tag, which is None for the root, and the element's own."""
        return self.parent.tag if self.parent else None, self.tag

    def required(self, attribute: str) -> str:
        if attribute not in self.attributes:
            raise InputError(f"this <{self.tag}> has no {attribute}. Give it one.")
        return self.attributes[attribute]

    def says_directed(self, attribute: str, *, default: bool) -> bool:
        """Tell whether the attribute makes links one-way, or return `default` if it is absent."""
        if (word := self.attributes.get(attribute)) is None:
            return default
        if (directed := _IS_DIRECTED.get(word.strip().casefold())) is None:
            raise InputError(f"{attribute}={word!r} says neither directed nor undirected.")
        return directed


def read_xml(
    content: str, start: Callable[[XmlElement], None], end: Callable[[XmlElement], None]
) -> None:
    """Call `start` and `end` for each element. Any `InputError` is given the line's number."""
    opened: list[XmlElement] = []

    def open_element(name: str, attributes: dict[str, str]) -> None:
        if len(opened) == limits.XML_DEPTH:
            raise InputError(f"its elements are nested more than {limits.XML_DEPTH} deep.")
        parent = opened[-1] if opened else None
        opened.append(XmlElement(name.rpartition(":")[2], attributes, parent, []))
        start(opened[-1])

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = open_element
    parser.EndElementHandler = lambda _: end(opened.pop())
    parser.CharacterDataHandler = lambda text: opened[-1].text.append(text)
    # A DOCTYPE that only names a DTD is dropped. If expat saw it, it would pass over unknown
    # entities in silence, and so change the names of nodes.
    content = _BARE_DOCTYPE.sub(lambda found: "\n" * found[0].count("\n"), content, count=1)
    blank_lines = content[: content.find("<")].count("\n")
    try:
        parser.Parse(content.lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        line, problem = parser.ErrorLineNumber + blank_lines, expat.ErrorString(parser.ErrorCode)
        raise InputError(f"line {line}: is not valid XML: {problem}.") from error
    except InputError:
        with blame(f"line {parser.CurrentLineNumber + blank_lines}"):
            raise


def _refuse_doctype(*_: object) -> None:
    raise InputError(
        "a DOCTYPE with declarations could name other files or expand without end. Remove it."
    )
