# cython: infer_types=True, cdivision=True
"""The shortcut for matrices of small binary trees: the rooted size alone, from a table of bytes.

At this size, cutting and restricting the trees takes longer than the basic recurrence.
"""

import cython
from cython import cast, pointer, sizeof
from cython.cimports.mast_plugin.core.base.homeomorphic import Homeomorphic, is_binary
from cython.cimports.mast_plugin.core.base.workspace import Workspace, take_ints, take_zeroed

_MOST_LEAVES = cython.declare(cython.int, 100)


def is_small(tree: pointer[Homeomorphic]) -> cython.bint:
    return tree.leaves <= _MOST_LEAVES and is_binary(tree) and not tree.owner


def small_size(
    work: pointer[Workspace], first: pointer[Homeomorphic], second: pointer[Homeomorphic]
) -> cython.int:
    """Return RR(T_1, T_2) for two small trees with the same labels."""
    # A row for each node of T_2, padded to whole vectors.
    width = (first.nodes + 15) // 16 * 16
    table = cast(cython.p_uchar, take_zeroed(work, second.nodes * width, sizeof(cython.uchar)))
    leaf_of, meeting = take_ints(work, work.taxa), take_ints(work, first.leaves)
    for x in range(first.leaves):
        leaf_of[first.label[x]] = x
    for y in range(second.leaves):
        x = leaf_of[second.label[y]]
        while x >= 0:
            table[y * width + x] = 1
            x = first.node[x].parent

    for y in range(second.leaves, second.nodes):
        row, child = table + y * width, second.node[y].last_child
        one, other = table + child * width, table + second.node[child].previous * width
        for x in range(width):
            row[x] = max(one[x], other[x])
        # That is final, except at the nodes of T_1 that have leaves of both children of y.
        count: cython.int = 0
        for x in range(first.leaves, first.nodes):
            meeting[count] = x
            count += one[x] * other[x] != 0
        for index in range(count):
            x = meeting[index]
            right = first.node[x].last_child
            left = first.node[right].previous
            matched = max(one[left] + other[right], other[left] + one[right])
            row[x] = max(row[x], row[left], row[right], matched)
    return table[(second.nodes - 1) * width + first.nodes - 1]
