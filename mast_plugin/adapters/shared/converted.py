"""What a node of our `Tree` carries, in the terms that the frameworks have for it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from mast_plugin.io.annotations import features
from mast_plugin.model.nodes import NodeTable


class NodeData(NamedTuple):
    """A node's name, its support if that is one number, and its annotations."""

    name: str
    support: float | None
    features: dict[str, str]


def node_data(table: NodeTable, sample: Any) -> Iterator[NodeData]:
    """Describe each node. Annotations that would hide an attribute of `sample` are left out."""
    taken = set(dir(sample)) - {"mast"}
    for node, (name, written) in enumerate(zip(table.names, table.supports, strict=True)):
        found = features(table.comments[node]) if node in table.comments else {}
        support = _number(written or found.get("support", ""))
        if written and support is None:
            # The frameworks' own readers take a support such as "95/100" for a name.
            if name:
                found = {**found, "support_text": written}
            name = name or written
        yield NodeData(name, support, {k: v for k, v in found.items() if k not in taken})


def _number(text: str) -> float | None:
    try:
        return float(text) if text else None
    except ValueError:
        return None
