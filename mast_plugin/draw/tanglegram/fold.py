"""Folding a tree's leaves into a bounded number of rows.

Each leaf has a weight, and dropped leaves weigh the most, so wholly agreeing clades fold first.
Nodes heavier than a limit stay open, and the clades that hang from them are folded. That alone
would leave a row for each rung of a ladder and each child of a huge polytomy, so small
neighbouring clades on one unbranched path of open nodes share a row.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mast_plugin.draw.tanglegram.topology import Integers, Reals, Topology
from mast_plugin.model.comparison import Status

#: The part of the whole weight, which is 1, that only dropped leaves carry.
_DROPPED_WEIGHT = 0.6
#: A clade below this part of the limit is small enough to share a row.
_SMALL = 0.5
_BISECTIONS = 12


class Folding(NamedTuple):
    """The clades of a tree that are not opened, from the top down, and the rows that they fill."""

    clades: Integers
    #: For each row, the place in `clades` of its first.
    starts: Integers


def folded(tree: Topology, most_rows: int) -> Folding:
    """Fold as little as will make `tree` fit in `most_rows`."""
    if tree.sizes[0] <= most_rows:
        return Folding(np.flatnonzero(tree.is_leaf), np.arange(tree.sizes[0]))
    dropped = tree.below(tree.has(Status.DROPPED))
    weights = (1 - _DROPPED_WEIGHT) * tree.sizes / tree.sizes[0]
    weights += _DROPPED_WEIGHT * dropped / max(dropped[0], 1)
    best = Folding(np.array([0]), np.array([0]))
    low, high = weights[0] / most_rows / 16, weights[0]
    for _ in range(_BISECTIONS):
        limit = (low * high) ** 0.5
        trial = _folded_at(tree, weights, limit)
        if len(trial.starts) <= most_rows:
            best, high = trial, limit
        else:
            low = limit
    return best


def _folded_at(tree: Topology, weights: Reals, limit: float) -> Folding:
    is_open = (weights > limit) & ~tree.is_leaf
    clades = np.flatnonzero(is_open[tree.parents[1:]] & ~is_open[1:]) + 1
    paths = _paths(tree, np.flatnonzero(is_open))[tree.parents[clades]]
    small = weights[clades] < _SMALL * limit
    may_join = np.append(False, small[1:] & small[:-1] & (paths[1:] == paths[:-1]))
    # A run of clades that may join is cut each time that it has gained the weight of the limit.
    before = weights[clades].cumsum() - weights[clades]
    portions = (before - np.maximum.accumulate(before * ~may_join)) // limit
    joins = may_join & (np.diff(portions, prepend=0) == 0)
    return Folding(clades, np.flatnonzero(~joins))


def _paths(tree: Topology, opened: Integers) -> Integers:
    """Give each open node the number of the unbranched path of open nodes that it is on."""
    parents = tree.parents[opened[1:]]
    paths = np.zeros(len(tree), np.int64)
    paths[opened[1:]] = np.cumsum(np.bincount(parents)[parents] > 1)
    return paths
