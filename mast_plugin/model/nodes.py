# cython: infer_types=True
"""Trees as flat arrays in preorder, and the ways to cut them.

Node 0 is the root and has parent -1. Every other node comes after its parent, and a subtree is
a run of consecutive nodes. A missing branch length is NaN.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import cython
from cython.cimports.cpython import array as carray
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.math import NAN, isnan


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
    #: For each node, the node whose support its branch has, or -1 for none.
    supporters: Sequence[int]

    @classmethod
    def whole(cls, parents: array[int], lengths: array[float]) -> Cut:
        """Return the cut that changes nothing."""
        return cls(range(len(parents)), parents, lengths, range(len(parents)))


def bare_table(parents: array[int], labels: Iterable[str]) -> NodeTable:
    """Return a tree with nothing but the labels of its leaves."""
    names = [""] * len(parents)
    for leaf, label in zip(leaves_of(parents), labels, strict=True):
        names[leaf] = label
    return NodeTable(parents, names, array("d", [NAN]) * len(names), [""] * len(names), {})


def leaves_of(parents: carray.array) -> array[int]:
    """Return the nodes without children, from left to right."""
    leaves: carray.array = array("i", parents)
    parent, count = parents.data.as_ints, 0
    for node in range(len(parents)):
        if node + 1 == len(parents) or parent[node + 1] != node:
            leaves.data.as_ints[count] = node
            count += 1
    return leaves[:count]


def root_degree(parents: carray.array) -> int:
    """Count the children of the root."""
    count: cython.int = 0
    for node in range(len(parents)):
        count += parents.data.as_ints[node] == 0
    return count


def look_up(values: bytes, indices: carray.array) -> bytes:
    """Return `values[index]` for each of an `array("i")`."""
    found = bytearray(len(indices))
    for place in range(len(indices)):
        found[place] = values[indices.data.as_ints[place]]
    return bytes(found)


def span(parents: carray.array, leaves: Iterable[int]) -> bytes:
    """Flag `leaves` and the nodes on the paths that join them."""
    branches = _branches_towards(parents, leaves)
    top = max(branches.find(2), 0)
    return bytes(top) + branches[top:].replace(b"\2", b"\1")


def cut(parents: carray.array, lengths: carray.array, leaves: Iterable[int]) -> Cut:
    """Keep `leaves` and their common ancestors, adding up the lengths of suppressed nodes.

    The new root takes the length of the whole path above it, so depths hold as well.
    """
    branches = _branches_towards(parents, leaves)
    origins, new_parents, new_lengths = array("i"), array("i"), array("d")
    # For a node that is kept, its new number. For one that is not, that of its nearest kept
    # ancestor. A suppressed node's only child is the next node visited, and inherits its length.
    anchors: carray.array = array("i", parents)
    anchor = anchors.data.as_ints
    length: cython.double = NAN
    for node in range(len(parents)):
        if not branches[node]:
            continue
        PyErr_CheckSignals()
        own = lengths.data.as_doubles[node]
        if not isnan(own):
            length = own if isnan(length) else length + own
        anchor[node] = anchor[parents.data.as_ints[node]] if node else -1
        if branches[node] == 2:
            new_parents.append(anchor[node])
            new_lengths.append(length)
            anchor[node] = len(origins)
            origins.append(node)
            length = NAN
    return Cut(origins, new_parents, new_lengths, origins)


@cython.cfunc
def _branches_towards(parents: carray.array, leaves: Iterable[int]) -> bytearray:
    """Count each node's children that lead to `leaves`, up to 2. The leaves themselves get 2."""
    branches = bytearray(len(parents))
    leaf: cython.int
    for leaf in leaves:
        PyErr_CheckSignals()
        branches[leaf] = 2
        node = parents.data.as_ints[leaf]
        while node >= 0 and not branches[node]:
            branches[node] = 1
            node = parents.data.as_ints[node]
        if node >= 0:
            branches[node] = 2
    return branches
