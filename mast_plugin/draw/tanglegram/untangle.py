"""Rotating two trees so that the agreement's links never cross, and the others little.

A rotation is a key for each node, by which siblings are sorted. One tree *follows* the other by
taking as a node's key the place, in the other tree, of one of its agreeing leaves, or the mean
place of its dropped leaves if it has none. Where no clades of agreeing leaves conflict, the
follower then keeps those of both trees together, and the leader can follow it exactly.

The links of one move count as if they ended at almost one place, which keeps them together.
Links are judged by the sum of their slants, which is between one and two times the number of
crossings (Diaconis and Graham's inequality) and far cheaper to count.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, cycle, islice, zip_longest
from typing import NamedTuple

import numpy as np

from mast_plugin.draw.tanglegram.topology import Integers, Reals, Topology
from mast_plugin.model.comparison import Comparison, Status

# The search stops at either limit. They count work, not time, so that pictures are repeatable.
_MOST_TRIALS = 1500
_MOST_NODE_VISITS = 3_000_000
#: Fewer would gain too little to be worth starting.
_FEWEST_TRIALS = 8


class _Rotor:
    """One tree, and what stays the same in all its rotations."""

    def __init__(
        self, tree: Topology, comparison: Comparison, index: int, move_of: Integers
    ) -> None:
        self.tree, self._move_of, self._move_sizes = tree, move_of, np.bincount(move_of)[move_of]
        self._ends = tree.nodes_of(comparison.ends[index])
        self._n_shared = tree.below(np.bincount(self._ends, minlength=len(tree)))
        kept = np.flatnonzero(np.frombuffer(comparison.agreed, bool))
        kept = kept[np.argsort(self._ends[kept])]
        counts = tree.below(tree.has(Status.AGREED))
        self._holders = np.flatnonzero(counts)
        first = np.searchsorted(self._ends[kept], self._holders)
        self._speakers = kept[first + counts[self._holders] // 2]

    def places(self, keys: Reals) -> Reals:
        """Return the place of each link's leaf from the top."""
        return self._starts(keys, self._n_shared)[self._ends]

    def following(self, places: Reals) -> Reals:
        """Return the keys that follow a tree whose links end at `places`."""
        means = np.bincount(self._move_of, places)[self._move_of] / self._move_sizes
        drawn_in = np.where(self._move_of, means + (places - means) / 1024, places)
        targets = self.tree.below(np.bincount(self._ends, drawn_in, len(self.tree)))
        keys = np.full(len(self.tree), np.inf)
        np.divide(targets, self._n_shared, out=keys, where=self._n_shared > 0)
        keys[self._holders] = places[self._speakers]
        return keys

    def rotated(self, keys: Reals) -> Topology:
        """Return the tree with its siblings sorted by `keys`."""
        return self.tree.reordered(np.argsort(self._starts(keys, self.tree.sizes), kind="stable"))

    def pivots(self) -> Integers:
        """Return the nodes whose rotation matters, those that move the most taxa first."""
        largest = np.zeros_like(self._n_shared)
        np.maximum.at(largest, self.tree.parents[1:], self._n_shared[1:])
        moved = (self._n_shared - largest) * ~self.tree.is_leaf
        pivots = np.flatnonzero(moved)
        return pivots[np.argsort(-moved[pivots], kind="stable")]

    def _starts(self, keys: Reals, sizes: Integers) -> Reals:
        """Add up, for each node, the `sizes` of all that is drawn above it."""
        order = np.lexsort((keys, self.tree.parents))
        before = sizes[order].cumsum() - sizes[order]
        eldest = np.diff(self.tree.parents[order], prepend=-2) != 0
        offsets = np.empty_like(sizes)
        offsets[order] = before - np.maximum.accumulate(before * eldest)
        return self.tree.above(offsets)


class _Rotation(NamedTuple):
    """Keys for both trees, under which the agreement's links do not cross."""

    keys: dict[_Rotor, Reals]
    slant: int


class _Turn(NamedTuple):
    """A change to try: reversing the children of a node, or mirroring its whole subtree."""

    leader: _Rotor
    follower: _Rotor
    node: int
    mirror: bool

    def tried_on(self, rotation: _Rotation) -> _Rotation:
        keys, tree = rotation.keys[self.leader].copy(), self.leader.tree
        subtree = slice(self.node, tree.ends[self.node])
        keys[subtree if self.mirror else tree.parents == self.node] *= -1
        return _settled(self.leader, self.follower, keys)


def untangled(
    left: Topology, right: Topology, comparison: Comparison, move_of: Integers
) -> tuple[Topology, Topology]:
    """Rotate two trees that are rooted alike, given the move of each link from 1, or 0."""
    one, other = _Rotor(left, comparison, 0, move_of), _Rotor(right, comparison, 1, move_of)
    best = _settled(one, other, -left.sizes.astype(float))
    trials = min(
        _MOST_TRIALS, _MOST_NODE_VISITS // (len(left) + len(right) + len(comparison.agreed))
    )
    in_turn = chain.from_iterable(zip_longest(_turns(one, other), _turns(other, one)))
    turns = list(islice(filter(None, in_turn), trials)) if trials >= _FEWEST_TRIALS else []
    failures = 0
    for turn in islice(cycle(turns), trials):
        if not best.slant or failures == len(turns):
            break
        trial = turn.tried_on(best)
        best, failures = (trial, 0) if trial.slant < best.slant else (best, failures + 1)
    return one.rotated(best.keys[one]), other.rotated(best.keys[other])


def _settled(leader: _Rotor, follower: _Rotor, keys: Reals) -> _Rotation:
    """Rotate `leader` by `keys`, then let each tree follow the other once."""
    follower_keys = follower.following(leader.places(keys))
    places = follower.places(follower_keys)
    keys = leader.following(places)
    slant = abs(leader.places(keys) - places).sum()
    return _Rotation({leader: keys, follower: follower_keys}, int(slant))


def _turns(leader: _Rotor, follower: _Rotor) -> Iterator[_Turn]:
    for node in leader.pivots():
        for mirror in False, True:
            yield _Turn(leader, follower, node, mirror)
