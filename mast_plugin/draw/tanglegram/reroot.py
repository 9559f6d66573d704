"""Rooting one tree like another, so that an unrooted agreement becomes a rooted one."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from mast_plugin.draw.tanglegram.topology import Integers, Topology
from mast_plugin.model.comparison import Status


def rooted_like(model: Topology, tree: Topology) -> Topology:
    """Reroot `tree` so that, cut down to the agreeing leaves, it has the root of `model`."""
    agreed = model.below(model.has(Status.AGREED))
    if agreed[0] < 2:
        return tree
    top = np.flatnonzero(agreed == agreed[0])[-1]
    clades = [
        model.nodes[child : model.ends[child]]
        for child in np.flatnonzero((model.parents == top) & (agreed > 0))[:3]
    ]
    if len(clades) == 2:
        return _rooted_around(tree, clades[0]["taxon"])
    taxa = [clade["taxon"][clade["status"] == Status.AGREED][0] for clade in clades]
    return tree.rooted_at(_meeting_point(tree, taxa))


def _rooted_around(tree: Topology, clade: Integers) -> Topology:
    """Root on the branch that best parts the agreeing taxa in `clade` from the other agreeing taxa.

    Of several, take the one that also parts the dropped taxa best. A soft polytomy may stand in
    for the branch. It is then the last of one path of nodes that have taxa of both kinds.
    """
    taxa = tree.nodes["taxon"]
    sides = np.where(np.isin(taxa, clade), 1, -1) * (taxa >= 0)
    # Twice the sum below a branch less the whole sum counts the taxa on the right side of it,
    # less those on the wrong side. Its sign tells which way round the sides are.
    agreed = tree.has(Status.AGREED)
    strict, loose = tree.below(sides * agreed), tree.below(sides)
    strict, loose = 2 * strict - strict[0], 2 * loose - loose[0]
    mixed = np.flatnonzero(abs(tree.below(sides * agreed)) < tree.below(agreed))
    if abs(strict).max() < agreed.sum() and tree.ancestors(mixed[-1])[mixed].all():
        return tree.rooted_at(mixed[-1])
    best = 1 + np.flatnonzero(abs(strict[1:]) == abs(strict[1:]).max())
    return tree.rooted_above(best[np.argmax(loose[best] * np.sign(strict[best]))])


def _meeting_point(tree: Topology, taxa: list[int]) -> int:
    """Find the node where the paths between three taxa meet."""
    paths = [tree.ancestors(int(np.argmax(tree.nodes["taxon"] == taxon))) for taxon in taxa]
    return max(int(np.flatnonzero(one & other)[-1]) for one, other in combinations(paths, 2))
