"""The adapter for ETE3."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import ete3

from mast_plugin.adapters.copier import Copier
from mast_plugin.adapters.ete_style import EARLIER, Styler
from mast_plugin.adapters.marks import IN_MAST
from mast_plugin.adapters.native import (
    Layout,
    NativeSnapshot,
    assign,
    collector_paused,
    link,
    optional,
    pick,
    restore,
)
from mast_plugin.adapters.snapshot import Key
from mast_plugin.nodes import Cut, NodeTable

_LAYOUT = Layout(ete3.TreeNode, children="_children", parent="_up", length="_dist", name="name")
# ETE3 has styles only where Qt is installed.
_STYLER = Styler(ete3.NodeStyle) if hasattr(ete3, "NodeStyle") else None


class Adapter(NativeSnapshot):
    """An ETE3 node of any subclass."""

    def __init__(self, root: Any, key: Key) -> None:
        self.layout = _LAYOUT._replace(length=_storage(root, "dist"))
        super().__init__(root, key)
        self._support = _storage(root, "support")
        self._supports = self.column(self._support)

    def copy(self, copier: Copier, cut: Cut, rooted: bool | None) -> tuple[Any, list[Any]]:
        originals = pick(self.nodes, cut.origins)
        copies = copier.allocate(originals)
        copier.fill(originals, copies, ("_children", "_up", "features", "_img_style"))
        for original, node in zip(originals, copies, strict=True):
            node.features = original.features.copy()
            if _STYLER and original._img_style is not None:
                node._img_style = _STYLER.copy(original._img_style)
        restore(copies, self._support, pick(self._supports, cut.origins))
        return copies[0], copies

    def set_lengths(self, nodes: Sequence[Any], lengths: Iterable[float]) -> None:
        assign(nodes, self.layout.length, lengths)

    def add_marks(self, nodes: Sequence[Any], marks: bytes) -> None:
        _add_marks(nodes, marks)

    def remove_marks(self, nodes: Sequence[Any]) -> None:
        for node in nodes:
            if IN_MAST in node.features:
                node.del_feature(IN_MAST)
                earlier = vars(node).pop(EARLIER, None)
                if _STYLER and node._img_style is not None:
                    node._img_style = _STYLER.unmarked(node._img_style, earlier)


def from_table(table: NodeTable) -> Any:
    """Return a new `ete3.Tree`. Missing lengths and supports get ETE's defaults."""
    from mast_plugin.adapters.converted import node_data

    with collector_paused():
        lengths = optional(table.lengths)
        lengths[0] = lengths[0] or 0.0
        nodes = []
        for data, length in zip(node_data(table, ete3.Tree()), lengths, strict=True):
            node = ete3.Tree(name=data.name, dist=length, support=data.support)
            for feature, value in data.features.items():
                node.add_feature(feature, value)
            nodes.append(node)
        link(nodes, table.parents, _LAYOUT)
        if table.marks is not None:
            _add_marks(nodes, table.marks)
    return nodes[0]


def _storage(node: Any, name: str) -> str:
    """Return the field behind one of ETE's slow properties, unless a subclass has replaced it."""
    return f"_{name}" if getattr(type(node), name) is getattr(ete3.TreeNode, name) else name


def _add_marks(nodes: Sequence[Any], marks: bytes) -> None:
    assign(nodes, IN_MAST, map(bool, marks))
    for node, in_mast in zip(nodes, marks, strict=True):
        node.features.add(IN_MAST)
        if _STYLER:
            if (style := node._img_style) is not None:
                setattr(node, EARLIER, style)
            node._img_style = _STYLER.marked(style, in_mast, not node._children)
