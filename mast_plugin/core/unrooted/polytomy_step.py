# cython: infer_types=True, cdivision=True
"""The table of a node y with any number of children v.

For a part X of T_1, which is one side of an edge or the whole rooted at a node or on an edge:

    RR(X, y) = max of   RR(X', y)   for a child X' of X
                        RR(X, v)    for a child v of y
                        the heaviest matching of the X' with the v, at weights RR(X', v)

The children of `node` at x are all that lies beyond each neighbour of x. Those of `down` lack the
parent of x, those of `up` at a child of x lack that child, and those of `edge` are `down` and `up`.

At each node x of T_1||y the neighbours of x are matched to the children v, and the matchings that
leave out one neighbour come from the same run. Only a v with leaves on both sides of an edge needs
an arc of its own there. The others lie wholly beyond one neighbour, and of those only the heaviest
can matter. So each T_1||v is followed down its own edges, and memory stays linear.
"""

import cython
from cython import address, cast, pointer, sizeof
from cython.cimports.mast_plugin.core.base.homeomorphic import degree_of
from cython.cimports.mast_plugin.core.base.matching import Graph, connect, match, new_graph
from cython.cimports.mast_plugin.core.base.ordering import new_heap, pop, push
from cython.cimports.mast_plugin.core.base.workspace import (
    Agreement,
    Workspace,
    take,
    take_filled,
    take_ints,
)
from cython.cimports.mast_plugin.core.unrooted.sweep import Rootings, SubtreeTable

# A node z of some T_1||v, on its way down to its own node of T_1||y.
Strand = cython.struct(side=pointer[SubtreeTable], z=cython.int, next=cython.int)
Arrivals = cython.struct(
    strands=cython.int,  # the first of those that have reached this node, or -1
    inside=cython.longlong,  # the best v that is wholly below it
    outside=cython.longlong,  # the best v that has nothing below it, rooted here
)
Descent = cython.struct(
    table=pointer[SubtreeTable],
    arrivals=pointer[Arrivals],
    strands=pointer[Strand],
    used=cython.int,
)
# The node x being matched. Left vertices are its children, then its parent. Right vertices are
# the v that reach it, then for each neighbour the best v beyond.
Junction = cython.struct(
    x=cython.int,
    degree=cython.int,
    child=cython.p_int,  # from right to left
    sides=cython.int,
    rooted=cython.p_longlong,  # for each v, its weight with T_1 rooted at x
    graph=pointer[Graph],
)
# The two greatest of some weights.
Leaders = cython.struct(first=cython.longlong, second=cython.longlong)


def fill_polytomy(
    work: pointer[Workspace],
    children: pointer[SubtreeTable],
    count: cython.int,
    table: pointer[SubtreeTable],
    node_of: cython.p_int,
) -> cython.int:
    """Fill `table.at`, given its tree and the children's tables. `node_of` is scratch."""
    tree = table.tree
    arrivals = cast(pointer[Arrivals], take(work, tree.nodes, sizeof(Arrivals)))
    strands = cast(pointer[Strand], take(work, 2 * tree.leaves, sizeof(Strand)))
    descent = Descent(table, arrivals, strands, 0)
    for x in range(tree.nodes):
        arrivals[x] = Arrivals(-1, 0, 0)
        table.at[x] = Rootings(0, 0, 0, 0)
        node_of[tree.node[x].origin] = x
    for index in range(count):
        side = children + index
        x = node_of[side.tree.node[side.tree.nodes - 1].origin]
        arrivals[x].inside = max(arrivals[x].inside, side.at[side.tree.nodes - 1].down)
        _send(address(descent), _new_strand(address(descent), side, side.tree.nodes - 1), x)
    for x in range(tree.nodes - 1):
        parent = arrivals + tree.node[x].parent
        parent.inside = max(parent.inside, arrivals[x].inside)

    for x in range(tree.nodes - 1, -1, -1):
        _match_across_edge(address(descent), x)
        if x >= tree.leaves:
            mark = work.top
            _match_at_node(work, address(descent), x)
            work.top = mark
    _spread(table)
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _new_strand(
    descent: pointer[Descent], side: pointer[SubtreeTable], z: cython.int
) -> cython.int:
    descent.strands[descent.used] = Strand(side, z, -1)
    descent.used += 1
    return descent.used - 1


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _send(descent: pointer[Descent], strand: cython.int, x: cython.int) -> cython.void:
    descent.strands[strand].next = descent.arrivals[x].strands
    descent.arrivals[x].strands = strand


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _match_across_edge(descent: pointer[Descent], x: cython.int) -> cython.void:
    """Give each side of the edge above `x` its best single v, and the edge its best two."""
    arrived, at = descent.arrivals[x], descent.table.at + x
    down, up = arrived.inside, arrived.outside
    edge = down + up
    index = arrived.strands
    while index >= 0:
        strand = descent.strands[index]
        if strand.side.tree.node[strand.z].parent >= 0:
            value = strand.side.at[strand.z]
            edge = max(edge, value.edge, down + value.up, up + value.down)
            down, up = max(down, value.down), max(up, value.up)
        index = strand.next
    at.down, at.up, at.edge = down, max(at.up, up), edge


