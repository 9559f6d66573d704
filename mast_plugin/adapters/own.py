"""The adapter for the package's own `Tree`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from mast_plugin.io import supports
from mast_plugin.io.annotations import TAXONOMY, features
from mast_plugin.model.marks import unmarked_comment
from mast_plugin.model.nodes import Cut, NodeTable
from mast_plugin.model.snapshot import Snapshot
from mast_plugin.taxa.keys import ABSENT, Key, attribute_labels, function_labels


class Adapter(Snapshot):
    """A `Tree` cannot change, so its snapshot shares its arrays."""

    def __init__(self, tree: Any, key: Key) -> None:
        self._table: NodeTable = tree._table
        self._new_tree, self.origin, self.leaves = tree._of, tree._origin, tree._leaf_nodes
        self.parents, self.lengths = self._table.parents, self._table.lengths
        self.name = self._table.name
        self.marked_unrooted = self._table.rooted is False
        if callable(key):
            self.labels = function_labels(key, tree.leaves)
        elif key is None or key == "name":
            self.labels = tree.leaves
        else:
            self.labels = self._annotations(key)

    def read_supports(self) -> list[str]:
        return supports.in_table(self._table)

    def clade_name(self, node: int) -> str:
        name = supports.in_name(self._table.names[node])[1]
        if name or node not in self._table.comments:
            return name
        found = features(self._table.comments[node])
        return next(filter(None, map(found.get, TAXONOMY)), "")

    def build(self, cut: Cut, *, rooted: bool | None = None, marks: bytes | None = None) -> Any:
        table = self._table
        stated = list(map(table.supports.__getitem__, cut.origins))
        if cut.supporters != cut.origins:
            for node, (origin, supporter) in enumerate(
                zip(cut.origins, cut.supporters, strict=True)
            ):
                if supporter != origin:
                    stated[node] = self.supports[supporter] if supporter >= 0 else ""
        return self._new_tree(
            NodeTable(
                parents=cut.parents,
                names=list(map(table.names.__getitem__, cut.origins)),
                lengths=cut.lengths,
                supports=stated,
                comments=self._comments(cut.origins) if table.comments else {},
                name=table.name,
                rooted=table.rooted if rooted is None else rooted,
                marks=marks,
            )
        )

    def _annotations(self, attribute: str) -> list[str]:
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
