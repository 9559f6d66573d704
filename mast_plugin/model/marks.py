"""How the agreement looks, in every framework."""

from __future__ import annotations

import re
from typing import NamedTuple

from mast_plugin.model import palette

#: The name of the mark, as an attribute, feature or annotation.
IN_MAST = "in_mast"


class Ink(NamedTuple):
    """The colour and width of a branch."""

    color: str
    width: int


#: Indexed by `in_mast`.
INKS = (Ink(palette.OUTSIDE, 1), Ink(palette.AGREED, 3))

_COLOR = f'"?(?:{INKS[False].color}|{INKS[True].color})"?'
_FIELD = rf"(?:{IN_MAST}=\w+|!color={_COLOR})"
_MARK_FIELD = re.compile(rf"[:,]{_FIELD}(?=[:,]|$)|(?<=^&)(?:{_FIELD}(?:,|$))+", re.IGNORECASE)


def unmarked_comment(comment: str) -> str:
    """Remove the marks from an NHX or FigTree comment, and return "" if that was all of it."""
    if IN_MAST not in comment:
        return comment
    rest = _MARK_FIELD.sub("", comment)
    return "" if rest in ("&", "&&NHX") else rest
