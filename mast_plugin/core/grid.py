# cython: infer_types=True, cdivision=True
"""The shortcut for a short binary tube Q: its whole grid against T_1, by `fact_recur`.

Q has a bounded length, so the grid is within a constant of the size of T_1.
"""

import cython
from cython import cast, pointer, sizeof
from cython.cimports.mast_plugin.core.homeomorphic import Homeomorphic
from cython.cimports.mast_plugin.core.many_one import RootPath
from cython.cimports.mast_plugin.core.workspace import (
    Agreement,
    Workspace,
    better,
    better_join,
    nothing,
    take_zeroed,
    tick,
)

_LONGEST_TUBE = cython.declare(cython.int, 32)

# RR of one node x with the two children of y_j.
Cell = cython.struct(side=Agreement, below=Agreement)


def suits_grid(path: pointer[RootPath]) -> cython.bint:
    return path.tube.sides == path.tube.length <= _LONGEST_TUBE


def fill_grid(
    work: pointer[Workspace],
    tree: pointer[Homeomorphic],
    path: pointer[RootPath],
    ra: pointer[Agreement],
) -> cython.int:
    """Solve Zero-One a column at a time, from the bottom of Q. `ra` starts empty."""
    cells = cast(pointer[Cell], take_zeroed(work, tree.nodes, sizeof(Cell)))
    for side in range(path.tube.sides - 1, -1, -1):
        tick(work, tree.nodes)
        restricted = path.restricted + side
        for node in range(restricted.nodes):
            cells[restricted.node[node].origin].side = path.ra[side][node]
        for leaf in range(restricted.leaves):
            ra[restricted.node[leaf].origin] = path.ra[side][leaf]
        for node in range(tree.leaves, tree.nodes):
            _fill_cell(work, tree, node, cells, ra)
        cells[tree.nodes - 1].side = nothing()
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _fill_cell(
    work: pointer[Workspace],
    tree: pointer[Homeomorphic],
    node: cython.int,
    cells: pointer[Cell],
    ra: pointer[Agreement],
) -> cython.void:
    """Move `ra[node]` up to this column, and leave the children's cells ready for the next."""
    best = ra[node]
    earlier = Cell(nothing(), nothing())
    child = tree.node[node].last_child
    while child >= 0:
        cell = cells[child]
        cells[child] = Cell(nothing(), ra[child])
        best = better(best, ra[child])
        best = better_join(work, best, earlier.side, cell.below)
        best = better_join(work, best, earlier.below, cell.side)
        earlier = Cell(better(earlier.side, cell.side), better(earlier.below, cell.below))
        child = tree.node[child].previous
    cells[node].side = better(cells[node].side, earlier.side)
    ra[node] = better(best, cells[node].side)
