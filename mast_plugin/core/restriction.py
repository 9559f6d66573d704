# cython: infer_types=True, cdivision=True
"""The restrictions T||L of a tree to disjoint sets of leaves, in linear time (`fact_tree_split`).

The lowest common ancestor of two leaves is the greatest fork between them.
"""

import cython
from cython import cast, pointer, sizeof
from cython.cimports.mast_plugin.core.homeomorphic import Homeomorphic, add_leaf, assemble, reserve
from cython.cimports.mast_plugin.core.restriction import Ancestry
from cython.cimports.mast_plugin.core.workspace import Workspace, take, take_filled, take_ints

# A tree has fewer than 2 ** _BLOCK leaves, so the table is smaller than the tree.
_BLOCK = cython.declare(cython.int, 32)


def restrict(
    work: pointer[Workspace],
    tree: pointer[Homeomorphic],
    part_of: cython.p_const_int,
    count: cython.int,
    parts: pointer[Homeomorphic],
) -> cython.int:
    """Cut `tree` into `count` trees. A leaf goes to `parts[part_of[label]]`, or for -1 to none."""
    for part in range(count):
        parts[part].leaves = 0
    for leaf in range(tree.leaves):
        if part_of[tree.label[leaf]] >= 0:
            parts[part_of[tree.label[leaf]]].leaves += 1
    for part in range(count):
        reserve(work, parts + part, parts[part].leaves)

    mark = work.top
    ancestry = new_ancestry(work, tree)
    latest = take_filled(work, count, -1)
    for leaf in range(tree.leaves):
        part = part_of[tree.label[leaf]]
        if part >= 0:
            fork = common_ancestor(ancestry, latest[part], leaf) if latest[part] >= 0 else 0
            add_leaf(parts + part, tree.label[leaf], leaf, fork)
            latest[part] = leaf
    for part in range(count):
        assemble(parts + part)
    work.top = mark
    return 0


def new_ancestry(work: pointer[Workspace], tree: pointer[Homeomorphic]) -> pointer[Ancestry]:
    """Prepare `tree` for `common_ancestor`."""
    blocks = tree.leaves // _BLOCK
    levels = _log2(blocks) + 1
    maxima = take_ints(work, levels * blocks)
    for block in range(blocks):
        maxima[block] = _greatest(tree.fork, max(block * _BLOCK, 1), (block + 1) * _BLOCK)
    for level in range(1, levels):
        half, below = 1 << (level - 1), maxima + (level - 1) * blocks
        for block in range(blocks - 2 * half + 1):
            maxima[level * blocks + block] = max(below[block], below[block + half])
    ancestry = cast(pointer[Ancestry], take(work, 1, sizeof(Ancestry)))
    ancestry[0] = Ancestry(tree.fork, blocks, maxima)
    return ancestry


def common_ancestor(ancestry: pointer[Ancestry], left: cython.int, right: cython.int) -> cython.int:
    """Return the lowest common ancestor of the leaves `left` < `right`, in constant time."""
    if right - left < 2 * _BLOCK:
        return _greatest(ancestry.fork, left + 1, right + 1)
    first, stop = left // _BLOCK + 1, (right + 1) // _BLOCK
    level = _log2(stop - first)
    maxima = ancestry.maxima + level * ancestry.blocks
    return max(
        _greatest(ancestry.fork, left + 1, first * _BLOCK),
        maxima[first],
        maxima[stop - (1 << level)],
        _greatest(ancestry.fork, stop * _BLOCK, right + 1),
    )


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _greatest(values: cython.p_int, start: cython.int, stop: cython.int) -> cython.int:
    greatest: cython.int = 0
    for index in range(start, stop):
        greatest = max(greatest, values[index])
    return greatest


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _log2(value: cython.int) -> cython.int:
    exponent: cython.int = 0
    while value >> (exponent + 1):
        exponent += 1
    return exponent
