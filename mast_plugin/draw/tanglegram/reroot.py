"""Rooting one tree like another, so that an unrooted agreement becomes a rooted one."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mast_plugin.draw.tanglegram.topology import Topology
from mast_plugin.model.comparison import Comparison, Status


def rooted_like(model: Topology, tree: Topology, comparison: Comparison) -> Topology:
    """Reroot `tree` so that, cut down to the agreeing leaves, it has the root of `model`."""
    agreed = model.below(model.has(Status.AGREED))
    if agreed[0] < 2:
        return tree
    own, others = model.nodes_of(comparison.ends[0]), tree.nodes_of(comparison.ends[1])
    is_kept = np.frombuffer(comparison.agreed, bool)
    top = np.flatnonzero(agreed == agreed[0])[-1]
    clades = [
        (child <= own) & (own < model.ends[child])
        for child in np.flatnonzero((model.parents == top) & (agreed > 0))[:3]
    ]
    if len(clades) > 2:
        return tree.rooted_at(_meeting_point(tree, [others[c & is_kept][0] for c in clades]))
    sides = np.where(clades[0], 1, -1)
    kept = np.bincount(others, sides * is_kept, len(tree))
    return _rooted_around(tree, kept, np.bincount(others, sides, len(tree)))


def _rooted_around(tree: Topology, kept: NDArray[Any], every: NDArray[Any]) -> Topology:
    """Root on the branch that best parts the leaves for which `kept` is 1 from those with -1.

    Of several, take the one that does the same best for `every`. A soft polytomy may stand in
    for the branch. It is then the last of one path of nodes that have taxa of both kinds.
    """
    # Twice the sum below a branch less the whole sum counts the taxa on the right side of it,
    # less those on the wrong side. Its sign tells which way round the sides are.
    agreed = tree.has(Status.AGREED)
    strict, loose = tree.below(kept), tree.below(every)
    strict, loose = 2 * strict - strict[0], 2 * loose - loose[0]
    mixed = np.flatnonzero(abs(tree.below(kept)) < tree.below(agreed))
    if abs(strict).max() < agreed.sum() and tree.ancestors(mixed[-1])[mixed].all():
        return tree.rooted_at(mixed[-1])
    best = 1 + np.flatnonzero(abs(strict[1:]) == abs(strict[1:]).max())
    return tree.rooted_above(best[np.argmax(loose[best] * np.sign(strict[best]))])


def _meeting_point(tree: Topology, leaves: list[int]) -> int:
    """Find the node where the paths between three leaves meet."""
    paths = list(map(tree.ancestors, leaves))
    return max(int(np.flatnonzero(one & other)[-1]) for one, other in combinations(paths, 2))
