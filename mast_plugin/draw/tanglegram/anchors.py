"""Where each coloured move hangs from the agreement, among the rows that are drawn."""

from __future__ import annotations

from typing import NamedTuple

from mast_plugin.draw.tanglegram.arrangement import FIRST_HUE
from mast_plugin.draw.tanglegram.sides import Row, Side, Tanglegram
from mast_plugin.model.comparison import Status
from mast_plugin.model.nodes import leaves_of
from mast_plugin.model.places import stops


class Anchor(NamedTuple):
    """One move in one tree."""

    #: The row that has the most of it.
    row: Row
    #: The lowest node at or above it that leads to the agreement, and is not on a weak branch.
    node: int
    #: The rows below that node that have agreeing leaves.
    beside: list[Row]
    #: Whether it hangs among those rows, and not beside them all.
    is_within: bool


def anchors(tangle: Tanglegram, side: Side) -> dict[int, Anchor]:
    """Return by ink the anchor of each move."""
    tips, stop, found = leaves_of(side.parents), stops(side.parents), {}
    agreeing = [
        (tip, row) for tip, row in zip(tips, side.rows, strict=True) if row.counts[Status.AGREED]
    ]
    for ink in range(
        FIRST_HUE, FIRST_HUE + len(tangle.arrangement.hues) * (not tangle.subject.groups)
    ):
        row, node = max(zip(side.rows, tips, strict=True), key=lambda pair: pair[0].inks[ink])
        while row.inks[ink] and node >= 0:
            below = [(tip, own) for tip, own in agreeing if node <= tip < stop[node]]
            if below and not side.branches[node].is_weak:
                first, last = below[0][0], below[-1][0]
                is_beside = any(first < stop[n] > last for n in range(node + 1, first + 1))
                found[ink] = Anchor(row, node, [own for _, own in below], not is_beside)
                break
            node = side.parents[node]
    return found
