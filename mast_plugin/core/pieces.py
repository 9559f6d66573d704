# cython: infer_types=True, cdivision=True
"""Solving a whole question: cut the trees at shared clusters, and give each piece its algorithm.

Unrooted trees are first rooted at one leaf, which turns their shared splits into shared clusters.
The answer has a highest piece. It is an unrooted MAST of that piece, in which each cluster below
counts with its rooted MAST.
"""

import cython
from cython import NULL, address, cast, pointer, sizeof
from cython.cimports.mast_plugin.core.clusters import Piece, cut_at_shared_clusters
from cython.cimports.mast_plugin.core.homeomorphic import new_trees, reroot
from cython.cimports.mast_plugin.core.many import check_size, improve_many
from cython.cimports.mast_plugin.core.pieces import Question
from cython.cimports.mast_plugin.core.rooted import zero_zero
from cython.cimports.mast_plugin.core.unrooted import improve_unrooted
from cython.cimports.mast_plugin.core.workspace import (
    Agreement,
    Workspace,
    join,
    nothing,
    take,
    take_agreements,
)


def solve(work: pointer[Workspace], question: Question, best: pointer[Agreement]) -> cython.int:
    """Set `best` to a heaviest agreement subtree."""
    best[0] = nothing()
    if question.trees.leaves == 0:
        return 0
    if not question.rooted and question.trees.leaves > 1:
        _root_alike(work, address(question))
    first = question.trees
    pieces = cast(pointer[Piece], take(work, first.nodes - first.leaves, sizeof(Piece)))
    count = cut_at_shared_clusters(work, first, question.count, pieces)
    if question.count > 2:
        check_size(_largest(pieces, count), question.count, question.rooted)

    rooted = take_agreements(work, first.nodes)
    for leaf in range(first.leaves):
        taxon = first.label[leaf]
        rooted[leaf] = Agreement(question.weights[taxon] if question.weights else 1, taxon)
    for index in range(count):
        _solve_rooted(work, question.count, pieces + index, rooted)
    best[0] = rooted[first.nodes - 1]
    if not question.rooted:
        for index in range(count - 1, -1, -1):
            _improve_unrooted(work, question.count, pieces + index, rooted, best)
    return 0


@cython.cfunc
@cython.nogil
def _root_alike(work: pointer[Workspace], question: pointer[Question]) -> cython.int:
    rerooted = new_trees(work, question.count)
    for index in range(question.count):
        tree = question.trees + index
        leaf: cython.int = 0
        while tree.label[leaf] != question.trees.label[0]:
            leaf += 1
        reroot(work, tree, leaf, True, rerooted + index)
    question.trees = rerooted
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
def _leaves_of(
    work: pointer[Workspace], piece: pointer[Piece], rooted: pointer[Agreement]
) -> pointer[Agreement]:
    leaves = cast(pointer[Agreement], take(work, piece.size, sizeof(Agreement)))
    for label in range(piece.size):
        leaves[label] = rooted[piece.member[label]]
    return leaves


@cython.cfunc
@cython.nogil
def _solve_rooted(
    work: pointer[Workspace], count: cython.int, piece: pointer[Piece], rooted: pointer[Agreement]
) -> cython.int:
    mark = work.top
    best = rooted + piece.top
    if piece.trees == NULL:
        for label in range(piece.size):
            best[0] = join(work, best[0], rooted[piece.member[label]])
    elif count == 2:
        # The first tree is T_2, so that the labels of each of its side trees are consecutive.
        zero_zero(work, piece.trees + 1, piece.trees, _leaves_of(work, piece, rooted), best)
    else:
        improve_many(work, piece.trees, count, True, _leaves_of(work, piece, rooted), best)
    work.top = mark
    return 0


@cython.cfunc
@cython.nogil
def _improve_unrooted(
    work: pointer[Workspace],
    count: cython.int,
    piece: pointer[Piece],
    rooted: pointer[Agreement],
    best: pointer[Agreement],
) -> cython.int:
    # A piece that weighs no more than `best` cannot beat it. That rules out every star.
    weight: cython.longlong = 0
    for label in range(piece.size):
        weight += rooted[piece.member[label]].weight
    if weight <= best.weight:
        return 0
    mark = work.top
    if count == 2:
        improve_unrooted(work, piece.trees, _leaves_of(work, piece, rooted), best)
    else:
        improve_many(work, piece.trees, count, False, _leaves_of(work, piece, rooted), best)
    work.top = mark
    return 0
