# cython: infer_types=True, cdivision=True
"""All rootings of T_1 at once, against a rooted T_2.

For each node y of T_2, from the leaves up, a `SubtreeTable` holds the basic recurrence on every
directed edge of T_1||y. The time is the sum of the sizes of all the subtrees of T_2.
"""

import cython
from cython import address, cast, pointer, sizeof
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.mast_plugin.core.base.homeomorphic import (
    Homeomorphic,
    Node,
    add_leaf,
    assemble,
    degree_of,
)
from cython.cimports.mast_plugin.core.base.ordering import radix_sort
from cython.cimports.mast_plugin.core.base.restriction import (
    Ancestry,
    common_ancestor,
    new_ancestry,
)
from cython.cimports.mast_plugin.core.base.workspace import Workspace, take, take_ints
from cython.cimports.mast_plugin.core.unrooted.binary_step import fill_binary
from cython.cimports.mast_plugin.core.unrooted.polytomy_step import fill_polytomy
from cython.cimports.mast_plugin.core.unrooted.sweep import Rooting, Rootings, SubtreeTable

Sweep = cython.struct(
    first=pointer[Homeomorphic],
    second=pointer[Homeomorphic],
    ancestry=pointer[Ancestry],  # of T_1
    # A table is needed only until its parent's is filled. So two buffers serve all: a node uses
    # the one that its parent does not, at the place of its own leaves.
    buffers=SubtreeTable[2],
    buffer_of=cython.p_int,
    tables=pointer[SubtreeTable],  # for each leaf of T_2, that of the last node that starts with it
    scratch=cython.p_int,  # for each node of T_1
)


def best_rooting(
    work: pointer[Workspace],
    first: pointer[Homeomorphic],
    second: pointer[Homeomorphic],
    weights: cython.p_longlong,
    best: pointer[Rooting],
) -> cython.int:
    """Find where to root `first` for its rooted MAST with `second` to be heaviest."""
    mark = work.top
    sweep = cython.declare(Sweep)
    sweep.first, sweep.second = first, second
    _prepare(work, address(sweep), weights)
    for y in range(second.leaves, second.nodes):
        _fill_table(work, address(sweep), y)
    # The last table is of all T_1, and numbers its nodes alike.
    at = sweep.tables[0].at
    best[0] = Rooting(0, 0, True)
    for x in range(first.nodes):
        if x < first.nodes - 1 and at[x].edge > best.weight:
            best[0] = Rooting(at[x].edge, x, True)
        if x >= first.leaves and at[x].node > best.weight:
            best[0] = Rooting(at[x].node, x, False)
    work.top = mark
    return 0


@cython.cfunc
@cython.nogil
def _prepare(
    work: pointer[Workspace], sweep: pointer[Sweep], weights: cython.p_longlong
) -> cython.int:
    """Take the memory, and fill the tables of the leaves of T_2."""
    first, second = sweep.first, sweep.second
    sweep.ancestry = new_ancestry(work, first)
    sweep.scratch = take_ints(work, first.nodes)
    sweep.tables = cast(pointer[SubtreeTable], take(work, second.leaves, sizeof(SubtreeTable)))
    for buffer in range(2):
        table = address(sweep.buffers[buffer])
        table.tree.node = cast(pointer[Node], take(work, 2 * first.leaves, sizeof(Node)))
        table.tree.label = take_ints(work, first.leaves)
        table.tree.fork = take_ints(work, first.leaves)
        table.at = cast(pointer[Rootings], take(work, 2 * first.leaves, sizeof(Rootings)))
    sweep.buffer_of = take_ints(work, second.nodes)
    sweep.buffer_of[second.nodes - 1] = 0
    for y in range(second.nodes - 2, -1, -1):
        sweep.buffer_of[y] = 1 - sweep.buffer_of[second.node[y].parent]

    for leaf in range(first.leaves):
        sweep.scratch[first.label[leaf]] = leaf
    for y in range(second.leaves):
        leaf, weight = sweep.scratch[second.label[y]], weights[second.label[y]]
        sweep.tables[y] = _empty_table(sweep, y)
        add_leaf(address(sweep.tables[y].tree), leaf, leaf, 0)
        assemble(address(sweep.tables[y].tree))
        sweep.tables[y].at[0] = Rootings(weight, 0, weight, weight)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _empty_table(sweep: pointer[Sweep], y: cython.int) -> SubtreeTable:
    buffer, start = sweep.buffers[sweep.buffer_of[y]], sweep.second.node[y].start
    tree = buffer.tree
    tree = Homeomorphic(0, 0, tree.node + 2 * start, tree.label + start, tree.fork + start)
    return SubtreeTable(tree, buffer.at + 2 * start)


@cython.cfunc
@cython.nogil
def _fill_table(work: pointer[Workspace], sweep: pointer[Sweep], y: cython.int) -> cython.int:
    mark = work.top
    node = sweep.second.node
    count = degree_of(sweep.second, y)
    children = cast(pointer[SubtreeTable], take(work, count, sizeof(SubtreeTable)))
    child = node[y].last_child
    for index in range(count):
        children[index] = sweep.tables[node[child].start]
        child = node[child].previous
    table = sweep.tables + node[y].start
    table[0] = _empty_table(sweep, y)
    if count == 2:
        _merge_two(sweep.ancestry, children, address(table.tree))
    else:
        _merge_many(work, sweep, children, count, address(table.tree))
    if count == 2 and work.shortcuts:
        fill_binary(work, children, table)
    else:
        fill_polytomy(work, children, count, table, sweep.scratch)
    work.top = mark
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _merge_two(
    ancestry: pointer[Ancestry], children: pointer[SubtreeTable], merged: pointer[Homeomorphic]
) -> cython.void:
    """Restrict T_1 to the leaves of two tables, whose labels are leaves of T_1 in order."""
    tree, other = children[0].tree, children[1].tree
    index: cython.int = 0
    other_index: cython.int = 0
    last: cython.int = -1
    if other.label[0] < tree.label[0]:
        tree, other = other, tree
    while index < tree.leaves:
        # Copy one run of leaves, with the forks between them, then change sides.
        leaf = tree.label[index]
        add_leaf(merged, leaf, leaf, common_ancestor(ancestry, last, leaf) if last >= 0 else 0)
        index += 1
        bound = other.label[other_index] if other_index < other.leaves else INT_MAX
        while index < tree.leaves and tree.label[index] < bound:
            leaf = tree.label[index]
            add_leaf(merged, leaf, leaf, tree.node[tree.fork[index]].origin)
            index += 1
        last = leaf
        tree, other = other, tree
        index, other_index = other_index, index
    assemble(merged)


@cython.cfunc
@cython.nogil
def _merge_many(
    work: pointer[Workspace],
    sweep: pointer[Sweep],
    children: pointer[SubtreeTable],
    count: cython.int,
    merged: pointer[Homeomorphic],
) -> cython.int:
    leaves = merged.label
    total: cython.int = 0
    for child in range(count):
        for index in range(children[child].tree.leaves):
            leaves[total] = children[child].tree.label[index]
            total += 1
    radix_sort(work, leaves, total, sweep.first.leaves)
    for index in range(total):
        fork = common_ancestor(sweep.ancestry, leaves[index - 1], leaves[index]) if index else 0
        add_leaf(merged, leaves[index], leaves[index], fork)
    assemble(merged)
    return 0
