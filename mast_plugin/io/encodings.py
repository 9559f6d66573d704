"""From the bytes of a file to UTF-8, which is all that the readers see."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from mast_plugin.errors import ParseError, ParseWarning, warn
from mast_plugin.io.sources import Stream, with_head

#: Byte-order marks, then the zeros of a first character in ASCII. The order matters.
_SIGNS = (
    (rb"\xff\xfe\0\0|\0\0\xfe\xff", "utf-32"),
    (rb"\xff\xfe|\xfe\xff", "utf-16"),
    (rb"\xef\xbb\xbf", "utf-8"),
    (rb"[\t-~]\0\0\0", "utf-32-le"),
    (rb"\0\0\0[\t-~]", "utf-32-be"),
    (rb"[\t-~]\0", "utf-16-le"),
    (rb"\0[\t-~]", "utf-16-be"),
)
_XML_DECLARATION = rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([A-Za-z][-\w.]*)"""


class Undecodable(Exception):
    """The bytes that follow those given so far are not text. The argument is the cause."""


def as_utf8(stream: Stream) -> Iterator[bytes]:
    """Yield the stream as valid UTF-8, in pieces that end between characters."""
    if stream.decoded:
        yield from stream.pieces
        return
    head, pieces = with_head(stream.pieces)
    encoding = _stated_encoding(head, stream.name)
    yield from _converted(pieces, encoding) if encoding else _guessed(pieces, stream.name)


def _stated_encoding(head: bytes, name: str | None) -> str | None:
    for sign, encoding in _SIGNS:
        if re.match(sign, head):
            return encoding
    if not (declaration := re.match(_XML_DECLARATION, head)):
        return None
    encoding = declaration[1].decode()
    try:
        # A declaration that could be read as ASCII is wrong if it says UTF-16.
        return encoding if "<?xml".encode(encoding) == b"<?xml" else None
    except (LookupError, UnicodeError):
        raise ParseError(f"the encoding {encoding!r} is unknown", name, 1) from None


def _converted(pieces: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    for piece in pieces:
        state = decoder.getstate()
        try:
            yield decoder.decode(piece).encode()
        except UnicodeError as error:
            decoder.setstate(state)
            decoder.errors = "replace"
            yield decoder.decode(piece).partition("\ufffd")[0].encode(errors="replace")
            raise Undecodable(f"the text is not valid {encoding.upper()}") from error
    if decoder.getstate()[0]:
        raise EOFError


def _guessed(pieces: Iterator[bytes], name: str | None) -> Iterator[bytes]:
    """Read UTF-8, or Windows-1252 if the first bytes outside ASCII are not UTF-8."""
    for piece in pieces:
        if piece.isascii():
            yield piece
            continue
        start = len(piece) - len(piece.lstrip(bytes(range(128))))
        yield piece[:start]
        head, rest = with_head(chain([piece[start:]], pieces))
        try:
            codecs.utf_8_decode(head[:64])
        except UnicodeDecodeError:
            sample = (piece[max(start - 12, 0) : start] + head[:12]).decode("cp1252", "replace")
            cause = (
                f"the text is not UTF-8, and was read as Windows-1252 ({sample!r}): "
                "if that is wrong, convert the file to UTF-8"
            )
            if b"\0" not in head:  # Binary data is refused by the readers.
                warn(ParseWarning(str(ParseError(cause, name))))
            yield from map(_from_windows, rest)
        else:
            yield from _converted(rest, "utf-8")


def _from_windows(piece: bytes) -> bytes:
    # The five bytes that the code page leaves out stand for themselves, as they do in Windows.
    table = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
    return piece.decode("latin-1").translate(table).encode()
