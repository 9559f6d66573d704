# cython: infer_types=True, cdivision=True
"""The shortcut for a short binary tube Q: its grid against T_1, a column at a time.

Q has a bounded length, so the grid is within a constant of the size of T_1. The column of y_j
differs from the one before only at nodes with leaves of its side tree v below them, so each
column is a walk up the edges of T_1||v, applying the basic recurrence on the way.
"""

import cython
from cython import cast, pointer, sizeof
from cython.cimports.mast_plugin.core.base.homeomorphic import Homeomorphic, Node, is_choice
from cython.cimports.mast_plugin.core.base.workspace import (
    Agreement,
    Workspace,
    better,
    better_join,
    nothing,
    take,
    tick,
)
from cython.cimports.mast_plugin.core.rooted.tube_system import RootPath

_LONGEST_TUBE = cython.declare(cython.int, 64)

# Where the walk up from one node of T_1||v has got to, and the RR of that node with y_{j+1}.
Walk = cython.struct(node=cython.int, below=Agreement)
Column = cython.struct(
    tree=pointer[Homeomorphic],  # T_1
    ra=pointer[Agreement],  # on T_1: RR with y_j where a walk has passed, else with y_{j+1}
    side_node=pointer[Node],  # of T_1||v
    side_ra=pointer[Agreement],
    walks=pointer[Walk],
    has_choices=cython.bint,
)


def suits_grid(path: pointer[RootPath]) -> cython.bint:
    return path.tube.sides == path.tube.length <= _LONGEST_TUBE


def fill_grid(
    work: pointer[Workspace],
    tree: pointer[Homeomorphic],
    path: pointer[RootPath],
    ra: pointer[Agreement],
) -> cython.int:
    """Solve Zero-One from the bottom of Q upwards. `ra` starts empty."""
    walks = cast(pointer[Walk], take(work, tree.nodes, sizeof(Walk)))
    for side in range(path.tube.sides - 1, -1, -1):
        tick(work, tree.nodes)
        restricted = path.restricted + side
        column = Column(tree, ra, restricted.node, path.ra[side], walks, tree.owner != cython.NULL)
        for z in range(restricted.nodes):
            walk = Walk(restricted.node[z].origin, ra[restricted.node[z].origin])
            if z < restricted.leaves:
                ra[walk.node] = column.side_ra[z]
            else:
                ra[walk.node] = _meet(work, column, z)
            walks[z] = _climb(work, column, z, walk)
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _meet(work: pointer[Workspace], column: Column, z: cython.int) -> Agreement:
    """Return the new value of the node of T_1 where the walks from the children of `z` meet."""
    x = column.side_node[z].origin
    best = better(column.ra[x], column.side_ra[z])
    if column.has_choices and is_choice(column.tree, x):
        return best
    # The best that the children so far can do against v and against y_{j+1}.
    walker = column.side_node[z].last_child
    walk = column.walks[walker]
    earlier_side, earlier_below = column.side_ra[walker], walk.below
    best = better(best, column.ra[walk.node])
    walker = column.side_node[walker].previous
    child = _next_sibling(column.tree.node, x, walk.node)
    while True:
        side, below = nothing(), column.ra[child]
        if walker >= 0 and column.walks[walker].node == child:
            best = better(best, below)
            side, below = column.side_ra[walker], column.walks[walker].below
            walker = column.side_node[walker].previous
        best = better_join(work, best, earlier_side, below)
        best = better_join(work, best, earlier_below, side)
        child = _next_sibling(column.tree.node, x, child)
        if child == walk.node:
            return best
        earlier_side, earlier_below = better(earlier_side, side), better(earlier_below, below)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _climb(work: pointer[Workspace], column: Column, z: cython.int, walk: Walk) -> Walk:
    """Walk up to just below the parent of `z`. On the way, only one child has leaves of v."""
    node, ra, parent = column.tree.node, column.ra, column.side_node[z].parent
    end = column.side_node[parent].origin if parent >= 0 else -1
    side = column.side_ra[z]
    x = node[walk.node].parent
    while column.has_choices and x != end and is_choice(column.tree, x):
        walk = Walk(x, ra[x])
        ra[x], x = better(ra[x], side), node[x].parent
    while x != end:
        below = ra[x]
        best = better(below, ra[walk.node])
        child = _next_sibling(node, x, walk.node)
        while child != walk.node:
            best = better_join(work, best, side, ra[child])
            child = _next_sibling(node, x, child)
        ra[x] = best
        walk = Walk(x, below)
        x = node[x].parent
    return walk


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _next_sibling(node: pointer[Node], parent: cython.int, child: cython.int) -> cython.int:
    """Go round the children from right to left, and then from the right again."""
    # In arithmetic, since a branch here would be mispredicted half the time.
    previous = node[child].previous
    return previous + (node[parent].last_child + 1) * (previous < 0)
