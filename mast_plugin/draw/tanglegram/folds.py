"""A tree cut into rows. page/folds.js does the same for the reader.

A *cut* is a position at which a row starts. A row is always one clade, or neighbouring clades that
branch off along one line. To keep it so, the way to a cut may need a few others first:

    ┌── a ┐                      ┌── a     the clades before
    ┤ ┌ b │ one row, to be       ┤ ┌ b ┐   the clade that has the cut,
    └─┤ c │ cut between b and c  └─┤ c ┘   which is cut next
      └ d ┘                        └ d     the clades after
"""

from __future__ import annotations

from bisect import bisect_right
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from mast_plugin.draw.tanglegram.topology import Integers, Reals, Topology


class Folds:
    """The cuts of one tree, which starts as one row."""

    def __init__(self, tree: Topology) -> None:
        self._parents = tree.parents
        self._starts, self._stops = tree.starts, tree.starts + tree.sizes
        #: For each position, the first node that starts there, and the parent of that: the fork.
        self._heads = np.searchsorted(tree.starts, np.arange(tree.sizes[0] + 1))
        self._forks = tree.parents[self._heads[:-1]]
        self.cuts = [0, int(tree.sizes[0])]

    def __len__(self) -> int:
        return len(self.cuts) - 1

    def rows_of(self, positions: Integers) -> Integers:
        return np.repeat(np.arange(len(self)), np.diff(self.cuts))[positions]

    def tip(self, start: int, stop: int) -> int:
        """Return the clade of a row that hangs nearest to the root."""
        nodes = np.arange(self._heads[start], self._heads[stop])
        nodes = nodes[self._stops[nodes] <= stop]
        return int(nodes[np.argmin(self._parents[nodes])])

    def unfold(self, start: int, stop: int) -> None:
        """Give each leaf of a range its own row."""
        self.cut_between(start, start)
        self.cut_between(stop, stop)
        self.cuts = sorted({*self.cuts, *range(start, stop)})

    def cut_between(self, low: int, high: int) -> None:
        """See that there is a cut from `low` to `high`. A new one is at their highest fork."""
        while self.cuts[bisect_right(self.cuts, high) - 1] < low:
            self._step_towards(self._highest(low, high))

    def split_heaviest(self, totals: Reals) -> bool:
        """Cut a row near its middle, given the weight before each position. Tell if one was cut."""
        rows = [(a, b) for a, b in pairwise(self.cuts) if b - a > 1 and totals[b] > totals[a]]
        if rows:
            start, stop = max(rows, key=lambda row: totals[row[1]] - totals[row[0]])
            quarters = totals[start] + (totals[stop] - totals[start]) * np.array([0.25, 0.75])
            low, high = np.searchsorted(totals, quarters).clip(start + 1, stop - 1)
            self._step_towards(self._highest(low, high))
        return bool(rows)

    def set_apart(self, positions: Integers, keys: Integers, slack: float) -> None:
        """Cut around the runs of one key that hold a fair share of it. Key 0 is no set.

        Args:
            positions: Those that matter, in order. Other leaves may go either way.
            keys: One for each of those.
            slack: How many other leaves a run may take with it at each end, for each of its own.
        """
        edges = np.flatnonzero(np.diff(keys, prepend=-1, append=-1))
        owners, lengths = keys[edges[:-1]], np.diff(edges)
        is_fair: NDArray[np.bool_] = (owners > 0) & (6 * lengths > np.bincount(keys)[owners])
        around = np.concatenate(([-1], positions, [self.cuts[-1]]))
        for first, length in zip(edges[:-1][is_fair], lengths[is_fair], strict=True):
            before, start, last, after = around[
                [first, first + 1, first + length, first + length + 1]
            ]
            spare = int(slack * length)
            self.cut_between(max(before + 1, start - spare), start)
            self.cut_between(last + 1, min(after, last + 1 + spare))

    def _step_towards(self, cut: int) -> None:
        row = bisect_right(self.cuts, cut)
        start, stop, fork = self.cuts[row - 1], self.cuts[row], self._forks[cut]
        new = {cut}
        if self._is_within(fork, start, stop) and self._size(fork) < stop - start:
            stops = self._stops[self._heads[start] : fork + 1]
            top = self._heads[start] + np.argmax((cut < stops) & (stops <= stop))
            node = top if self._size(top) < stop - start else fork
            new = {int(self._starts[node]), int(self._stops[node])}
        self.cuts = sorted(new.union(self.cuts))

    def _highest(self, low: int, high: int) -> int:
        """Return the position, `high` included, whose fork is highest; of several, the middle."""
        forks = self._forks[low : high + 1]
        found = np.flatnonzero(forks == forks.min())
        return int(low + found[len(found) // 2])

    def _is_within(self, node: int, start: int, stop: int) -> bool:
        return bool(start <= self._starts[node] and self._stops[node] <= stop)

    def _size(self, node: int) -> int:
        return int(self._stops[node] - self._starts[node])
