"""A snapshot with its root on another branch."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from math import isnan, nan
from typing import Any, NamedTuple

from mast_plugin.model.nodes import Cut, leaves_of
from mast_plugin.model.snapshot import Snapshot


class Rerooted(Snapshot):
    """The tree of `base`, rooted in the middle of the branch above `node`."""

    def __init__(self, base: Snapshot, node: int) -> None:
        self._base, self._cut = base, _rooted_above(base, node)
        self.parents, self.lengths = self._cut.parents, self._cut.lengths
        self.leaves = leaves_of(self.parents)
        number_of = {leaf: number for number, leaf in enumerate(base.leaves)}
        order = [number_of[self._cut.origins[leaf]] for leaf in self.leaves]
        self.labels = [base.labels[number] for number in order]
        self.taxa = self.labels if base.taxa is base.labels else [base.taxa[n] for n in order]
        self.index, self.origin, self.name = base.index, base.origin, base.name
        self.mutable = base.mutable

    def read_supports(self) -> list[str]:
        return [self._base.supports[node] if node >= 0 else "" for node in self._cut.supporters]

    def build(self, cut: Cut, *, rooted: bool | None = None, marks: bytes | None = None) -> Any:
        origins = [self._cut.origins[node] for node in cut.origins]
        supporters = [self._cut.supporters[node] if node >= 0 else -1 for node in cut.supporters]
        cut = Cut(origins, cut.parents, cut.lengths, supporters)
        return self._base.build(cut, rooted=True, marks=marks)

    def mark(self, leaves: Sequence[int]) -> None:
        self._base.mark([self._cut.origins[leaf] for leaf in leaves])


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
