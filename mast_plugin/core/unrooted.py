# cython: infer_types=True, cdivision=True
"""The unrooted MAST of two trees.

It is the best rooted MAST of one tree, rooted anywhere, against all rootings of the other. That
search costs the total depth of the fixed tree's leaves, so the fixed tree is the one with less of
it, rooted at its centroid. One run of the rooted algorithm then gives the leaves.
"""

import cython
from cython import address, cast, pointer, sizeof
from cython.cimports.mast_plugin.core.homeomorphic import (
    Homeomorphic,
    leaves_below,
    new_trees,
    reroot,
)
from cython.cimports.mast_plugin.core.rooted import zero_zero
from cython.cimports.mast_plugin.core.rootings import Rooting, best_rooting
from cython.cimports.mast_plugin.core.workspace import Agreement, Workspace, take


def improve_unrooted(
    work: pointer[Workspace],
    trees: pointer[Homeomorphic],
    leaves: pointer[Agreement],
    best: pointer[Agreement],
) -> cython.int:
    """Replace `best` with the unrooted MAST of two trees, if that is heavier."""
    centred = new_trees(work, 2)
    for index in range(2):
        reroot(work, trees + index, _centroid(trees + index), False, centred + index)
    fixed, turning = centred, centred + 1
    if _total_depth(turning) < _total_depth(fixed):
        fixed, turning = turning, fixed

    weights = cast(cython.p_longlong, take(work, trees.leaves, sizeof(cython.longlong)))
    for label in range(trees.leaves):
        weights[label] = leaves[label].weight
    rooting = cython.declare(Rooting)
    best_rooting(work, turning, fixed, weights, address(rooting))
    if rooting.weight > best.weight:
        turned = new_trees(work, 1)
        reroot(work, turning, rooting.node, rooting.above, turned)
        zero_zero(work, turned, fixed, leaves, best)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _centroid(tree: pointer[Homeomorphic]) -> cython.int:
    """Return the lowest inner node that has more than half of the leaves."""
    node = tree.leaves
    while 2 * leaves_below(tree, node) <= tree.leaves:
        node += 1
    return node


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _total_depth(tree: pointer[Homeomorphic]) -> cython.longlong:
    total: cython.longlong = 0
    for node in range(tree.leaves, tree.nodes):
        total += leaves_below(tree, node)
    return total
