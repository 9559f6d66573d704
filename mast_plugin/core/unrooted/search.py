# cython: infer_types=True, cdivision=True
"""The unrooted MAST of two trees.

It is the best rooted MAST of one tree, rooted anywhere, against all rootings of the other. That
search costs the total depth of the fixed tree's leaves, so the fixed tree is the one with less of
it, rooted at its centroid. One run of the rooted algorithm then gives the leaves.

Deep trees that nearly agree have a shortcut. An answer has some leaf, and is a rooted MAST when
both trees are rooted there. Once the leaves not yet tried weigh no more than the best answer so
far, no other can be better.
"""

import cython
from cython import address, cast, pointer, sizeof
from cython.cimports.mast_plugin.core.base.homeomorphic import (
    Homeomorphic,
    leaves_below,
    new_trees,
    reroot,
    rooted_at_leaf,
)
from cython.cimports.mast_plugin.core.base.workspace import (
    Agreement,
    Workspace,
    better,
    nothing,
    take,
    total_weight,
)
from cython.cimports.mast_plugin.core.rooted.reductions import zero_zero
from cython.cimports.mast_plugin.core.unrooted.sweep import Rooting, best_rooting

# One rooted run takes about as long as the search takes for this much depth at every leaf.
_DEPTH_PER_RUN = cython.declare(cython.int, 64)
# The first leaves tried may be misplaced ones, so their poor answers are no reason to give up.
_FIRST_TRIES = cython.declare(cython.int, 3)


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
    runs = _total_depth(fixed) // fixed.leaves // _DEPTH_PER_RUN
    if work.shortcuts and runs > 2 * _FIRST_TRIES and _try_leaves(work, trees, leaves, runs, best):
        return 0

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
def _try_leaves(
    work: pointer[Workspace],
    trees: pointer[Homeomorphic],
    leaves: pointer[Agreement],
    runs: cython.longlong,
    best: pointer[Agreement],
) -> cython.bint:
    """Improve `best` by rooting at up to `runs` leaves, and tell whether it is proved the best."""
    untried = total_weight(leaves, trees.leaves)
    mean = untried // trees.leaves
    for run in range(runs):
        mark, found = work.top, nothing()
        label = cast(cython.int, run * trees.leaves // runs)
        pair = rooted_at_leaf(work, trees, 2, label)
        zero_zero(work, pair + 1, pair, leaves, address(found))
        best[0] = better(best[0], found)
        work.top = mark
        untried -= leaves[label].weight
        if untried <= best.weight:
            return True
        if run + 1 >= _FIRST_TRIES and untried - best.weight > (runs - run) * mean:
            break
    return False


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
