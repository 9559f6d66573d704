"""What a figure shows: the rows of two trees, and the links between them."""

from __future__ import annotations

from array import array
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mast_plugin.draw.subject import Subject
from mast_plugin.draw.tanglegram.arrangement import FIRST_HUE, Arrangement
from mast_plugin.draw.tanglegram.folds import Folds
from mast_plugin.draw.tanglegram.overview import overview
from mast_plugin.draw.tanglegram.topology import Integers
from mast_plugin.model import nodes
from mast_plugin.model.comparison import Status

#: Between folds, the bundles that have no hue and are not kept are many. So many are drawn.
_MINOR_BUNDLES = 25
#: Between folds, a bundle with less than this share of its move is left out.
_THIN = 0.08


class Row(NamedTuple):
    """A leaf, a folded clade, or several neighbouring clades folded together."""

    #: The label of a typical leaf.
    label: str
    #: The number of its leaves with each `Status`, and with each ink.
    counts: tuple[int, ...]
    inks: Integers
    is_clade: bool
    #: The distance from the root to its furthest leaf.
    reach: float = 0
    #: The clade's name, if it has one.
    name: str = ""
    in_focus: bool = False

    @property
    def size(self) -> int:
        return sum(self.counts)

    @property
    def status(self) -> Status:
        """That of most of its leaves."""
        return Status(self.counts.index(max(self.counts)))

    @property
    def ink(self) -> int:
        """That of most of its leaves."""
        return int(self.inks.argmax())


class Branch(NamedTuple):
    """The branch above a node that is drawn."""

    #: The distance from the root to its lower end.
    depth: float
    support: str
    is_weak: bool


class Side(NamedTuple):
    """One tree as it is drawn."""

    name: str
    #: In preorder, from the top down. The leaves of this tree are the rows.
    parents: array[int]
    branches: list[Branch]
    rows: list[Row]
    #: For each position, its row.
    row_of: Integers


class Bundle(NamedTuple):
    """The links of one ink and status between some rows on the left and some on the right."""

    left: range
    right: range
    size: int
    status: Status
    ink: int


class Tanglegram(NamedTuple):
    """The first two trees of a comparison, ready to be laid out."""

    arrangement: Arrangement
    left: Side
    right: Side
    links: list[Bundle]

    @property
    def subject(self) -> Subject:
        return self.arrangement.subject

    @property
    def rows(self) -> list[Row]:
        return self.left.rows + self.right.rows


def tanglegram(arrangement: Arrangement, most_rows: int) -> Tanglegram:
    """Fold the two trees, to at most `most_rows` each."""
    left, right = (
        _side(arrangement, index, folds)
        for index, folds in enumerate(overview(arrangement, most_rows))
    )
    return Tanglegram(arrangement, left, right, _bundles(arrangement, left, right))


def _side(arrangement: Arrangement, index: int, folds: Folds) -> Side:
    subject, (tree, _, inks, focus) = arrangement.subject, arrangement.trees[index]
    snapshot, depths = subject.comparison.snapshots[index], tree.above(tree.nodes["length"])
    reaches, rows, tips = depths[tree.is_leaf], [], []
    for start, stop in pairwise(folds.cuts):
        tips.append(tip := folds.tip(start, stop))
        leaves, clade = tree.leaves[start:stop], int(tree.nodes["clade"][tip])
        is_clade = bool(tree.sizes[tip] == stop - start)
        counts = np.bincount(inks[start:stop], minlength=FIRST_HUE + len(arrangement.hues))
        row = Row(
            snapshot.labels[leaves["label"][np.argmax(inks[start:stop] == counts.argmax())]],
            tuple(np.bincount(leaves["status"], minlength=len(Status)).tolist()),
            counts,
            is_clade,
            float(reaches[start:stop].max()),
            snapshot.clade_name(clade) if is_clade and stop - start > 1 and clade >= 0 else "",
            bool(2 * focus[start:stop].sum() > stop - start),
        )
        rows.append(row)
    parents = array("i", tree.parents.astype("i").tobytes())
    cut = nodes.cut(parents, array("d", tree.nodes["length"].tobytes()), tips)
    runs = {tip for tip, row in zip(tips, rows, strict=True) if not row.is_clade}
    branches = []
    for node in cut.origins:
        own = int(tree.nodes["branch"][node])
        if node in runs or not node or own < 0:
            branches.append(Branch(depths[max(tree.parents[node], 0)], "", False))
        else:
            support = snapshot.supports[own] if subject.supports and tree.sizes[node] > 1 else ""
            branches.append(
                Branch(depths[node], support, bool(snapshot.weak and snapshot.weak[own]))
            )
    return Side(
        subject.names[index], cut.parents, branches, rows, folds.rows_of(np.arange(len(inks)))
    )


def _bundles(arrangement: Arrangement, left: Side, right: Side) -> list[Bundle]:
    """Return the bundles from back to front: the minor ones, the agreement, and the hues."""
    subject = arrangement.subject
    # Where labels or colours do not tell which leaves go together, each link is its own line.
    merges = not (subject.groups or subject.focus or subject.comparison.linked)
    blocks = [_blocks(side.rows, merges) for side in (left, right)]
    firsts = [
        np.array([block.start for block in own])[side.row_of[tree.ends]]
        for own, side, tree in zip(blocks, (left, right), arrangement.trees, strict=True)
    ]
    shape = len(left.rows), len(right.rows), 2, FIRST_HUE + len(arrangement.hues)
    keys = np.ravel_multi_index(
        (*firsts, (~arrangement.agreed).astype(int), arrangement.inks), shape
    )
    distinct, sizes = np.unique(keys, return_counts=True)
    columns = (column.tolist() for column in (*np.unravel_index(distinct, shape), sizes))
    bundles = [
        Bundle(blocks[0][one], blocks[1][other], size, Status(status), ink)
        for one, other, status, ink, size in zip(*columns, strict=True)
    ]
    bundles.sort(key=lambda bundle: -bundle.size)
    of_folds = [
        b for b in bundles if min(left.rows[b.left.start].size, right.rows[b.right.start].size) > 1
    ]
    hidden = set([bundle for bundle in of_folds if bundle.ink == Status.DROPPED][_MINOR_BUNDLES:])
    totals = np.bincount(arrangement.inks)
    hidden |= {
        b for b in of_folds if merges and b.ink >= FIRST_HUE and b.size < _THIN * totals[b.ink]
    }
    hidden -= {next(b for b in bundles if b.ink == ink) for ink in {b.ink for b in hidden}}
    layers: dict[int, int] = {Status.DROPPED: 0, Status.AGREED: 1}
    return sorted((b for b in bundles if b not in hidden), key=lambda b: layers.get(b.ink, 2))


def _blocks(rows: list[Row], merges: bool) -> list[range]:
    """Return for each row the neighbouring rows that share its ribbons: those of one move."""
    hues = [
        row.ink if merges and row.ink >= FIRST_HUE and not row.counts[0] else -1 for row in rows
    ]
    starts = [n for n, hue in enumerate(hues) if not n or hue < 0 or hue != hues[n - 1]]
    return [range(a, b) for a, b in pairwise([*starts, len(rows)]) for _ in range(a, b)]
