# cython: infer_types=True, cdivision=True
"""What a piece says twice: trees with one topology, and *twins*, which have the same parents."""

import cython
from cython import cast, pointer, sizeof
from cython.cimports.libc.string import memcmp
from cython.cimports.mast_plugin.core.base.homeomorphic import Homeomorphic, leaves_below, new_trees
from cython.cimports.mast_plugin.core.base.workspace import (
    Workspace,
    join,
    take,
    take_filled,
    take_ints,
)
from cython.cimports.mast_plugin.core.clusters import Piece, keep_leaves


def merge_topologies(work: pointer[Workspace], piece: pointer[Piece]) -> cython.int:
    """Give `piece` a new list of trees, with each topology once."""
    trees, length = new_trees(work, piece.count), piece.size * sizeof(cython.ulonglong)
    mark, slots = work.top, 2 * piece.count + 1
    forms = cast(cython.p_ulonglong, take(work, piece.count, length))
    table = take_filled(work, slots, -1)
    count: cython.int = 0
    for index in range(piece.count):
        form = forms + cast(cython.size_t, count) * piece.size
        _describe(work, piece.trees + index, form)
        code: cython.ulonglong = 0
        for label in range(piece.size):
            code = code * 1_000_003 + form[label]
        slot = code % slots
        while table[slot] >= 0 and memcmp(
            form, forms + cast(cython.size_t, table[slot]) * piece.size, length
        ):
            slot = (slot + 1) % slots
        if table[slot] < 0:
            table[slot], trees[count], count = count, piece.trees[index], count + 1
    piece.trees, piece.count, work.top = trees, count, mark
    return 0


@cython.cfunc
@cython.nogil
def _describe(
    work: pointer[Workspace], tree: pointer[Homeomorphic], form: cython.p_ulonglong
) -> cython.int:
    """Give each label the lowest node at which it is not the least, by its least label and size."""
    mark, least = work.top, take_filled(work, tree.nodes, tree.leaves)
    for node in range(tree.nodes - 1):
        if node < tree.leaves:
            least[node] = tree.label[node]
        least[tree.node[node].parent] = min(least[tree.node[node].parent], least[node])
    form[0] = 0
    for node in range(tree.nodes - 1):
        parent = tree.node[node].parent
        if least[node] != least[parent]:
            form[least[node]] = cast(cython.ulonglong, least[parent]) << 32 | leaves_below(
                tree, parent
            )
    work.top = mark
    return 0


def find_twins(work: pointer[Workspace], piece: pointer[Piece]) -> cython.p_int:
    """Name each label's set of twins by one of them."""
    eldest = take_filled(work, piece.size, 0)
    for index in range(piece.count):
        mark, tree = work.top, piece.trees + index
        seen_at, heir = take_filled(work, tree.leaves, -1), take_ints(work, tree.leaves)
        for node in range(tree.leaves, tree.nodes):
            child = tree.node[node].last_child
            while child >= 0:
                if child < tree.leaves:
                    label = tree.label[child]
                    if seen_at[eldest[label]] != node:
                        seen_at[eldest[label]], heir[eldest[label]] = node, label
                    eldest[label] = heir[eldest[label]]
                child = tree.node[child].previous
        work.top = mark
    return eldest


def pair_twins(
    work: pointer[Workspace], piece: pointer[Piece], paired: pointer[Piece]
) -> cython.int:
    """Make two leaves of each set of twins: the heaviest, and after it one for all the rest.

    With hard polytomies, two twins make their parent a node of the agreement, which one does not.
    Beside two, any others can be kept.
    """
    eldest = find_twins(work, piece)
    heaviest, second = take_filled(work, piece.size, -1), take_filled(work, piece.size, -1)
    for label in range(piece.size):
        rival = heaviest[eldest[label]]
        if rival < 0 or piece.leaves[label].weight > piece.leaves[rival].weight:
            heaviest[eldest[label]], second[eldest[label]] = label, rival
        else:
            second[eldest[label]] = label
    new_label = take_filled(work, piece.size, -1)
    size: cython.int = 0
    for twins in range(piece.size):
        if heaviest[twins] >= 0:
            new_label[heaviest[twins]], size = size, size + 1
        if second[twins] >= 0:
            new_label[second[twins]], size = size, size + 1
    keep_leaves(work, piece, new_label, size, paired)
    for label in range(piece.size):
        if new_label[label] < 0:
            rest = paired.leaves + new_label[second[eldest[label]]]
            rest[0] = join(work, rest[0], piece.leaves[label])
    return 0
