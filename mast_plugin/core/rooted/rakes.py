# cython: infer_types=True, cdivision=True
"""Rakes and tubes (Kao, section 2).

Rake 0 deletes the leaves, and the choices. A node goes with the rake that deletes its last child if
that child goes alone, for the two are then in one tube. Otherwise it goes with the next.
"""

import cython
from cython import pointer
from cython.cimports.mast_plugin.core.base.homeomorphic import Homeomorphic, degree_of, is_choice
from cython.cimports.mast_plugin.core.base.workspace import Workspace, take_filled, take_ints
from cython.cimports.mast_plugin.core.rooted.rakes import Rakes, Tube


def rake(
    work: pointer[Workspace], tree: pointer[Homeomorphic], rakes: pointer[Rakes]
) -> cython.int:
    """Work out every rake of `tree` in one pass."""
    deleted_by = take_filled(work, tree.nodes, 0)
    heirs = take_ints(work, tree.nodes)
    for node in range(tree.leaves, tree.nodes):
        heir = tree.node[node].last_child
        tied: cython.bint = False
        child = tree.node[heir].previous
        while child >= 0:
            if deleted_by[child] >= deleted_by[heir]:
                tied = deleted_by[child] == deleted_by[heir]
                heir = child
            child = tree.node[child].previous
        heirs[node] = heir
        deleted_by[node] = deleted_by[heir] + (tied and not is_choice(tree, node))
    rakes[0] = Rakes(tree, deleted_by[tree.nodes - 1] + 1, deleted_by, heirs)
    return 0


def list_heads(
    work: pointer[Workspace], rakes: pointer[Rakes], heads: cython.p_int, starts: cython.p_int
) -> cython.int:
    """List the tube systems: rake r > 0 has the tubes of `heads[starts[r]:starts[r + 1]]`."""
    tree = rakes.tree
    cursor = take_filled(work, rakes.count, 0)
    for node in range(tree.leaves, tree.nodes):
        cursor[rakes.rake[node]] += _is_head(rakes, node)
    starts[0] = 0
    for number in range(rakes.count):
        starts[number + 1] = starts[number] + cursor[number]
        cursor[number] = starts[number]
    for node in range(tree.leaves, tree.nodes):
        if _is_head(rakes, node):
            heads[cursor[rakes.rake[node]]] = node
            cursor[rakes.rake[node]] += 1
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_head(rakes: pointer[Rakes], node: cython.int) -> cython.bint:
    parent = rakes.tree.node[node].parent
    return parent < 0 or rakes.rake[parent] != rakes.rake[node]


def trace_tube(
    work: pointer[Workspace], rakes: pointer[Rakes], head: cython.int, tube: pointer[Tube]
) -> cython.int:
    """Describe the tube below the inner node `head`."""
    node = rakes.tree.node
    _reserve_tube(work, rakes, head, tube)
    vertex = head
    side: cython.int = 0
    for position in range(tube.length - 1):
        tube.vertex[position], tube.first_side[position] = vertex, side
        child = node[vertex].last_child
        while child >= 0:
            if child != rakes.heir[vertex]:
                tube.side_head[side], tube.position[side] = child, position
                side += 1
            child = node[child].previous
        vertex = rakes.heir[vertex]
    last = tube.length - 1
    tube.vertex[last], tube.first_side[last], tube.first_side[last + 1] = vertex, side, side + 1
    tube.side_head[side], tube.position[side] = vertex, last
    return 0


@cython.cfunc
@cython.nogil
def _reserve_tube(
    work: pointer[Workspace], rakes: pointer[Rakes], head: cython.int, tube: pointer[Tube]
) -> cython.int:
    tube.length = tube.sides = 1
    vertex = head
    while rakes.rake[vertex] == rakes.rake[head]:
        tube.length += 1
        tube.sides += degree_of(rakes.tree, vertex) - 1
        vertex = rakes.heir[vertex]
    tube.vertex = take_ints(work, tube.length)
    tube.first_side = take_ints(work, tube.length + 1)
    tube.side_head = take_ints(work, tube.sides)
    tube.position = take_ints(work, tube.sides)
    return 0
