"""A tree in NumPy arrays, with sums over all its subtrees or root paths at once."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mast_plugin.model.comparison import Comparison, Status

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]

#: What is known of a node. `branch` and `clade` are the input's nodes that have the same branch
#: above them, and the same leaves below. A leaf has its place among the input's labels, and its
#: `Status`. -1 stands for none.
_NODE = np.dtype(
    [("length", "f8"), ("branch", "i4"), ("clade", "i4"), ("label", "i4"), ("status", "i1")]
)
_INNER = np.array((0.0, -1, -1, -1, -1), _NODE)


@dataclass(frozen=True, eq=False)
class Topology:
    """A tree in preorder, as in `model.nodes`, in which no node has a single child."""

    parents: Integers
    nodes: NDArray[np.void]

    @classmethod
    def of(cls, comparison: Comparison, index: int) -> Topology:
        """Return one input. Branch lengths that are missing or negative become 0."""
        snapshot = comparison.snapshots[index]
        leaves = np.asarray(snapshot.leaves)
        nodes = np.full(len(snapshot.parents), _INNER)
        nodes["length"] = np.nan_to_num(snapshot.lengths, posinf=0).clip(min=0)
        nodes["branch"] = nodes["clade"] = np.arange(len(nodes))
        nodes["label"][leaves] = np.arange(len(leaves))
        nodes["status"][leaves] = np.frombuffer(comparison.statuses(index), np.int8)
        return _without_chains(np.asarray(snapshot.parents, np.int64), nodes)

    def __len__(self) -> int:
        return len(self.parents)

    @cached_property
    def ends(self) -> Integers:
        """For each node, the first node after its subtree."""
        last = np.arange(len(self))
        np.maximum.at(last, self.parents[1:], np.arange(1, len(self)))
        while not np.array_equal(further := last[last], last):
            last = further
        return last + 1

    @cached_property
    def is_leaf(self) -> NDArray[np.bool_]:
        return self.nodes["label"] >= 0

    @cached_property
    def sizes(self) -> Integers:
        """For each node, the number of leaves in its subtree."""
        return self.below(self.is_leaf)

    @cached_property
    def starts(self) -> Integers:
        """For each node, how many leaves come before its own."""
        return self.is_leaf.cumsum() - self.is_leaf

    @cached_property
    def leaves(self) -> NDArray[np.void]:
        return self.nodes[self.is_leaf]

    def nodes_of(self, leaves: Any) -> Integers:
        """Return the nodes of some leaves, which are given by their places in the input."""
        nodes = np.flatnonzero(self.is_leaf)
        found = np.empty_like(nodes)
        found[self.nodes["label"][nodes]] = nodes
        return found[np.asarray(leaves, np.int64)]

    def has(self, status: Status) -> NDArray[np.bool_]:
        """Flag the leaves that have `status`."""
        return self.nodes["status"] == status

    def below(self, values: NDArray[Any]) -> NDArray[Any]:
        """Add up `values` over the subtree of each node."""
        totals = np.concatenate(([0], values.cumsum()))
        return totals[self.ends] - totals[:-1]

    def above(self, values: NDArray[Any]) -> Reals:
        """Add up `values` over the path from the root to each node, both ends included."""
        return np.cumsum(values - np.bincount(self.ends, values)[:-1])

    def ancestors(self, node: int) -> NDArray[np.bool_]:
        """Flag `node` and the nodes above it."""
        return (np.arange(len(self)) <= node) & (self.ends > node)

    def reordered(self, order: Integers) -> Topology:
        """Return the same tree with its nodes in another preorder."""
        return Topology(_renumbered(self.parents, order), self.nodes[order])

    def rooted_at(self, node: int) -> Topology:
        """Return the tree with an inner node as its root."""
        on_path = self.ancestors(node)
        path = np.flatnonzero(on_path)
        parents, nodes = self.parents.copy(), self.nodes.copy()
        parents[path] = np.append(path[1:], -1)
        nodes["length"][path] = np.append(nodes["length"][path[1:]], 0)
        nodes["branch"][path], nodes["clade"][path] = np.append(nodes["branch"][path[1:]], -1), -1
        # The new root's old subtree comes first, then the rest of its parent's, and so on up.
        order = np.argsort(-self.above(on_path), kind="stable")
        return _without_chains(_renumbered(parents, order), nodes[order])

    def rooted_above(self, node: int) -> Topology:
        """Return the tree with its root in the middle of the branch above `node`."""
        parents = np.insert(self.parents + (self.parents >= node), node + 1, node)
        nodes = np.insert(self.nodes, node, _INNER)
        nodes["length"][node : node + 2] = self.nodes["length"][node] / 2
        nodes["branch"][node] = self.nodes["branch"][node]
        return Topology(parents, nodes).rooted_at(node)


def _renumbered(parents: Integers, order: Integers) -> Integers:
    """Return the parents of the nodes in `order`, as places in it."""
    # The extra last entry serves the root's parent.
    places = np.full(len(parents) + 1, -1)
    places[order] = np.arange(len(order))
    return places[parents[order]]


def _without_chains(parents: Integers, nodes: NDArray[np.void]) -> Topology:
    """Suppress the nodes with one child, and drop the root's branch."""
    kept = np.flatnonzero(np.bincount(parents[1:], minlength=len(parents)) != 1)
    # In preorder a chain is the run of nodes just before the one that it leads to.
    tops = np.concatenate(([0], kept[:-1] + 1))
    joined, shortcuts = nodes[kept], parents.copy()
    joined["length"] = np.add.reduceat(nodes["length"], tops)
    joined["length"][0] = 0
    shortcuts[kept] = parents[tops]
    return Topology(_renumbered(shortcuts, kept), joined)
