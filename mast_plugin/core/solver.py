# cython: infer_types=True, cdivision=True
"""The way into the core from Python.

A tree is given as two `array("i")`: each node's parent in preorder, and each leaf's taxon, from
left to right, or -1 to leave the leaf out. No tree may have a taxon twice.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any

import cython
from cython import NULL, address, cast, pointer, sizeof
from cython.cimports.cpython import array as carray
from cython.cimports.mast_plugin.core.base.homeomorphic import (
    Homeomorphic,
    Shape,
    from_shape,
    new_trees,
)
from cython.cimports.mast_plugin.core.base.restriction import restrict
from cython.cimports.mast_plugin.core.base.workspace import (
    Agreement,
    Workspace,
    close,
    flag_leaves,
    nothing,
    take,
    take_filled,
)
from cython.cimports.mast_plugin.core.clusters import Question, Rules
from cython.cimports.mast_plugin.core.dispatch import solve
from cython.cimports.mast_plugin.core.rooted.small import is_small, small_size

Arrays = tuple["array[int]", "array[int]"]


@cython.final
@cython.cclass
class Solver:
    """The memory for one call of `agreement` or `sizes`, on trees of `taxa` taxa.

    Args:
        taxa: One more than the greatest taxon.
        options: The record of `analysis.options`, or any object with its `rooted`.
        stop: A byte that another thread may set, to end the work with InterruptedError.
        shortcuts: False runs the general algorithms even where a shortcut applies.
    """

    work: Workspace
    lasting: Workspace
    rules: Rules
    stop: bytearray

    def __init__(
        self, taxa: int, options: Any, stop: bytearray | None = None, shortcuts: bool = True
    ) -> None:
        self.work.taxa, self.work.shortcuts = taxa, shortcuts
        self.rules = Rules(options.rooted)
        self.stop = bytearray(1) if stop is None else stop
        self.work.stop = self.lasting.stop = self.stop

    def __dealloc__(self) -> None:
        close(address(self.work))
        close(address(self.lasting))

    def agreement(self, trees: Sequence[Arrays], weights: array[int] | None = None) -> bytes:
        """Flag the taxa of a heaviest agreement subtree of trees that all have the same taxa.

        Args:
            trees: Two or more.
            weights: An `array("q")` with a positive weight for each taxon; by default all are 1.
        """
        work = address(self.work)
        empty = work.top
        question = Question(self._convert(trees), len(trees), self.rules, NULL)
        if weights is not None:
            question.weights = cast(cython.p_longlong, _address_of(weights))
        flags = bytearray(work.taxa)
        flag: cython.p_char = flags
        best = cython.declare(Agreement)
        with cython.nogil:
            solve(work, address(self.lasting), question, empty, address(best))
            flag_leaves(work, best, flag)
        return bytes(flags)

    def sizes(self, rows: Sequence[Arrays], columns: Sequence[Arrays] | None) -> Arrays:
        """Return the MAST size and the number of shared taxa for each pair, row after row.

        Without `columns`, the rows are compared with each other.
        """
        work = address(self.work)
        square: cython.bint = columns is None
        height: cython.Py_ssize_t = len(rows)
        width: cython.Py_ssize_t = height if columns is None else len(columns)
        row_trees = self._convert(rows)
        column_trees = row_trees if columns is None else self._convert(columns)
        sizes, shared = array("i", [0]) * (height * width), array("i", [0]) * (height * width)
        size, common = (
            cast(cython.p_int, _address_of(sizes)),
            cast(cython.p_int, _address_of(shared)),
        )
        with cython.nogil:
            part_of = take_filled(work, work.taxa, -1)
            for row in range(height):
                for column in range(row if square else 0, width):
                    cell, mirror = row * width + column, column * width + row
                    mark = work.top
                    pair = _on_shared_taxa(work, row_trees + row, column_trees + column, part_of)
                    common[cell] = pair.leaves
                    size[cell] = pair.leaves if square and row == column else self._size(pair)
                    if square:
                        size[mirror], common[mirror] = size[cell], common[cell]
                    work.top = mark
        return sizes, shared

    @cython.cfunc
    @cython.nogil
    def _size(self, pair: pointer[Homeomorphic]) -> cython.int:
        work = address(self.work)
        if self.rules.rooted and work.shortcuts and is_small(pair) and is_small(pair + 1):
            return small_size(work, pair, pair + 1)
        best, work.join_count = nothing(), 0
        question = Question(pair, 2, self.rules, NULL)
        solve(work, address(self.lasting), question, work.top, address(best))
        return cast(cython.int, best.weight)

    @cython.cfunc
    def _convert(self, trees: Sequence[Arrays]) -> pointer[Homeomorphic]:
        work, count = address(self.work), cast(cython.int, len(trees))
        shapes = cast(pointer[Shape], take(work, count, sizeof(Shape)))
        for index in range(count):
            parents, taxa = trees[index]
            shapes[index].nodes, shapes[index].leaves = len(parents), len(taxa)
            shapes[index].parents = cast(cython.p_int, _address_of(parents))
            shapes[index].taxa = cast(cython.p_int, _address_of(taxa))
        converted = new_trees(work, count)
        with cython.nogil:
            for index in range(count):
                from_shape(work, shapes[index], converted + index)
        return converted


@cython.cfunc
def _address_of(values: carray.array) -> cython.p_void:
    return values.data.as_voidptr


@cython.cfunc
@cython.nogil
def _on_shared_taxa(
    work: pointer[Workspace],
    first: pointer[Homeomorphic],
    second: pointer[Homeomorphic],
    part_of: cython.p_int,
) -> pointer[Homeomorphic]:
    """Return T_1||T_2 and T_2||T_1. `part_of` is -1 for every taxon, before and after."""
    pair = new_trees(work, 2)
    _restrict_to(work, first, second, part_of, pair)
    _restrict_to(work, second, first, part_of, pair + 1)
    return pair


@cython.cfunc
@cython.nogil
def _restrict_to(
    work: pointer[Workspace],
    tree: pointer[Homeomorphic],
    other: pointer[Homeomorphic],
    part_of: cython.p_int,
    restricted: pointer[Homeomorphic],
) -> cython.int:
    restricted[0] = tree[0]
    if other.leaves < work.taxa:
        for leaf in range(other.leaves):
            part_of[other.label[leaf]] = 0
        restrict(work, tree, part_of, 1, restricted)
        for leaf in range(other.leaves):
            part_of[other.label[leaf]] = -1
    return 0
