"""From the arguments of `plot` and `save` to what the picture is to show."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from mast_plugin.analysis.move import Move
from mast_plugin.analysis.tabular import as_mapping, as_names, is_table
from mast_plugin.draw.subject import Subject
from mast_plugin.errors import LabelError, LabelWarning, MastError, warn
from mast_plugin.model.moves import Moves
from mast_plugin.model.origin import distinct_names
from mast_plugin.model.snapshot import Snapshot
from mast_plugin.model.wording import argument, counted, examples
from mast_plugin.taxa.links import Finder
from mast_plugin.taxa.renaming import looked_up


def subject(
    moves: Moves,
    lengths: bool = False,
    names: Iterable[str] | None = None,
    supports: bool = False,
    groups: Any = None,
    focus: Any = None,
) -> Subject:
    """Check the arguments, and find the leaves that they name."""
    trees = moves.comparison.snapshots
    return Subject(
        moves,
        _titles(trees, names),
        lengths,
        supports,
        None if groups is None else _groups(trees[:2], groups),
        None if focus is None else _focus(moves, focus),
    )


def _titles(trees: Sequence[Snapshot], names: Iterable[str] | None) -> list[str]:
    if names is None:
        return distinct_names([(tree.name, tree.origin) for tree in trees[:2]])
    titles = [names] if isinstance(names, str) else list(map(str, names))
    if len(titles) not in (2, len(trees)):
        given = counted(len(titles), "title", "titles")
        raise MastError(f"{argument('names=')} gives {given} for {len(trees):,} trees")
    return titles[:2]


def _groups(trees: Sequence[Snapshot], groups: Any) -> list[list[str]]:
    if not (is_table(groups) or hasattr(groups, "items")):
        raise TypeError(
            f"groups must be a mapping or the path of a table, not {type(groups).__name__}"
        )
    found = looked_up(trees, as_mapping(groups, trees, "grouped"))
    if not any(map(any, found)):
        warn(LabelWarning(f"no label is in the first column of {argument('groups=')}"))
    return found


def _focus(moves: Moves, focus: Any) -> list[list[int]]:
    if isinstance(focus, Move):
        if focus._moves is moves:
            return [moves.leaves(focus.number - 1, index) for index in (0, 1)]
        focus = focus.taxa
    comparison, names = moves.comparison, as_names(focus)
    finders = list(map(Finder, comparison.snapshots[:2]))
    if not names:
        raise MastError(f"{argument('focus=')} names no taxon")
    if unknown := [name for name in names if not any(finder(name) for finder in finders)]:
        raise LabelError(
            f"{argument('focus=')} names taxa that neither tree has: {examples(unknown)}"
        )
    left, right = ({leaf for name in names for leaf in finder(name)} for finder in finders)
    links = [(a, b) for a, b in zip(*comparison.ends[:2], strict=True) if a in left or b in right]
    return [sorted(left.union(a for a, _ in links)), sorted(right.union(b for _, b in links))]
