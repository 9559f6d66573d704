"""From the tree arguments of a call to snapshots that are ready to compare."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

from mast_plugin import adapters
from mast_plugin.adapters import own
from mast_plugin.adapters.shared.frameworks import FRAMEWORKS, framework_of
from mast_plugin.analysis.options import Options
from mast_plugin.analysis.tabular import as_mapping, as_names, is_table
from mast_plugin.analysis.thresholds import mark_weak
from mast_plugin.errors import MastError, ParseError, RootingWarning, warn
from mast_plugin.io.text.sources import is_source
from mast_plugin.model.nodes import root_degree
from mast_plugin.model.snapshot import Snapshot
from mast_plugin.model.wording import argument
from mast_plugin.taxa.outgroup import rooted_on
from mast_plugin.taxa.renaming import look_up_taxa, pick_taxa
from mast_plugin.tree import Tree, parse, read

_Matched = TypeVar("_Matched")


def each_of(trees: Any) -> Iterable[Any]:
    """Return the trees of an argument that may be one tree, a file or text, or an iterable."""
    if isinstance(trees, Tree) or framework_of(trees):
        return [trees]
    if is_source(trees):
        return parse(trees)
    if not isinstance(trees, Iterable):
        raise TypeError(
            f"expected an iterable of trees, or a file or text of trees, not {type(trees).__name__}"
        )
    return trees


class Recorder:
    """Records each tree as it comes, and prepares it as the options say."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._picker, self._table = _picker_and_table(options.rename)
        self._outgroup = None if options.outgroup is None else as_names(options.outgroup)
        if self._outgroup == []:
            raise MastError(f"{argument('outgroup=')} names no taxon")
        self._snapshots: list[Snapshot] = []

    def add(self, trees: Iterable[Any]) -> int:
        """Record more trees, and return how many there now are."""
        for tree in trees:
            with _concerning(index := len(self._snapshots)):
                snapshot = self._snapshot(tree, index)
            snapshot.index, snapshot.taxa = index, snapshot.labels
            self._snapshots.append(snapshot)
        return len(self._snapshots)

    def finish(
        self, match: Callable[[list[Snapshot]], _Matched]
    ) -> tuple[list[Snapshot], _Matched, Options]:
        """Rename and root the trees, and `match` their leaves.

        The options are returned without those that have been applied, so that they can be pickled.
        """
        snapshots, rooted = self._snapshots, self._options.rooted
        if self._picker:
            pick_taxa(snapshots, self._picker)
        if self._table is not None:
            look_up_taxa(snapshots, as_mapping(self._table, snapshots, "renamed"))
        if self._outgroup:
            snapshots = [rooted_on(snapshot, self._outgroup) for snapshot in snapshots]
        matched = match(snapshots)
        if rooted is None and not self._outgroup:
            _warn_if_unrooted(snapshots)
        applied: dict[str, Any] = dict.fromkeys(["key", "rename", "outgroup", "links"])
        options = replace(self._options, rooted=rooted is None or bool(rooted), **applied)
        mark_weak(snapshots, options)
        return snapshots, matched, options

    def _snapshot(self, tree: Any, index: int) -> Snapshot:
        if not isinstance(tree, Tree) and (framework := framework_of(tree)):
            return adapters.snapshot(tree, framework, self._options.key)
        if isinstance(tree, Tree) or is_source(tree):
            return own.Adapter(tree if isinstance(tree, Tree) else read(tree), self._options.key)
        accepted = ", ".join(framework.title for framework in FRAMEWORKS)
        raise TypeError(
            f"for tree {index + 1}, expected a tree ({accepted} or mast_plugin.Tree), a path, "
            f"an open file or Newick text, not {type(tree).__name__}"
        )


@contextmanager
def _concerning(index: int) -> Iterator[None]:
    """Make an error say which input it concerns. A `ParseError` does so by itself."""
    try:
        yield
    except MastError as error:
        error.tree = index
        if not isinstance(error, ParseError):
            error.args = (f"in tree {index + 1}, {error}",)
        raise


def _picker_and_table(rename: Any) -> tuple[Any, Any]:
    if isinstance(rename, tuple) and len(rename) == 2:
        picker, table = rename
    elif callable(rename) or isinstance(rename, re.Pattern):
        picker, table = rename, None
    else:
        picker, table = None, rename
    if not (table is None or is_table(table) or hasattr(table, "items")):
        raise TypeError(
            "rename must be a mapping, the path of a table, a function or a compiled pattern, "
            f"not {type(rename).__name__}"
        )
    return picker, table


def _warn_if_unrooted(snapshots: Iterable[Snapshot]) -> None:
    for snapshot in snapshots:
        if snapshot.marked_unrooted:
            sign = f"{snapshot.title} is marked as unrooted"
        elif root_degree(snapshot.parents) == 3:
            sign = f"the root of {snapshot.title} has three children, as in an unrooted tree"
        else:
            continue
        ignore, keep = argument("rooted=False"), argument("rooted=True")
        advice = f"pass {ignore} to ignore the roots, or {keep} to keep them"
        warning = RootingWarning(f"{sign}, but the trees were compared as rooted: {advice}")
        warn(warning._about(snapshot.index))
        return
