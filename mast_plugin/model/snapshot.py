"""The one interface between the package and a kind of tree."""

from __future__ import annotations

from abc import ABC, abstractmethod
from array import array
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from mast_plugin.model.branches import collapsed
from mast_plugin.model.nodes import Cut, cut, root_degree, without_binary_root
from mast_plugin.model.origin import Origin


class Snapshot(ABC):
    """An input tree as it was at the call, in the arrays of `model.nodes`."""

    parents: array[int]
    lengths: array[float]
    #: The nodes without children, from left to right.
    leaves: array[int]
    #: One for each leaf, with the key applied; "" for a leaf that has none.
    labels: Sequence[str]
    #: One for each leaf: the label after renaming, by which it is matched.
    taxa: Sequence[str]
    #: Its place among the inputs, from 0.
    index: int = 0
    origin: Origin | None = None
    #: The tree's own name, if it has one.
    name: str | None = None
    #: Whether the tree is marked unrooted in a way that can be trusted.
    marked_unrooted = False
    #: Whether `mark` can change the input.
    mutable = False
    #: For each node, whether a threshold collapses its branch; None if there is no threshold.
    weak: bytes | None = None

    @property
    def title(self) -> str:
        """What a message calls the tree."""
        return str(self.origin or f"tree {self.index + 1}")

    @cached_property
    def shape(self) -> array[int]:
        """The parents of the tree that is compared, which lacks the weak branches."""
        return self.parents if self.weak is None else collapsed(self.parents, self.weak)

    @cached_property
    def supports(self) -> Sequence[str]:
        """For each node, the support of the branch above it as written, or "" for none."""
        return self.read_supports()

    @cached_property
    def strengths(self) -> array[float]:
        """The last number of each support, or -1 for none, by which to tell the greatest."""
        value = {text: float(text.rpartition("/")[2] or -1) for text in set(self.supports)}
        return array("d", map(value.__getitem__, self.supports))

    def subtree(self, leaves: Sequence[int], rooted: bool) -> Any:
        """Return a new tree of the input's class, cut down to these nodes."""
        is_whole = len(leaves) == len(self.leaves) and 2 * len(leaves) - 1 == len(self.parents)
        strengths = None if is_whole else self.strengths
        kept = cut(self.parents, self.lengths, leaves, strengths)
        if not rooted and root_degree(self.parents) > 2 and strengths:
            kept = without_binary_root(kept, strengths)
        return self.build(kept, rooted=None if rooted else False)

    @abstractmethod
    def read_supports(self) -> Sequence[str]:
        """Gather `supports` from wherever this kind of tree keeps them. Leaves have none."""

    @abstractmethod
    def clade_name(self, node: int) -> str:
        """Return an inner node's name without any support, or else its taxonomy label, or ""."""

    @abstractmethod
    def build(self, cut: Cut, *, rooted: bool | None = None, marks: bytes | None = None) -> Any:
        """Return a new tree of the input's class, made of copies of the nodes in `cut`.

        Args:
            cut: The nodes to copy, and their new parents, lengths and supports.
            rooted: How to flag the new tree, where its class has such a flag; None as the input.
            marks: `in_mast` for each node of `cut`, to highlight the new tree.
        """

    def mark(self, leaves: Sequence[int]) -> None:
        """Highlight these nodes and the paths that join them on the input, if it is `mutable`."""
        raise NotImplementedError
