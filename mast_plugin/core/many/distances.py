# cython: infer_types=True, cdivision=True
"""Path lengths in many trees, laid out so that a question about all the trees is one vector."""

import cython
from cython import cast, pointer, sizeof
from cython.cimports.mast_plugin.core.base.homeomorphic import Homeomorphic
from cython.cimports.mast_plugin.core.base.workspace import Workspace, take, take_ints, tick
from cython.cimports.mast_plugin.core.many.distances import Distances, between


def measure(
    work: pointer[Workspace],
    trees: pointer[Homeomorphic],
    count: cython.int,
    distances: pointer[Distances],
) -> cython.int:
    """Fill `distances` for trees with the labels `range(trees.leaves)`."""
    leaves = trees.leaves
    entries = cast(cython.Py_ssize_t, leaves + 1) * (leaves + 1) * count
    table = cast(cython.p_short, take(work, entries, sizeof(cython.short)))
    depths, leaf_of = take_ints(work, 2 * leaves * count), take_ints(work, leaves * count)
    distances[0] = Distances(leaves + 1, count, table, leaf_of)
    for index in range(count):
        tree, depth = trees + index, depths + 2 * leaves * index
        depth[tree.nodes - 1] = 0
        for node in range(tree.nodes - 2, -1, -1):
            depth[node] = depth[tree.node[node].parent] + 1
        for leaf in range(leaves):
            leaf_of[tree.label[leaf] * count + index] = leaf
            between(distances, 0, tree.label[leaf] + 1)[index] = depth[leaf]
    # A row at a time, so that the row stays in the cache while each tree writes across it.
    for label in range(leaves):
        tick(work, leaves * count)
        for index in range(count):
            row = between(distances, label + 1, 1) + index
            leaf = leaf_of[label * count + index]
            _measure_from(trees + index, depths + 2 * leaves * index, leaf, row, count)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _measure_from(
    tree: pointer[Homeomorphic],
    depth: cython.p_int,
    leaf: cython.int,
    row: cython.p_short,
    stride: cython.int,
) -> cython.void:
    ancestor = leaf
    for other in range(leaf, tree.leaves):
        if other > leaf:
            ancestor = max(ancestor, tree.fork[other])
        row[tree.label[other] * stride] = depth[leaf] + depth[other] - 2 * depth[ancestor]
    ancestor = leaf
    for other in range(leaf - 1, -1, -1):
        ancestor = max(ancestor, tree.fork[other + 1])
        row[tree.label[other] * stride] = depth[leaf] + depth[other] - 2 * depth[ancestor]
