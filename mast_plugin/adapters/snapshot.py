"""The one interface between the package and a kind of tree."""

from __future__ import annotations

from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Sequence
from typing import Any

from mast_plugin.nodes import Cut

#: What names a leaf: one of its attributes, or a function of it.
Key = str | Callable[[Any], Any] | None


class Snapshot(ABC):
    """An input tree as it was at the call, in the arrays of `mast_plugin.nodes`."""

    parents: array[int]
    lengths: array[float]
    #: The nodes without children, from left to right.
    leaves: array[int]
    #: One for each leaf, with the key applied; "" for a leaf that has none.
    labels: Sequence[str]
    #: The tree's own name, if it has one.
    name: str | None
    #: Whether the tree is marked unrooted in a way that can be trusted.
    marked_unrooted: bool
    #: Whether `mark` can change the input.
    mutable: bool

    @abstractmethod
    def build(self, cut: Cut, *, rooted: bool | None = None, marks: bytes | None = None) -> Any:
        """Return a new tree of the input's class, made of copies of the nodes in `cut`.

        Args:
            cut: The nodes to copy, and their new parents and lengths.
            rooted: False flags the new tree unrooted, where its class has such a flag.
            marks: `in_mast` for each node of `cut`, to highlight the new tree.
        """

    @abstractmethod
    def mark(self, marks: bytes) -> None:
        """Highlight the input itself, given `in_mast` for each node, replacing earlier marks."""
