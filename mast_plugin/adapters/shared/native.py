"""What the adapters of all frameworks share: recording a tree of objects, and copying it."""

from __future__ import annotations

import gc
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, repeat
from typing import Any

from mast_plugin.adapters.shared.copier import Copier
from mast_plugin.adapters.shared.walk import Fields, assign, flatten, pick, restore, wire
from mast_plugin.io import supports
from mast_plugin.io.annotations import TAXONOMY
from mast_plugin.model.marks import IN_MAST
from mast_plugin.model.nodes import Cut, span
from mast_plugin.model.snapshot import Snapshot
from mast_plugin.taxa.keys import ABSENT, Key, as_labels, attribute_labels, function_labels


class NativeSnapshot(Snapshot):
    """A tree of node objects.

    Topology, lengths, names and supports are recorded at once. Whatever else a node has is read
    from it when it is copied, which keeps a snapshot cheap.
    """

    mutable = True
    #: What a node holds where its branch has no support, and where it has no name.
    no_support: Any = None
    no_name: Any = None
    fields: Fields

    def __init__(self, root: Any, key: Key) -> None:
        with collector_paused():
            self._columns = columns = flatten(root, self.fields)
        self.nodes, self.leaves = columns.nodes, columns.leaves
        self.parents, self.lengths = columns.parents, columns.lengths
        if key is None:
            self.labels = as_labels(self.default_labels(columns.leaf_names))
        elif callable(key):
            self.labels = function_labels(key, pick(self.nodes, self.leaves))
        else:
            values = map(self.attribute, pick(self.nodes, self.leaves), repeat(key))
            self.labels = attribute_labels(key, values)

    def build(self, cut: Cut, *, rooted: bool | None = None, marks: bytes | None = None) -> Any:
        with collector_paused():
            copier = Copier(self.nodes, self.fields.node_class)
            tree, copies = self.copy(copier, cut, rooted)
            restore(copies, self.fields.name, pick(self._columns.names, cut.origins))
            if self.fields.support:
                restore(copies, self.fields.support, pick(self._columns.supports, cut.origins))
            if cut.supporters != cut.origins:
                self._move_supports(copies, cut)
            self.connect(copies, cut)
            self.remove_marks(copies)
            if marks is not None:
                self.add_marks(copies, marks)
        return tree

    def mark(self, leaves: Sequence[int]) -> None:
        with collector_paused():
            self.remove_marks(self.nodes)
            self.add_marks(self.nodes, span(self.parents, leaves))

    def read_supports(self) -> list[str]:
        found = [""] * len(self.nodes)
        for node in set(self.parents[1:]):
            found[node] = (
                self.stated_support(node)
                or supports.in_name(self._name(node))[0]
                or self.annotated_support(self.nodes[node])
            )
        return found

    def clade_name(self, node: int) -> str:
        names = chain([supports.in_name(self._name(node))[1]], self.taxonomy(self.nodes[node]))
        return next((name for name in names if name and isinstance(name, str)), "")

    def taxonomy(self, node: Any) -> Iterable[object]:
        """Return what may name a clade that has no name."""
        return (self.attribute(node, key) for key in TAXONOMY)

    def stated_support(self, node: int) -> str:
        """Return the support that a node has in the framework's own field, or ""."""
        support = self._columns.supports[node]
        return "" if support is None else supports.in_name(str(support))[0]

    def annotated_support(self, node: Any) -> str:
        """Return the support among a node's annotations, or ""."""
        return supports.in_features(vars(node))

    def set_support(self, node: Any, support: float | None) -> bool:
        """Put a support in the framework's own field, and tell whether there is such a field."""
        if self.fields.support:
            setattr(node, self.fields.support, self.no_support if support is None else support)
        return bool(self.fields.support)

    def _name(self, node: int) -> str:
        return str(self._columns.names[node] or "")

    def _move_supports(self, copies: list[Any], cut: Cut) -> None:
        """Give a branch that has another's support the same value, as a number or in its name."""
        for node, origin, supporter in zip(copies, cut.origins, cut.supporters, strict=True):
            if supporter == origin:
                continue
            text = self.supports[supporter] if supporter >= 0 else ""
            was_named, name = supports.in_name(self._name(origin))
            is_named = "/" in text or bool(text and supports.in_name(self._name(supporter))[0])
            if not self.set_support(node, float(text) if text and not is_named else None):
                is_named = bool(text)
            if is_named or was_named:
                name = ":".join(filter(None, (text * is_named, name)))
                setattr(node, self.fields.name, name or self.no_name)

    @abstractmethod
    def copy(self, copier: Copier, cut: Cut, rooted: bool | None) -> tuple[Any, list[Any]]:
        """Return the object that will be the new tree, and its nodes, not yet linked."""

    def connect(self, nodes: list[Any], cut: Cut) -> None:
        """Give new nodes their branch lengths, children and parents."""
        assign(nodes, self.fields.length, optional(cut.lengths))
        wire(nodes, cut.parents, self.fields)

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
    """Hold off the cycle collector, which would take most of the time spent on a large tree."""
    # Only the thread that turns it off turns it on, so overlapping pauses cannot leave it off.
    if was_enabled := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
