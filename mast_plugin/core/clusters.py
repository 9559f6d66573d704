# cython: infer_types=True, cdivision=True
"""The shortcut for similar trees: cutting them at the clusters that they all have.

An agreement subtree that has leaves both in and out of such a cluster may have any agreement
subtree of the cluster inside. So the cluster can be solved alone and become one weighted leaf.
"""

import cython
from cython import NULL, address, pointer
from cython.cimports.mast_plugin.core.clusters import Piece
from cython.cimports.mast_plugin.core.homeomorphic import (
    Homeomorphic,
    add_leaf,
    assemble,
    leaves_below,
    new_trees,
    reserve,
)
from cython.cimports.mast_plugin.core.workspace import Workspace, take, take_filled, take_ints

# Where the first tree's clusters lie among the leaves of one tree.
Layout = cython.struct(
    tree=pointer[Homeomorphic],
    start=cython.p_int,  # for each node of the first tree, its leftmost leaf here
    member_at=cython.p_int,  # for each leaf here, the largest finished cluster that it starts
)
Cutting = cython.struct(
    count=cython.int,
    layouts=pointer[Layout],
    shared=cython.p_int,  # for each node of the first tree
    label=cython.p_int,  # for each member, in its piece
)


def cut_at_shared_clusters(
    work: pointer[Workspace],
    trees: pointer[Homeomorphic],
    count: cython.int,
    pieces: pointer[Piece],
) -> cython.int:
    """Fill `pieces`, each after those within it, and return how many there are."""
    cutting = cython.declare(Cutting)
    cutting.count = count
    cutting.layouts = cython.cast(pointer[Layout], take(work, count, cython.sizeof(Layout)))
    cutting.shared = take_filled(work, trees.nodes, work.shortcuts)
    cutting.shared[trees.nodes - 1] = True
    cutting.label = take_ints(work, trees.nodes)
    for index in range(count):
        cutting.layouts[index].tree = trees + index
        _lay_out(work, trees, cutting.layouts + index, cutting.shared)
    found: cython.int = 0
    for node in range(trees.leaves, trees.nodes):
        if cutting.shared[node]:
            _cut_piece(work, address(cutting), node, pieces + found)
            found += 1
    return found


@cython.cfunc
@cython.nogil
def _lay_out(
    work: pointer[Workspace],
    first: pointer[Homeomorphic],
    layout: pointer[Layout],
    shared: cython.p_int,
) -> cython.int:
    """Complete `layout`, and clear `shared` for the clusters that its tree lacks."""
    tree = layout.tree
    start = layout.start = take_filled(work, first.nodes, tree.leaves)
    layout.member_at = take_ints(work, tree.leaves)
    mark = work.top
    stop, leaf_of = take_filled(work, first.nodes, 0), take_ints(work, work.taxa)
    for leaf in range(tree.leaves):
        leaf_of[tree.label[leaf]] = leaf
    for leaf in range(first.leaves):
        start[leaf] = leaf_of[first.label[leaf]]
        stop[leaf] = start[leaf] + 1
        layout.member_at[start[leaf]] = leaf
    largest_from = take_ints(work, tree.leaves)
    for node in range(tree.nodes):
        largest_from[tree.node[node].start] = node
    for node in range(first.nodes - 1):
        parent = first.node[node].parent
        start[parent], stop[parent] = min(start[parent], start[node]), max(stop[parent], stop[node])
        if node >= first.leaves and shared[node]:
            together: cython.bint = stop[node] - start[node] == leaves_below(first, node)
            shared[node] = together and _is_cluster(tree, largest_from, start[node], stop[node])
    work.top = mark
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _is_cluster(
    tree: pointer[Homeomorphic], largest_from: cython.p_int, start: cython.int, stop: cython.int
) -> cython.bint:
    """Tell whether the leaves `range(start, stop)` are those below some node.

    Unless that node is a first child, it is the largest to start there. If it is, then its next
    sibling is the largest to start at `stop`.
    """
    node = largest_from[start]
    if tree.node[node].stop != stop and stop < tree.leaves:
        node = tree.node[largest_from[stop]].previous
    return tree.node[node].start == start and tree.node[node].stop == stop


@cython.cfunc
@cython.nogil
def _cut_piece(
    work: pointer[Workspace], cutting: pointer[Cutting], top: cython.int, piece: pointer[Piece]
) -> cython.int:
    first, member_at = cutting.layouts.tree, cutting.layouts.member_at
    piece.top, piece.size = top, 0
    leaf = first.node[top].start
    while leaf < first.node[top].stop:
        cutting.label[member_at[leaf]] = piece.size
        piece.size += 1
        leaf = first.node[member_at[leaf]].stop
    piece.member = take_ints(work, piece.size)
    leaf = first.node[top].start
    for label in range(piece.size):
        piece.member[label] = member_at[leaf]
        leaf = first.node[member_at[leaf]].stop

    piece.trees = NULL
    if piece.size > 2 or not work.shortcuts:
        _cut_trees(work, cutting, piece)
    for index in range(cutting.count):
        cutting.layouts[index].member_at[cutting.layouts[index].start[top]] = top
    return 0


@cython.cfunc
@cython.nogil
def _cut_trees(
    work: pointer[Workspace], cutting: pointer[Cutting], piece: pointer[Piece]
) -> cython.int:
    mark = work.top
    trees = new_trees(work, cutting.count)
    stars: cython.bint = work.shortcuts
    for index in range(cutting.count):
        layout, tree = cutting.layouts + index, trees + index
        reserve(work, tree, piece.size)
        leaf = layout.start[piece.top]
        while tree.leaves < piece.size:
            member = layout.member_at[leaf]
            add_leaf(tree, cutting.label[member], leaf, layout.tree.fork[leaf])
            leaf += leaves_below(cutting.layouts.tree, member)
        assemble(tree)
        stars = stars and tree.nodes == tree.leaves + 1
    if stars:
        work.top = mark
    else:
        piece.trees = trees
    return 0
