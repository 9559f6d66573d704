# cython: infer_types=True, cdivision=True
"""One position y of a tube that has several side trees v.

For a part X of T_1, which is one side of an edge or the whole rooted at a node or on an edge:

    RR(X, y) = max of   RR(X', y)   for a child X' of X
                        RR(X, v)    for a child v of y, which may be the tube's node below
                        the heaviest matching of the X' with the v, at weights RR(X', v)

Rooted at x, the children are all that lies beyond each neighbour of x. The part BELOW x lacks the
parent, and the part ABOVE a child of x lacks that child. So one matching at x serves them all,
since it also gives the matchings that each leave out one neighbour.

Only a v with leaves on both sides of an edge needs an arc of its own there. The others lie wholly
beyond one neighbour, and of those only the heaviest can matter. So each T_1||v is followed down its
own edges, and memory stays linear.
"""

import cython
from cython import address, cast, pointer, sizeof
from cython.cimports.mast_plugin.core.base.homeomorphic import degree_of, is_choice
from cython.cimports.mast_plugin.core.base.matching import Graph, connect, match, new_graph
from cython.cimports.mast_plugin.core.base.ordering import new_heap, pop, push
from cython.cimports.mast_plugin.core.base.workspace import (
    Agreement,
    Workspace,
    take,
    take_filled,
    take_ints,
)
from cython.cimports.mast_plugin.core.unrooted.polytomy_step import SideTable
from cython.cimports.mast_plugin.core.unrooted.skeleton import (
    ABOVE,
    BELOW,
    Leaders,
    Skeleton,
    with_weight,
    without_weight,
)

# A node z of some T_1||v, on its way down to its own node of the skeleton.
Strand = cython.struct(side=pointer[SideTable], z=cython.int, next=cython.int)
Arrivals = cython.struct(
    strands=cython.int,  # the first of those that have reached this node, or -1
    inside=cython.longlong,  # the best v that is wholly below it
    outside=cython.longlong,  # the best v that has nothing below it, rooted here
)
Descent = cython.struct(
    skeleton=Skeleton, arrivals=pointer[Arrivals], strands=pointer[Strand], used=cython.int
)
# The node x being matched. Left vertices are its children, its parent, and its best hidden subtree.
# Right vertices are the v that reach it, each neighbour's best v beyond, and the node below y.
Junction = cython.struct(
    x=cython.int,
    degree=cython.int,
    child=cython.p_int,  # from right to left
    sides=cython.int,
    rooted=cython.p_longlong,  # for each v, its weight with T_1 rooted at x
    graph=pointer[Graph],
)


def join_sides(
    work: pointer[Workspace], skeleton: Skeleton, sides: pointer[SideTable], count: cython.int
) -> cython.int:
    """Fill the gains of the skeleton of these side trees, but for what `spread` adds."""
    tree = skeleton.tree
    arrivals = cast(pointer[Arrivals], take(work, tree.nodes, sizeof(Arrivals)))
    strands = cast(pointer[Strand], take(work, 2 * tree.leaves, sizeof(Strand)))
    descent = Descent(skeleton, arrivals, strands, 0)
    for x in range(tree.nodes):
        arrivals[x] = Arrivals(-1, 0, 0)
    for index in range(count):
        side, root = sides + index, sides[index].tree.nodes - 1
        x = side.tree.node[root].origin
        arrivals[x].inside = max(arrivals[x].inside, side.at[root].node)
        _send(address(descent), _new_strand(address(descent), side, root), x)
    for x in range(tree.nodes - 1):
        parent = arrivals + tree.node[x].parent
        parent.inside = max(parent.inside, arrivals[x].inside)

    for x in range(tree.nodes - 1, -1, -1):
        _match_across_edge(address(descent), x)
        if x >= tree.leaves:
            mark = work.top
            _match_at_node(work, address(descent), x)
            work.top = mark
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _new_strand(descent: pointer[Descent], side: pointer[SideTable], z: cython.int) -> cython.int:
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
    arrived, gains = descent.arrivals[x], descent.skeleton.gains + x
    below, above = arrived.inside, arrived.outside
    gains.side_on_edge = gains.side_at_node = gains.joined = max(below, above)
    gains.pair = below + above
    index = arrived.strands
    while index >= 0:
        strand = descent.strands[index]
        if strand.side.tree.node[strand.z].parent >= 0:
            value = strand.side.at + strand.z
            gains.side_on_edge = max(gains.side_on_edge, value.edge)
            gains.pair = max(gains.pair, below + value.part[ABOVE], above + value.part[BELOW])
            below, above = max(below, value.part[BELOW]), max(above, value.part[ABOVE])
        index = strand.next
    gains.side[BELOW], gains.side[ABOVE] = below, above
    gains.part[BELOW], gains.part[ABOVE] = below, max(gains.part[ABOVE], above)


