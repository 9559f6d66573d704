"""The first two trees of a comparison, rooted alike, rotated and coloured, but not yet folded.

From here on a leaf is known by its *position* from the top. An *ink* is a `Status`, or after those
one of the hues, which stand for the largest moves or the user's groups.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mast_plugin.draw.subject import Subject
from mast_plugin.draw.tanglegram.reroot import rooted_like
from mast_plugin.draw.tanglegram.topology import Integers, Topology
from mast_plugin.draw.tanglegram.untangle import untangled
from mast_plugin.model import palette
from mast_plugin.model.comparison import Status
from mast_plugin.model.moves import Moves

FIRST_HUE = len(Status)
#: The last hues are too like the agreement's blue to stand for moves.
MOVES_COLOURED = 6


class Arranged(NamedTuple):
    """One tree."""

    tree: Topology
    #: For each link, the position of its leaf.
    ends: Integers
    #: For each position, its ink, and whether it is in the focus.
    inks: Integers
    focus: NDArray[np.bool_]


class Arrangement(NamedTuple):
    subject: Subject
    trees: tuple[Arranged, Arranged]
    #: For each link: whether it is kept, its move from 1 or else 0, and its ink.
    agreed: NDArray[np.bool_]
    move_of: Integers
    inks: Integers
    #: What each hue stands for: a move's number, or a group.
    hues: Sequence[int | str]


def arrange(subject: Subject) -> Arrangement:
    comparison, move_of = subject.comparison, _move_of_each_link(subject.moves)
    first, second = Topology.of(comparison, 0), Topology.of(comparison, 1)
    if not comparison.rooted:
        second = rooted_like(first, second, comparison)
    agreed = np.frombuffer(comparison.agreed, bool)
    hues, inks, leaf_inks = _by_group(subject) if subject.groups else _by_move(subject, move_of)
    trees = []
    for index, tree in enumerate(untangled(first, second, comparison, move_of)):
        order = tree.leaves["label"]
        focus = np.isin(order, subject.focus[index] if subject.focus else [])
        ends = tree.starts[tree.nodes_of(comparison.ends[index])]
        own = leaf_inks[index][order]
        trees.append(Arranged(tree, ends, np.where(own, own, tree.leaves["status"]), focus))
    inks = np.where(inks, inks, np.where(agreed, Status.AGREED, Status.DROPPED))
    return Arrangement(subject, (trees[0], trees[1]), agreed, move_of, inks, hues)


def _move_of_each_link(moves: Moves) -> Integers:
    move_of = np.zeros(len(moves.comparison.agreed), np.int64)
    move_of[np.asarray(moves.all_links)] = np.repeat(
        np.arange(len(moves)) + 1, np.diff(moves.starts)
    )
    return move_of


def _by_move(subject: Subject, move_of: Integers) -> tuple[list[int], Integers, list[Integers]]:
    """Return what the hues stand for, and the hue or 0 of each link, and of each input's leaves."""
    comparison, numbers = subject.comparison, np.arange(1, len(subject.moves) + 1)
    if subject.focus:
        numbers = np.setdiff1d(move_of[np.isin(comparison.ends[0], subject.focus[0])], [0])
    numbers, of_move = numbers[:MOVES_COLOURED], np.zeros(len(subject.moves) + 1, np.int64)
    of_move[numbers] = FIRST_HUE + np.arange(len(numbers))
    of_leaves = []
    for index in 0, 1:
        own = np.zeros(len(comparison.snapshots[index].leaves), np.int64)
        np.maximum.at(own, np.asarray(comparison.ends[index]), of_move[move_of])
        of_leaves.append(own * np.frombuffer(comparison.having(index, Status.DROPPED), bool))
    return numbers.tolist(), of_move[move_of], of_leaves


def _by_group(subject: Subject) -> tuple[list[str], Integers, list[Integers]]:
    groups = subject.groups or ()
    counts = Counter(filter(None, chain(*groups)))
    names = sorted(name for name, _ in counts.most_common(len(palette.HUES)))
    ink = {name: FIRST_HUE + number for number, name in enumerate(names)}
    of_leaves = [np.array([ink.get(name, 0) for name in own], np.int64) for own in groups]
    left, right = (
        own[np.asarray(ends)] for own, ends in zip(of_leaves, subject.comparison.ends, strict=False)
    )
    return names, np.where(left, left, right), of_leaves
