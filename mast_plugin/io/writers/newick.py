"""Writing Newick and NHX."""

from __future__ import annotations

import re
from math import isnan

from mast_plugin.io.annotations import NHX, is_beast
from mast_plugin.model.nodes import NodeTable

#: A leading "#" would be read as a hybrid of a network.
_NEEDS_QUOTES = re.compile(r"""[\s(),:;\[\]'"\x00-\x1f\ufeff]|^[#<>]""")
_OLD_MARK = re.compile(r":in_mast=[^:]*")


def to_newick(table: NodeTable) -> str:
    """Return a tree as Newick text, with any marks as the NHX feature `in_mast`.

    Whether the tree is rooted is left out, since ETE3 cannot read [&R] or [&U].
    """
    parents = table.parents
    pieces = []
    for node, parent in enumerate(parents):
        if parent != node - 1:
            pieces.append(",")
        next_parent = parents[node + 1] if node + 1 < len(parents) else -1
        if next_parent == node:
            pieces.append("(")
            continue
        pieces.append(_describe(table, node, False))
        while parent != next_parent:
            pieces.append(")" + _describe(table, parent, True))
            parent = parents[parent]
    return ("".join(pieces) or "''") + ";"


def quoted(label: str) -> str:
    """Return `label` in single quotes."""
    return "'" + label.replace("'", "''") + "'"


def _describe(table: NodeTable, node: int, inner: bool) -> str:
    text = table.names[node]
    support = table.supports[node] if inner else ""
    if support and not text:
        text = support
    elif support:
        text = quoted(f"{support}:{text}")
    elif _NEEDS_QUOTES.search(text) or (inner and "#" in text):
        text = quoted(text)
    length = "" if isnan(table.lengths[node]) else f":{table.lengths[node]!r}"
    comments = table.comments.get(node, ())
    if table.marks is not None:
        comments = _marked(comments, bool(table.marks[node]))
    if not comments:
        return text + length
    # BEAST's own readers take what stands before the colon for the node's annotation.
    before = "".join(f"[{comment}]" for comment in comments if is_beast(comment))
    after = "".join(f"[{comment}]" for comment in comments if not is_beast(comment))
    return text + before + length + after


def _marked(comments: tuple[str, ...], mark: bool) -> tuple[str, ...]:
    old = "".join(comment[len(NHX) :] for comment in comments if comment.startswith(NHX))
    others = (comment for comment in comments if not comment.startswith(NHX))
    return (*others, f"{NHX}{_OLD_MARK.sub('', old)}:in_mast={mark}")
