"""Between the trees that users hold and the package's flat arrays.

`shared.frameworks` lists the frameworks, and each has one module here. That module is imported
only when a tree of its framework turns up.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from mast_plugin.adapters.shared.frameworks import Framework
from mast_plugin.adapters.shared.hook import attach
from mast_plugin.model.snapshot import Snapshot
from mast_plugin.taxa.keys import Key

__all__ = ["attach", "snapshot"]


def snapshot(tree: Any, framework: Framework, key: Key) -> Snapshot:
    """Record a framework's tree as it is now, with its leaves labelled by `key`."""
    return import_module(f"{__name__}.{framework.adapter}").Adapter(tree, key)
