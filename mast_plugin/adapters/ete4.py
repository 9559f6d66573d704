"""The adapter for ETE4."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import ete4

from mast_plugin.adapters.copier import Copier
from mast_plugin.adapters.ete_style import EARLIER, Styler
from mast_plugin.adapters.keys import ABSENT
from mast_plugin.adapters.marks import IN_MAST
from mast_plugin.adapters.native import NativeSnapshot
from mast_plugin.adapters.snapshot import Key
from mast_plugin.adapters.walk import Layout, assign, copy_dicts, pick
from mast_plugin.nodes import Cut

_STYLE = "_img_style"


class Adapter(NativeSnapshot):
    """An ETE4 node of any subclass."""

    layout = Layout(ete4.Tree, "_children", "up", "dist", "name", support=None)

    def __init__(self, root: Any, key: Key) -> None:
        super().__init__(root, key)
        # Not the `support` property, which fails on text such as "95/100".
        self._supports = [node.props.get("support") for node in self.nodes]

    def attribute(self, leaf: Any, name: str) -> object:
        return leaf.props[name] if name in leaf.props else getattr(leaf, name, ABSENT)

    def copy(self, copier: Copier, cut: Cut, rooted: bool | None) -> tuple[Any, list[Any]]:
        originals = pick(self.nodes, cut.origins)
        copies = copier.allocate(originals, base=ete4.Tree)
        copier.fill(originals, copies, ())
        assign(copies, "props", copy_dicts((node.props for node in originals), {}, copier.value))
        for node, support in zip(copies, pick(self._supports, cut.origins), strict=True):
            if support is None:
                node.props.pop("support", None)
            else:
                node.props["support"] = support
        return copies[0], copies

    def add_marks(self, nodes: Sequence[Any], marks: bytes) -> None:
        for node, in_mast in zip(nodes, marks, strict=True):
            node.props[IN_MAST] = bool(in_mast)
        if styler := _styler():
            styles = [_style(node) for node in nodes]
            marked = styler.marked(styles, marks, (node.children for node in nodes))
            for node, old, new in zip(nodes, styles, marked, strict=True):
                if old is not None and (covered := styler.covered(old)):
                    node.props[EARLIER] = covered
                node.props[_STYLE] = new

    def remove_marks(self, nodes: Sequence[Any]) -> None:
        for node in nodes:
            props = node.props
            if props.pop(IN_MAST, None) is not None:
                earlier = props.pop(EARLIER, None)
                style = _style(node)
                props.pop(_STYLE, None)
                if style and (styler := _styler()) and (style := styler.unmarked(style, earlier)):
                    props[_STYLE] = style


def _style(node: Any) -> Any:
    """Return a node's style, or None. One that has been through NHX is only text."""
    style = node.props.get(_STYLE)
    return style if isinstance(style, dict) else None


@cache
def _styler() -> Styler | None:
    """ETE4 has styles only where Qt is installed, and does not load them by itself."""
    try:
        from ete4.treeview import NodeStyle
    except ImportError:
        return None
    return Styler(NodeStyle)
