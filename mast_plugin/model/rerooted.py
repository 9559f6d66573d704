"""A snapshot with its root on another branch."""

from __future__ import annotations

from array import array
from math import isnan, nan
from typing import Any, NamedTuple

from mast_plugin.model.derived import Derived
from mast_plugin.model.nodes import Cut
from mast_plugin.model.snapshot import Snapshot


class Rerooted(Derived):
    """The tree of `base`, rooted in the middle of the branch above `node`."""

    def __init__(self, base: Snapshot, node: int) -> None:
        super().__init__(base, _rooted_above(base, node))
        #: The nodes whose branches are turned over, which are no longer the clades that were named.
        self._turned = set()
        while node > 0:
            self._turned.add(node := base.parents[node])

    def clade_name(self, node: int) -> str:
        return "" if self._cut.origins[node] in self._turned else super().clade_name(node)

    def build(self, cut: Cut, *, rooted: bool | None = None, marks: bytes | None = None) -> Any:
        return super().build(cut, rooted=True, marks=marks)


class _Branch(NamedTuple):
    length: float
    supporter: int


def _rooted_above(tree: Snapshot, node: int) -> Cut:
    """Turn over the path from `node` to the old root. Lengths and supports stay on their splits."""
    parents, lengths = tree.parents, tree.lengths
    children: list[list[int]] = [[] for _ in parents]
    for child in range(1, len(parents)):
        children[parents[child]].append(child)
    branches = [_Branch(length, child) for child, length in enumerate(lengths)]
    top = 0
    while len(children[top]) == 1:
        top += 1

    path = [node]
    while path[-1] != top:
        path.append(parents[path[-1]])
    for lower, upper, beyond in zip(path, path[1:], [*path[2:], None], strict=False):
        children[upper].remove(lower)
        children[upper] += [] if beyond is None else [beyond]
        branches[upper] = _Branch(lengths[lower], lower)
    rest = path[1]
    if len(children[top]) == 1:
        # The old root is now no branching, and its two branches are one.
        [heir] = children[top]
        if rest == top:
            if not top:
                return Cut.whole(parents, lengths)
            rest = heir
        else:
            children[path[-2]][-1] = heir
        branches[heir] = _merged(tree, branches[heir], branches[top])
    branches[node] = _Branch(branches[rest].length / 2, node)
    branches[rest] = branches[rest]._replace(length=branches[node].length)

    # The new root is a second copy of the old one.
    origins, new_parents, supporters = [0], array("i", [-1]), [-1]
    new_lengths, waiting = array("d", [nan]), [(rest, 0), (node, 0)]
    while waiting:
        current, parent = waiting.pop()
        waiting += [(child, len(origins)) for child in reversed(children[current])]
        origins.append(current)
        new_parents.append(parent)
        new_lengths.append(branches[current].length)
        supporters.append(branches[current].supporter if children[current] else current)
    return Cut(origins, new_parents, new_lengths, supporters)


def _merged(tree: Snapshot, one: _Branch, other: _Branch) -> _Branch:
    lengths = [branch.length for branch in (one, other) if not isnan(branch.length)]
    supporter = max(one.supporter, other.supporter, key=tree.strengths.__getitem__)
    return _Branch(sum(lengths) if lengths else nan, supporter)
