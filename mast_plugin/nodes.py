"""Trees as flat arrays in preorder, and the ways to cut them.

Node 0 is the root and has parent -1. Every other node comes after its parent, and a subtree is
a run of consecutive nodes. A missing branch length is NaN.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from itertools import compress, count
from math import isnan
from operator import ne
from typing import NamedTuple


class NodeTable(NamedTuple):
    """Everything that a `Tree` holds. Nothing in it is changed once it is made."""

    parents: array[int]
    #: One for each node, "" for none: leaf labels, and inner names other than supports.
    names: Sequence[str]
    lengths: array[float]
    #: One for each node, "" for none: the support of the branch above it, as written ("95/100").
    supports: Sequence[str]
    #: The bracketed comments of the nodes that have any, without the outer brackets.
    comments: dict[int, tuple[str, ...]]
    name: str | None = None
    #: What the file says, or None if it says nothing.
    rooted: bool | None = None
    #: `in_mast` for each node of a highlighted tree.
    marks: bytes | None = None


class Cut(NamedTuple):
    """A tree made of some nodes of another, in preorder."""

    #: For each node, its number in the tree that it was cut from.
    origins: Sequence[int]
    parents: array[int]
    lengths: array[float]


def leaves_of(parents: array[int]) -> array[int]:
    """Return the nodes without children, from left to right."""
    leaves = array("i", compress(count(), map(ne, parents[1:], count())))
    leaves.append(len(parents) - 1)
    return leaves


def span(parents: array[int], leaves: Iterable[int]) -> bytes:
    """Flag `leaves` and the nodes on the paths that join them."""
    branches = _branches_towards(parents, leaves)
    top = next((node for node, number in enumerate(branches) if number > 1), len(parents))
    return bytes(top) + bytes(map(bool, branches[top:]))


def cut(parents: array[int], lengths: array[float], leaves: Iterable[int]) -> Cut:
    """Keep `leaves` and their common ancestors, adding up the lengths of suppressed nodes.

    The new root takes the length of the whole path above it, so depths hold as well.
    """
    branches = _branches_towards(parents, leaves)
    kept = Cut(origins := array("i"), array("i"), array("d"))
    # For a node that is kept, its new number. For one that is not, that of its nearest kept
    # ancestor. A suppressed node's only child is the next node visited, and inherits its length.
    anchors = {-1: -1}
    length = float("nan")
    for node in compress(count(), branches):
        if not isnan(lengths[node]):
            length = lengths[node] if isnan(length) else length + lengths[node]
        anchors[node] = anchors[parents[node]]
        if branches[node] > 1:
            kept.parents.append(anchors[node])
            kept.lengths.append(length)
            anchors[node] = len(origins)
            origins.append(node)
            length = float("nan")
    return kept


def _branches_towards(parents: array[int], leaves: Iterable[int]) -> bytearray:
    """Count each node's children that lead to `leaves`, up to 2. The leaves themselves get 2."""
    branches = bytearray(len(parents))
    for leaf in leaves:
        branches[leaf] = 2
        node = parents[leaf]
        while node >= 0 and not branches[node]:
            branches[node] = 1
            node = parents[node]
        if node >= 0:
            branches[node] = 2
    return branches
