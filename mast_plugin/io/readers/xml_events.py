"""What the XML readers share: a streaming parser that expands and fetches nothing."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from math import nan
from typing import NoReturn
from xml.parsers import expat

from mast_plugin.errors import LimitError, MastError, ParseError
from mast_plugin.io.text import limits
from mast_plugin.io.text.cursor import Cursor, Location
from mast_plugin.model.nodes import NodeTable

_ENDS_EARLY = (
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
)


class XmlReader(ABC):
    """A reader of one XML format, which adds each tree to `finished` as it ends."""

    def __init__(self, cursor: Cursor) -> None:
        self.finished: list[NodeTable] = []
        #: The open elements, without namespace prefixes, below two blanks.
        self.path = ["", ""]
        self._cursor = cursor
        self._origin = cursor.location()
        self._text: list[str] = []
        self._text_size = 0
        self._parser = expat.ParserCreate("UTF-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.StartDoctypeDeclHandler = self._doctype

    @abstractmethod
    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """Take the start of an element, which is not yet in `path`."""

    @abstractmethod
    def end(self, tag: str) -> None:
        """Take the end of an element, which is no longer in `path`."""

    def tables(self) -> Iterator[NodeTable]:
        """Yield the trees, each as soon as the piece of text that ends it has been read."""
        cursor = self._cursor
        fed = 0
        while True:
            piece, cursor.position = cursor.data[cursor.position :], len(cursor.data)
            fed += len(piece)
            try:
                self._feed(piece)
            except MastError:
                yield from self.finished
                raise
            yield from self.finished
            self.finished.clear()
            if cursor.last:
                return
            if fed - self._parser.CurrentByteIndex > limits.TOKEN_BYTES:
                self.past_limit(limits.too_long())
            cursor.more()

    def collect_text(self) -> None:
        """Keep the text from here until `collected_text`."""
        self._text, self._text_size = [], 0
        self._parser.CharacterDataHandler = self._characters

    def collected_text(self) -> str:
        """Return the text since `collect_text`, trimmed."""
        self._parser.CharacterDataHandler = None
        return "".join(self._text).strip()

    def length(self, text: str) -> float:
        """Return a branch length, which is NaN for no text."""
        try:
            return float(text) if text else nan
        except ValueError:
            hint = ": it has a decimal comma" if "," in text else ""
            self.fail(f"the branch length {text[:40]!r} is not a number{hint}")

    def count_node(self, count: int) -> None:
        """Check that a tree of `count` nodes may take another."""
        if count >= limits.NODES:
            self.past_limit(limits.too_many_nodes())

    def fail(self, cause: str) -> NoReturn:
        """Raise a `ParseError` at the parser's place."""
        raise ParseError(cause, self._cursor.name, *self._location())

    def past_limit(self, cause: str) -> NoReturn:
        """Raise a `LimitError` at the parser's place."""
        raise LimitError(str(ParseError(cause, self._cursor.name, *self._location())))

    def _location(self) -> Location:
        line, column = self._parser.CurrentLineNumber, self._parser.CurrentColumnNumber
        return Location(
            self._origin.line + line - 1, column + (self._origin.column if line == 1 else 1)
        )

    def _feed(self, piece: bytes) -> None:
        try:
            self._parser.Parse(piece, self._cursor.last)
        except expat.ExpatError as error:
            cause = expat.errors.messages[error.code]
            if cause in _ENDS_EARLY:
                raise self._cursor.cut_off("the text ends before its XML elements do") from None
            self.fail(f"bad XML: {cause}")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self.count_node(len(self.path))
        self.start(tag, attributes)
        self.path.append(tag)

    def _end(self, name: str) -> None:
        self.end(self.path.pop())

    def _characters(self, text: str) -> None:
        self._text.append(text)
        self._text_size += len(text)
        if self._text_size > limits.TOKEN_BYTES:
            self.past_limit(limits.too_long())

    def _doctype(self, name: str, system: str | None, public: str | None, inline: bool) -> None:
        # Without a DTD there are no entities but the five built in.
        if system or inline:
            self.fail("XML entities are not expanded or fetched: remove the DOCTYPE")
