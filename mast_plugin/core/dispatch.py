# cython: infer_types=True, cdivision=True
"""Solving a whole question: cut the trees at shared clusters, and give each piece its algorithm.

Unrooted trees are first rooted at one leaf, which turns their shared splits into shared clusters.
The answer has a highest piece. It is an unrooted MAST of that piece, in which each cluster below
counts with its rooted MAST.
"""

import cython
from cython import NULL, address, pointer
from cython.cimports.mast_plugin.core.base.homeomorphic import rooted_at_leaf
from cython.cimports.mast_plugin.core.base.workspace import (
    Agreement,
    Mark,
    Workspace,
    join,
    nothing,
    total_weight,
)
from cython.cimports.mast_plugin.core.clusters import Piece, Question, cut_at_shared_clusters
from cython.cimports.mast_plugin.core.many.programme import check_size, improve_many
from cython.cimports.mast_plugin.core.rooted.reductions import zero_zero
from cython.cimports.mast_plugin.core.unrooted.search import improve_unrooted


def solve(
    work: pointer[Workspace],
    lasting: pointer[Workspace],
    question: Question,
    spent: Mark,
    best: pointer[Agreement],
) -> cython.int:
    """Set `best` to a heaviest agreement subtree.

    The pieces go in `lasting`. Once they are cut, `work` returns to the mark `spent`, so that the
    memory of the whole trees can be used again.
    """
    best[0] = nothing()
    if question.trees.leaves < 2:
        if question.trees.leaves:
            taxon = question.trees.label[0]
            best[0] = Agreement(question.weights[taxon] if question.weights else 1, taxon)
        work.top = spent
        return 0
    if not question.rules.rooted:
        label = question.trees.label[0]
        question.trees = rooted_at_leaf(work, question.trees, question.count, label)
    mark = lasting.top
    pieces = cython.declare(pointer[Piece], NULL)
    count = cut_at_shared_clusters(work, lasting, question, address(pieces))
    work.top = spent
    if question.count > 2:
        check_size(_largest(pieces, count), question.count, question.rules.rooted)

    pieces[count - 1].result = best
    for index in range(count):
        _solve_rooted(work, question.count, pieces + index)
        work.top = spent
    if not question.rules.rooted:
        for index in range(count - 1, -1, -1):
            _improve_unrooted(work, question.count, pieces + index, best)
            work.top = spent
    lasting.top = mark
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _largest(pieces: pointer[Piece], count: cython.int) -> cython.int:
    size: cython.int = 0
    for index in range(count):
        if pieces[index].trees != NULL:
            size = max(size, pieces[index].size)
    return size


@cython.cfunc
@cython.nogil
def _solve_rooted(work: pointer[Workspace], count: cython.int, piece: pointer[Piece]) -> cython.int:
    if piece.trees == NULL:
        for label in range(piece.size):
            piece.result[0] = join(work, piece.result[0], piece.leaves[label])
        return 0
    if count > 2:
        return improve_many(work, piece.trees, count, True, piece.leaves, piece.result)
    # The first tree is T_2, so that the labels of each of its side trees are consecutive.
    return zero_zero(work, piece.trees + 1, piece.trees, piece.leaves, piece.result)


@cython.cfunc
@cython.nogil
def _improve_unrooted(
    work: pointer[Workspace], count: cython.int, piece: pointer[Piece], best: pointer[Agreement]
) -> cython.int:
    # A piece that weighs no more than `best` cannot beat it. That rules out every star.
    if total_weight(piece.leaves, piece.size) <= best.weight:
        return 0
    if count > 2:
        return improve_many(work, piece.trees, count, False, piece.leaves, best)
    return improve_unrooted(work, piece.trees, piece.leaves, best)
