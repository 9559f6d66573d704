# cython: infer_types=True, cdivision=True
"""Solving a piece with hard polytomies."""

import cython
from cython import address, pointer
from cython.cimports.mast_plugin.core.base.workspace import (
    Agreement,
    Workspace,
    better,
    join,
    nothing,
)
from cython.cimports.mast_plugin.core.clusters import Piece
from cython.cimports.mast_plugin.core.many.redundancy import merge_topologies
from cython.cimports.mast_plugin.core.many.routes import improve_many_trees
from cython.cimports.mast_plugin.core.rooted.reductions import zero_zero
from cython.cimports.mast_plugin.core.unrooted.search import improve_unrooted


def improve_hard(
    work: pointer[Workspace], piece: pointer[Piece], rooted: cython.bint, best: pointer[Agreement]
) -> cython.int:
    """Replace `best` with the MAST of the piece, if that is heavier."""
    mark, found, distinct = work.top, nothing(), piece[0]
    piece = address(distinct)
    if piece.count > 2 and work.shortcuts:
        merge_topologies(work, piece)
    if piece.count == 1:
        for label in range(piece.size):
            found = join(work, found, piece.leaves[label])
        best[0] = better(best[0], found)
    elif piece.count > 2:
        improve_many_trees(work, piece, rooted, best)
    elif rooted:
        # The first tree is T_2, so that the labels of each of its side trees are consecutive.
        zero_zero(work, piece.trees + 1, piece.trees, piece.leaves, address(found))
        best[0] = better(best[0], found)
    else:
        improve_unrooted(work, piece.trees, piece.leaves, best)
    work.top = mark
    return 0
