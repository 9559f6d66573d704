"""The adapter for the package's own `Tree`."""

from __future__ import annotations

from collections.abc import Sequence

from mast_plugin.adapters.keys import ABSENT, as_labels, attribute_labels
from mast_plugin.adapters.marks import unmarked_comment
from mast_plugin.adapters.snapshot import Key, Snapshot
from mast_plugin.nodes import Cut, NodeTable
from mast_plugin.tree import Tree


class OwnSnapshot(Snapshot):
    """A `Tree` cannot change, so its snapshot shares its arrays."""

    mutable = False

    def __init__(self, tree: Tree, key: Key) -> None:
        self._table = table = tree._table
        self.parents = table.parents
        self.lengths = table.lengths
        self.leaves = tree._leaf_nodes
        self.name = table.name
        self.marked_unrooted = table.rooted is False
        if callable(key):
            self.labels = as_labels(map(key, tree.leaves))
        elif key is None or key == "name":
            self.labels = tree.leaves
        else:
            self.labels = self._annotations(key)

    def build(self, cut: Cut, *, rooted: bool | None = None, marks: bytes | None = None) -> Tree:
        table = self._table
        return Tree._of(
            NodeTable(
                parents=cut.parents,
                names=list(map(table.names.__getitem__, cut.origins)),
                lengths=cut.lengths,
                supports=list(map(table.supports.__getitem__, cut.origins)),
                comments=self._comments(cut.origins) if table.comments else {},
                name=table.name,
                rooted=False if rooted is False else table.rooted,
                marks=marks,
            )
        )

    def mark(self, marks: bytes) -> None:
        raise TypeError("a Tree cannot be changed")

    def _annotations(self, attribute: str) -> list[str]:
        from mast_plugin.io.annotations import features

        comments = self._table.comments
        values = (features(comments.get(leaf, ())).get(attribute, ABSENT) for leaf in self.leaves)
        return attribute_labels(attribute, values)

    def _comments(self, origins: Sequence[int]) -> dict[int, tuple[str, ...]]:
        comments = self._table.comments
        return {
            node: kept
            for node, origin in enumerate(origins)
            if origin in comments
            and (kept := tuple(filter(None, map(unmarked_comment, comments[origin]))))
        }
