"""What a tanglegram shows: two rotated, folded trees and the links between their rows."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mast_plugin.draw.tanglegram.fold import Folding, folded
from mast_plugin.draw.tanglegram.reroot import rooted_like
from mast_plugin.draw.tanglegram.topology import Integers, Reals, Topology
from mast_plugin.draw.tanglegram.untangle import untangled
from mast_plugin.model import nodes
from mast_plugin.model.comparison import Comparison, Status

#: Folded trees can have a link for every two rows. This many for each row are drawn.
_DROPPED_LINKS_PER_ROW = 3


class Row(NamedTuple):
    """A leaf, a folded clade, or several neighbouring clades folded together."""

    #: The label of one of its leaves, an agreeing one if possible.
    label: str
    #: The number of its leaves with each `Status`.
    counts: tuple[int, ...]
    is_clade: bool
    #: The distance from the root to its furthest leaf.
    reach: float

    @property
    def size(self) -> int:
        return sum(self.counts)

    @property
    def status(self) -> Status:
        """The best that any of its leaves has."""
        return next(status for status in Status if self.counts[status])


class Side(NamedTuple):
    """One tree as it is drawn."""

    name: str
    #: In preorder, from the top down. The leaves of this tree are the rows.
    parents: array[int]
    #: For each node, its distance from the root.
    depths: list[float]
    rows: list[Row]
    #: For each of the input's leaves, in the input's order, its row.
    row_of_leaf: Integers


class Bundle(NamedTuple):
    """The taxa of one status that are in a row on the left and a row on the right."""

    left: int
    right: int
    size: int
    status: Status


class Tanglegram(NamedTuple):
    """The first two trees of a comparison, ready to be laid out."""

    comparison: Comparison
    left: Side
    right: Side
    #: The dropped taxa's first, so that the agreement is drawn over them.
    links: list[Bundle]

    @property
    def rows(self) -> list[Row]:
        """The left rows and then the right. A row's number is its place here."""
        return self.left.rows + self.right.rows


def tanglegram(comparison: Comparison, most_rows: int) -> Tanglegram:
    """Root, rotate and fold the first two trees, to at most `most_rows` each."""
    first, second = Topology.of(comparison, 0), Topology.of(comparison, 1)
    if not comparison.rooted:
        second = rooted_like(first, second, comparison)
    left, right = (
        _side(comparison, index, tree, folded(tree, most_rows))
        for index, tree in enumerate(untangled(first, second, comparison))
    )
    ends = left.row_of_leaf[comparison.ends[0]], right.row_of_leaf[comparison.ends[1]]
    pairs = ends[0] * most_rows + ends[1]
    agreed = np.frombuffer(comparison.agreed, bool)
    links = _links(pairs[~agreed], most_rows, Status.DROPPED)[-_DROPPED_LINKS_PER_ROW * most_rows :]
    links += _links(pairs[agreed], most_rows, Status.AGREED)
    return Tanglegram(comparison, left, right, links)


def _links(pairs: Integers, base: int, status: Status) -> list[Bundle]:
    """Bundle the taxa by their two rows, given as the digits of a number. The largest is last."""
    distinct, sizes = np.unique(pairs, return_counts=True)
    order = np.argsort(sizes, kind="stable")
    bundles = zip(distinct[order].tolist(), sizes[order].tolist(), strict=True)
    return [Bundle(pair // base, pair % base, size, status) for pair, size in bundles]


def _side(comparison: Comparison, index: int, tree: Topology, folding: Folding) -> Side:
    snapshot = comparison.snapshots[index]
    depths = tree.above(tree.nodes["length"])
    row_of_leaf = np.empty(len(snapshot.leaves), np.int64)
    rows, tips = [], []
    for number, clades in enumerate(np.split(folding.clades, folding.starts[1:])):
        leaves = clades[0] + np.flatnonzero(tree.is_leaf[clades[0] : tree.ends[clades[-1]]])
        row_of_leaf[tree.nodes["label"][leaves]] = number
        rows.append(_row(tree.nodes[leaves], depths[leaves], snapshot.labels, len(clades) == 1))
        # Clades that share a row hang where the one nearest the root does.
        tips.append(int(tip := clades[np.argmin(tree.parents[clades])]))
        if len(clades) > 1:
            depths[tip] = depths[tree.parents[tip]]
    parents = array("i", tree.parents.astype("i").tobytes())
    cut = nodes.cut(parents, array("d", tree.nodes["length"].tobytes()), tips)
    name = snapshot.name or f"Tree {index + 1}"
    return Side(name, cut.parents, depths[np.asarray(cut.origins)].tolist(), rows, row_of_leaf)


def _row(leaves: NDArray[np.void], depths: Reals, labels: Sequence[str], is_clade: bool) -> Row:
    example = leaves["label"][np.argmin(leaves["status"])]
    counts = np.bincount(leaves["status"], minlength=len(Status))
    return Row(labels[example], tuple(counts.tolist()), is_clade, float(depths.max()))
