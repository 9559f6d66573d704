"""Reading the trees of a TNT file: `tread 'remark' (a (b c )=95 )* (b (a c ));`."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from math import nan

from mast_plugin.errors import ParseError
from mast_plugin.io.readers.scanner import split_support
from mast_plugin.io.text import limits
from mast_plugin.io.text.cursor import Cursor
from mast_plugin.model.nodes import NodeTable

_WORD = re.compile(rb"[^\s(),;*=']*")
_TAG = re.compile(rb"[^\s(),;*]*")
_REMARK = re.compile(rb"'[^']*'?")
_ROW_NAME = re.compile(rb"[^\s;]*")


def tables(cursor: Cursor) -> Iterator[NodeTable]:
    """Yield the trees of every `tread`. Numbers count the rows of an `xread` before it, from 0."""
    taxa: list[str] = []
    has_tree = False
    while _next(cursor):
        command = cursor.take(_WORD).lower()
        if command == b"xread":
            taxa = _row_names(cursor)
        while command == b"tread" and (first := _next(cursor)) != b";":
            if first == b"(":
                has_tree = True
                yield _tree(cursor, taxa)
            elif first == b"*":
                cursor.position += 1
            elif first:
                raise cursor.error("expected a tree, '*' or ';'")
            else:
                raise cursor.cut_off("tread has no ';' at its end")
        while (first := _next(cursor)) not in (b";", b""):
            cursor.skip_field(b";'")
        cursor.position += len(first)
    if not has_tree:
        raise ParseError("this TNT file has no tree in a tread command", cursor.name)


def _next(cursor: Cursor) -> bytes:
    """Read blanks and quoted remarks, and return the byte after them."""
    while (first := cursor.blanks()) == b"'":
        cursor.take(_REMARK)
    return first


def _row_names(cursor: Cursor) -> list[str]:
    for _ in range(2):  # The numbers of characters and of taxa.
        _next(cursor)
        cursor.take(_WORD)
    names: dict[str, None] = {}
    while cursor.blanks() not in (b";", b""):
        name = cursor.take(_ROW_NAME).decode()
        if not name.startswith("&"):  # That starts a block of an interleaved matrix.
            names[name] = None
        if len(names) > limits.NODES:
            raise cursor.past_limit(limits.too_many_nodes())
        cursor.skip_field(b";\r\n")
    return list(names)


def _tree(cursor: Cursor, taxa: list[str]) -> NodeTable:
    parents, names, supports = array("i"), list[str](), list[str]()
    node = -1
    while node >= 0 or not parents:
        first = cursor.blanks()
        if first == b")":
            cursor.position += 1
            if node + 1 == len(parents):
                raise cursor.error("a group has no taxa")
            supports[node], node = _support(cursor), parents[node]
        elif first == b",":
            cursor.position += 1
        elif not first:
            raise cursor.cut_off("the text ends before the tree does: a ')' is missing")
        elif len(parents) >= limits.NODES:
            raise cursor.past_limit(limits.too_many_nodes())
        else:
            parents.append(node)
            names.append("" if first == b"(" else _label(cursor, taxa))
            supports.append("")
            if first == b"(":
                cursor.position += 1
                node = len(parents) - 1
    return NodeTable(parents, names, array("d", [nan]) * len(names), supports, {})


def _label(cursor: Cursor, taxa: list[str]) -> str:
    label = cursor.take(_WORD).decode()
    if not label:
        raise cursor.error(f"expected a taxon, '(' or ')', but found {cursor.peek().decode()!r}")
    _support(cursor)
    is_row = label.isdecimal() and len(label) < 10 and int(label) < len(taxa)
    return taxa[int(label)] if is_row else label


def _support(cursor: Cursor) -> str:
    """Read a tag such as =95, if there is one. One in brackets is for a contradicted group."""
    if cursor.blanks() != b"=":
        return ""
    tag = cursor.take(_TAG)[1:].decode()
    return split_support(re.sub(r"\[[^\]]*\]", "0", tag).removesuffix("/?").rstrip("/"))[0]