@cython.cfunc
@cython.nogil
def _match_at_node(
    work: pointer[Workspace], descent: pointer[Descent], x: cython.int
) -> cython.int:
    junction, gains = _new_junction(work, descent, x), descent.skeleton.gains + x
    graph, degree = junction.graph, junction.degree
    index = descent.arrivals[x].strands
    for side in range(junction.sides):
        following = descent.strands[index].next
        _pass_through(descent, junction, index, side)
        gains.joined = gains.side_at_node = max(gains.side_at_node, junction.rooted[side])
        index = following
    _set_outside(work, descent, junction)
    if is_choice(descent.skeleton.tree, x):
        return 0

    for left in range(degree):
        inside = descent.arrivals[junction.child[left]].inside
        connect(graph, left, junction.sides + left, Agreement(inside, 0))
    connect(graph, degree, junction.sides + degree, Agreement(descent.arrivals[x].outside, 0))
    weight = gains.matched = match(work, graph)
    if _connect_given(descent.skeleton, junction):
        weight = match(work, graph)
    gains.joined = max(gains.joined, weight - graph.left[degree + 1].profit)
    gains.part[BELOW] = max(gains.part[BELOW], weight - graph.left[degree].profit)
    for left in range(degree):
        descent.skeleton.gains[junction.child[left]].part[ABOVE] = weight - graph.left[left].profit
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _connect_given(skeleton: Skeleton, junction: pointer[Junction]) -> cython.bint:
    """Add the arcs to the tube's node below y, and tell whether there are any."""
    graph, degree, given = junction.graph, junction.degree, skeleton.given + junction.x
    before, right = graph.arcs, graph.rights - 1
    for left in range(degree):
        connect(graph, left, right, Agreement(skeleton.given[junction.child[left]].part[BELOW], 0))
    if skeleton.tree.node[junction.x].parent >= 0:
        connect(graph, degree, right, Agreement(given.part[ABOVE], 0))
    connect(graph, degree + 1, right, Agreement(given.at_node, 0))
    return graph.arcs > before


@cython.cfunc
@cython.nogil
def _new_junction(
    work: pointer[Workspace], descent: pointer[Descent], x: cython.int
) -> pointer[Junction]:
    junction = cast(pointer[Junction], take(work, 1, sizeof(Junction)))
    node = descent.skeleton.tree.node
    junction.x, junction.degree, junction.sides = x, degree_of(descent.skeleton.tree, x), 0
    junction.child = take_ints(work, junction.degree)
    child = node[x].last_child
    for left in range(junction.degree):
        junction.child[left] = child
        child = node[child].previous
    arcs = 2 * junction.degree + 3
    index = descent.arrivals[x].strands
    while index >= 0:
        strand = descent.strands[index]
        ends_here: cython.bint = strand.side.tree.node[strand.z].origin == x
        arcs += 1 + (degree_of(strand.side.tree, strand.z) if ends_here else 1)
        junction.sides += 1
        index = strand.next
    junction.rooted = cast(cython.p_longlong, take(work, junction.sides, sizeof(cython.longlong)))
    junction.graph = new_graph(
        work, junction.degree + 2, junction.sides + junction.degree + 2, arcs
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
    connect(junction.graph, junction.degree, right, Agreement(side.at[z].part[ABOVE], 0))
    if side.tree.node[z].origin != junction.x:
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
    side, z, tree = descent.strands[index].side, descent.strands[index].z, descent.skeleton.tree
    leaf = side.tree.node[side.tree.node[z].start].origin
    left: cython.int = 0
    last = junction.degree - 1
    while left < last:
        middle = (left + last) // 2
        if tree.node[junction.child[middle]].start <= leaf:
            last = middle
        else:
            left = middle + 1
    connect(junction.graph, left, right, Agreement(side.at[z].part[BELOW], 0))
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
        leaders = with_weight(leaders, arrivals[junction.child[left]].inside)
    heap = new_heap(work, junction.sides)
    for right in range(junction.sides):
        push(heap, -junction.rooted[right], right)
    ranking, joined_to = take_ints(work, junction.sides), take_filled(work, junction.sides, -1)
    for rank in range(junction.sides):
        ranking[rank] = pop(heap).item

    for left in range(junction.degree):
        arrived = arrivals + junction.child[left]
        arrived.outside = without_weight(leaders, arrived.inside)
        arc = graph.left[left].first_arc
        while arc >= 0:
            joined_to[graph.arc[arc].right] = left
            arc = graph.arc[arc].next
        for rank in range(junction.sides):
            if joined_to[ranking[rank]] != left:
                arrived.outside = max(arrived.outside, junction.rooted[ranking[rank]])
                break
    return 0
