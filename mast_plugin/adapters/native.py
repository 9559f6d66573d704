"""What the adapters of all frameworks share: flattening a tree of objects, and making one."""

from __future__ import annotations

import gc
from abc import abstractmethod
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice, repeat
from math import nan
from operator import attrgetter
from typing import Any, NamedTuple

from mast_plugin.adapters.copier import Copier
from mast_plugin.adapters.keys import ABSENT, as_labels, attribute_labels
from mast_plugin.adapters.marks import IN_MAST
from mast_plugin.adapters.snapshot import Key, Snapshot
from mast_plugin.errors import MastError
from mast_plugin.nodes import Cut


class Layout(NamedTuple):
    """The attributes in which a framework's nodes keep the tree."""

    node_class: type
    children: str
    #: None if nodes do not know their parent.
    parent: str | None
    length: str
    name: str


class NativeSnapshot(Snapshot):
    """A tree of node objects.

    Topology, lengths, names and supports are recorded at once. Whatever else a node has is read
    from it when it is copied, which keeps a snapshot cheap.
    """

    mutable = True
    marked_unrooted = False
    name = None
    layout: Layout

    def __init__(self, root: Any, key: Key) -> None:
        self.nodes, self.parents, self.leaves = _flatten(root, attrgetter(self.layout.children))
        self.lengths = _as_lengths(self.column(self.layout.length))
        self.names = self.column(self.layout.name)
        if key is None:
            self.labels = as_labels(self.default_labels())
        elif callable(key):
            self.labels = as_labels(map(key, pick(self.nodes, self.leaves)))
        else:
            values = map(self.attribute, pick(self.nodes, self.leaves), repeat(key))
            self.labels = attribute_labels(key, values)

    def build(self, cut: Cut, *, rooted: bool | None = None, marks: bytes | None = None) -> Any:
        with collector_paused():
            copier = Copier(self.nodes, self.layout.node_class)
            tree, copies = self.copy(copier, cut, rooted)
            restore(copies, self.layout.name, pick(self.names, cut.origins))
            self.set_lengths(copies, cut.lengths)
            link(copies, cut.parents, self.layout)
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

    def column(self, attribute: str) -> list[Any]:
        """Return the value that `attribute` has now on each node."""
        return list(map(attrgetter(attribute), self.nodes))

    def default_labels(self) -> Iterable[object]:
        """Return what names each leaf when there is no key."""
        return pick(self.names, self.leaves)

    def attribute(self, leaf: Any, name: str) -> object:
        """Return what a leaf has under the name given as key, or `ABSENT`."""
        return getattr(leaf, name, ABSENT)

    def set_lengths(self, nodes: Sequence[Any], lengths: Iterable[float]) -> None:
        """Give new nodes their branch lengths."""
        assign(nodes, self.layout.length, optional(lengths))

    def add_marks(self, nodes: Sequence[Any], marks: bytes) -> None:
        """Highlight nodes that have no marks."""
        assign(nodes, IN_MAST, map(bool, marks))

    def remove_marks(self, nodes: Sequence[Any]) -> None:
        """Undo `add_marks` on the nodes that have marks."""
        for node in nodes:
            vars(node).pop(IN_MAST, None)


def pick(values: Sequence[Any], indices: Iterable[int]) -> list[Any]:
    """Return `values` at `indices`."""
    return [values[index] for index in indices]


def optional(lengths: Iterable[float]) -> list[float | None]:
    """Return `lengths` with None for NaN."""
    return [length if length == length else None for length in lengths]


def assign(nodes: Iterable[Any], attribute: str, values: Iterable[object]) -> None:
    """Set `attribute` on each node to its own value."""
    deque(map(setattr, nodes, repeat(attribute), values), maxlen=0)


def restore(nodes: Sequence[Any], attribute: str, values: list[Any]) -> None:
    """Assign `values` unless the nodes have them, as they do when the input has not changed."""
    if list(map(attrgetter(attribute), nodes)) != values:
        assign(nodes, attribute, values)


def link(nodes: Sequence[Any], parents: Sequence[int], layout: Layout) -> None:
    """Join `nodes` into a tree. The frameworks' own methods may walk the tree at each step."""
    children: list[list[Any]] = [[] for _ in nodes]
    for node, parent in islice(zip(nodes, parents, strict=True), 1, None):
        children[parent].append(node)
    assign(nodes, layout.children, children)
    if layout.parent:
        # The last entry serves the root's parent, -1.
        assign(nodes, layout.parent, pick([*nodes, None], parents))


@contextmanager
def collector_paused() -> Iterator[None]:
    """Hold off the cycle collector, which would take most of the time of making a large tree."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _flatten(
    root: Any, children_of: Callable[[Any], Sequence[Any]]
) -> tuple[list[Any], array[int], array[int]]:
    """Return the nodes in preorder, the parent of each, and the leaves."""
    nodes, parents, leaves = [], [], []
    waiting = [(root, -1)]
    number = 0
    while waiting:
        node, parent = waiting.pop()
        nodes.append(node)
        parents.append(parent)
        if children := children_of(node):
            for child in reversed(children):
                waiting.append((child, number))
        else:
            leaves.append(number)
        number += 1
    return nodes, array("i", parents), array("i", leaves)


def _as_lengths(values: list[Any]) -> array[float]:
    try:
        return array("d", values)
    except TypeError:
        pass
    try:
        return array("d", [nan if value is None else float(value) for value in values])
    except (TypeError, ValueError) as error:
        raise MastError(f"a branch length is not a number: {error}") from None