@cython.cfunc
@cython.nogil
def _match_at_node(
    work: pointer[Workspace], descent: pointer[Descent], x: cython.int
) -> cython.int:
    junction = _new_junction(work, descent, x)
    graph, degree, at = junction.graph, junction.degree, descent.table.at
    index = descent.arrivals[x].strands
    for side in range(junction.sides):
        following = descent.strands[index].next
        _pass_through(descent, junction, index, side)
        at[x].node = max(at[x].node, junction.rooted[side])
        index = following
    _set_outside(work, descent, junction)

    for left in range(degree):
        inside = descent.arrivals[junction.child[left]].inside
        connect(graph, left, junction.sides + left, Agreement(inside, 0))
    connect(graph, degree, junction.sides + degree, Agreement(descent.arrivals[x].outside, 0))
    weight = match(work, graph)
    at[x].node = max(at[x].node, weight)
    at[x].down = max(at[x].down, weight - graph.left[degree].profit)
    for left in range(degree):
        at[junction.child[left]].up = weight - graph.left[left].profit
    return 0


@cython.cfunc
@cython.nogil
def _new_junction(
    work: pointer[Workspace], descent: pointer[Descent], x: cython.int
) -> pointer[Junction]:
    junction = cast(pointer[Junction], take(work, 1, sizeof(Junction)))
    node = descent.table.tree.node
    junction.x, junction.degree, junction.sides = x, degree_of(address(descent.table.tree), x), 0
    junction.child = take_ints(work, junction.degree)
    child = node[x].last_child
    for left in range(junction.degree):
        junction.child[left] = child
        child = node[child].previous
    arcs = junction.degree + 1
    index = descent.arrivals[x].strands
    while index >= 0:
        strand = descent.strands[index]
        ends_here: cython.bint = strand.side.tree.node[strand.z].origin == node[x].origin
        arcs += 1 + (degree_of(address(strand.side.tree), strand.z) if ends_here else 1)
        junction.sides += 1
        index = strand.next
    junction.rooted = cast(cython.p_longlong, take(work, junction.sides, sizeof(cython.longlong)))
    junction.graph = new_graph(
        work, junction.degree + 1, junction.sides + junction.degree + 1, arcs
    )
    return junction


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pass_through(
    descent: pointer[Descent], junction: pointer[Junction], index: cython.int, right: cython.int
) -> cython.void:
    """Connect one v to the neighbours that have its leaves, and send its strands on."""
    side, z = descent.strands[index].side, descent.strands[index].z
    connect(junction.graph, junction.degree, right, Agreement(side.at[z].up, 0))
    if side.tree.node[z].origin != descent.table.tree.node[junction.x].origin:
        junction.rooted[right] = side.at[z].edge
        _pass_down(descent, junction, index, right)
        return
    junction.rooted[right] = side.at[z].node
    z = side.tree.node[z].last_child
    while z >= 0:
        _pass_down(descent, junction, _new_strand(descent, side, z), right)
        z = side.tree.node[z].previous


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _pass_down(
    descent: pointer[Descent], junction: pointer[Junction], index: cython.int, right: cython.int
) -> cython.void:
    side, z, tree = descent.strands[index].side, descent.strands[index].z, descent.table.tree
    leaf = side.tree.label[side.tree.node[z].start]
    left: cython.int = 0
    last = junction.degree - 1
    while left < last:
        middle = (left + last) // 2
        if tree.label[tree.node[junction.child[middle]].start] <= leaf:
            last = middle
        else:
            left = middle + 1
    connect(junction.graph, left, right, Agreement(side.at[z].down, 0))
    _send(descent, index, junction.child[left])


@cython.cfunc
@cython.nogil
def _set_outside(
    work: pointer[Workspace], descent: pointer[Descent], junction: pointer[Junction]
) -> cython.int:
    """A v with nothing below a child lies beyond another neighbour, or passes the child by."""
    graph, arrivals = junction.graph, descent.arrivals
    leaders = Leaders(arrivals[junction.x].outside, 0)
    for left in range(junction.degree):
        leaders = _with(leaders, arrivals[junction.child[left]].inside)
    heap = new_heap(work, junction.sides)
    for right in range(junction.sides):
        push(heap, -junction.rooted[right], right)
    ranking, joined_to = take_ints(work, junction.sides), take_filled(work, junction.sides, -1)
    for rank in range(junction.sides):
        ranking[rank] = pop(heap).item

    for left in range(junction.degree):
        arrived = arrivals + junction.child[left]
        arrived.outside = _without(leaders, arrived.inside)
        arc = graph.left[left].first_arc
        while arc >= 0:
            joined_to[graph.arc[arc].right] = left
            arc = graph.arc[arc].next
        for rank in range(junction.sides):
            if joined_to[ranking[rank]] != left:
                arrived.outside = max(arrived.outside, junction.rooted[ranking[rank]])
                break
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _spread(table: pointer[SubtreeTable]) -> cython.void:
    """The remaining term of the recurrence: a part of T_1 does as well as any part within it."""
    node, at = table.tree.node, table.at
    for x in range(table.tree.nodes - 1):
        at[node[x].parent].down = max(at[node[x].parent].down, at[x].down)
    for x in range(table.tree.nodes - 1, -1, -1):
        at[x].node = max(at[x].node, at[x].down, at[x].up)
        at[x].edge = max(at[x].edge, at[x].down, at[x].up)
        leaders = Leaders(at[x].up, 0)
        child = node[x].last_child
        while child >= 0:
            leaders = _with(leaders, at[child].down)
            child = node[child].previous
        child = node[x].last_child
        while child >= 0:
            at[child].up = max(at[child].up, _without(leaders, at[child].down))
            child = node[child].previous


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _with(leaders: Leaders, weight: cython.longlong) -> Leaders:
    return Leaders(max(leaders.first, weight), max(leaders.second, min(leaders.first, weight)))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _without(leaders: Leaders, weight: cython.longlong) -> cython.longlong:
    """Return the greatest weight but for one that was counted."""
    return leaders.second if weight == leaders.first else leaders.first
