"""Between the trees that users hold and the package's flat arrays.

`frameworks` lists the frameworks, and each has one module here. That module is imported only
when a tree of its framework turns up.
"""

from __future__ import annotations

from collections.abc import Iterable
from importlib import import_module
from typing import Any

from mast_plugin.adapters.frameworks import FRAMEWORKS, framework_of
from mast_plugin.adapters.hook import attach
from mast_plugin.adapters.own import OwnSnapshot
from mast_plugin.adapters.snapshot import Key, Snapshot
from mast_plugin.errors import LabelError
from mast_plugin.tree import Tree

__all__ = ["attach", "is_tree", "snapshot", "snapshots"]


def is_tree(obj: object) -> bool:
    """Tell whether `obj` is a tree or a node in memory, as opposed to a path or text."""
    return isinstance(obj, Tree) or framework_of(obj) is not None


def snapshots(sources: Iterable[Any], key: Key, before: int = 0) -> list[Snapshot]:
    """Record each tree as it comes. An error numbers it, after `before` earlier ones."""
    taken: list[Snapshot] = []
    try:
        taken.extend(snapshot(source, key) for source in sources)
    except LabelError as error:
        raise LabelError(f"in tree {before + len(taken) + 1}, {error}") from None
    return taken


def snapshot(source: Any, key: Key) -> Snapshot:
    """Record any tree argument as it is now, with its leaves labelled by `key`."""
    if not (key is None or isinstance(key, str) or callable(key)):
        raise TypeError(f"key must be an attribute name or a function, not {type(key).__name__}")
    if isinstance(source, Tree):
        return OwnSnapshot(source, key)
    if framework := framework_of(source):
        return import_module(f"{__name__}.{framework.adapter}").Adapter(source, key)

    from mast_plugin import io

    if io.is_source(source):
        return OwnSnapshot(io.read(source), key)
    accepted = ", ".join(framework.title for framework in FRAMEWORKS)
    raise TypeError(
        f"expected a tree ({accepted} or mast_plugin.Tree), a path, an open file or Newick text, "
        f"not {type(source).__name__}"
    )
