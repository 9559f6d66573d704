"""What the adapters of all frameworks share: recording a tree of objects, and copying it."""

from __future__ import annotations

import gc
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import repeat
from typing import Any

from mast_plugin.adapters.copier import Copier
from mast_plugin.adapters.keys import ABSENT, as_labels, attribute_labels
from mast_plugin.adapters.marks import IN_MAST
from mast_plugin.adapters.snapshot import Key, Snapshot
from mast_plugin.adapters.walk import Layout, assign, flatten, link, pick, restore
from mast_plugin.nodes import Cut


class NativeSnapshot(Snapshot):
    """A tree of node objects.

    Topology, lengths, names and supports are recorded at once. Whatever else a node has is read
    from it when it is copied, which keeps a snapshot cheap.
    """

    mutable = True
    marked_unrooted = False
    name: str | None = None
    layout: Layout

    def __init__(self, root: Any, key: Key) -> None:
        self._columns = columns = flatten(root, self.layout)
        self.nodes, self.leaves = columns.nodes, columns.leaves
        self.parents, self.lengths = columns.parents, columns.lengths
        if key is None:
            self.labels = as_labels(self.default_labels(columns.leaf_names))
        elif callable(key):
            self.labels = as_labels(map(key, pick(self.nodes, self.leaves)))
        else:
            values = map(self.attribute, pick(self.nodes, self.leaves), repeat(key))
            self.labels = attribute_labels(key, values)

    def build(self, cut: Cut, *, rooted: bool | None = None, marks: bytes | None = None) -> Any:
        with collector_paused():
            copier = Copier(self.nodes, self.layout.node_class)
            tree, copies = self.copy(copier, cut, rooted)
            restore(copies, self.layout.name, pick(self._columns.names, cut.origins))
            if self.layout.support:
                restore(copies, self.layout.support, pick(self._columns.supports, cut.origins))
            self.connect(copies, cut)
            self.remove_marks(copies)
            if marks is not None:
                self.add_marks(copies, marks)
        return tree

    def mark(self, marks: bytes) -> None:
        with collector_paused():
            self.remove_marks(self.nodes)
            self.add_marks(self.nodes, marks)

    @abstractmethod
    def copy(self, copier: Copier, cut: Cut, rooted: bool | None) -> tuple[Any, list[Any]]:
        """Return the object that will be the new tree, and its nodes, not yet linked."""

    def connect(self, nodes: list[Any], cut: Cut) -> None:
        """Give new nodes their branch lengths, children and parents."""
        assign(nodes, self.layout.length, optional(cut.lengths))
        link(nodes, cut.parents, self.layout)

    def default_labels(self, names: list[Any]) -> Iterable[object]:
        """Return what labels each leaf when there is no key, given the leaves' names."""
        return names

    def attribute(self, leaf: Any, name: str) -> object:
        """Return what a leaf has under the name given as key, or `ABSENT`."""
        return getattr(leaf, name, ABSENT)

    def add_marks(self, nodes: Sequence[Any], marks: bytes) -> None:
        """Highlight nodes that have no marks."""
        assign(nodes, IN_MAST, map(bool, marks))

    def remove_marks(self, nodes: Sequence[Any]) -> None:
        """Undo `add_marks` on the nodes that have marks."""
        for node in nodes:
            vars(node).pop(IN_MAST, None)


def optional(lengths: Iterable[float]) -> list[float | None]:
    """Return `lengths` with None for NaN."""
    return [length if length == length else None for length in lengths]


@contextmanager
def collector_paused() -> Iterator[None]:
    """Hold off the cycle collector, which would take most of the time of making a large tree."""
    # Only the thread that turns it off turns it on, so overlapping pauses cannot leave it off.
    if was_enabled := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
