# cython: infer_types=True, cdivision=True
"""The matching at an intersecting pair (x_i, y_j).

It matches all the children of x_i with all those of y_j. The paper needs two terms for that, but
here the weight of the arc (x_{i+1}, y_{j+1}) is already known: it is the floor. A side tree that
meets nothing here can only be matched to the other tube's next vertex, so only the heaviest of
those is kept.
"""

import cython
from cython import address, pointer
from cython.cimports.mast_plugin.core.base.matching import Graph, connect, match, new_graph
from cython.cimports.mast_plugin.core.base.workspace import (
    Agreement,
    Workspace,
    better_join,
    join,
    nothing,
)
from cython.cimports.mast_plugin.core.rooted.condensed import joint, withdraw
from cython.cimports.mast_plugin.core.rooted.tube_pair import Axis, Meeting, P, Q


def match_children(
    work: pointer[Workspace],
    axes: pointer[Axis],
    meetings: pointer[Meeting],
    count: cython.int,
    floor: Agreement,
    best: pointer[Agreement],
) -> cython.int:
    """Raise `best` to the matching. The side trees that meet are withdrawn from the joints."""
    if count == 1:
        best[0] = _match_one(work, axes, meetings, floor, best[0])
        return 0
    mark = work.top
    graph = _graph_of(work, axes, meetings, count, floor)
    if match(work, graph) > best.weight:
        best[0] = nothing()
        for left in range(graph.lefts):
            if graph.left[left].chosen >= 0:
                best[0] = join(work, best[0], graph.arc[graph.left[left].chosen].value)
    work.top = mark
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _match_one(
    work: pointer[Workspace],
    axes: pointer[Axis],
    meeting: pointer[Meeting],
    floor: Agreement,
    best: Agreement,
) -> Agreement:
    """With one meeting, as always in binary trees, the matching either has that arc or not."""
    rows, columns = address(axes[P].joints), address(axes[Q].joints)
    row, column = meeting.position[P], meeting.position[Q]
    best = better_join(work, best, joint(rows, row), joint(columns, column))
    withdraw(rows, row, meeting.side[P])
    withdraw(columns, column, meeting.side[Q])
    rest = better_join(work, floor, joint(rows, row), joint(columns, column))
    return better_join(work, best, meeting.rr, rest)


@cython.cfunc
@cython.nogil
def _graph_of(
    work: pointer[Workspace],
    axes: pointer[Axis],
    meetings: pointer[Meeting],
    count: cython.int,
    floor: Agreement,
) -> pointer[Graph]:
    """On each side come the side trees that meet, the heaviest other one, and the next vertex."""
    rows, columns = address(axes[P].joints), address(axes[Q].joints)
    row, column = meetings.position[P], meetings.position[Q]
    next_x = _number_sides(axes + P, meetings, count) + 1
    next_y = _number_sides(axes + Q, meetings, count) + 1
    graph = new_graph(work, next_x + 1, next_y + 1, count + next_x + next_y + 1)
    for index in range(count):
        u, v = meetings[index].side[P], meetings[index].side[Q]
        left, right = axes[P].vertex_of[u], axes[Q].vertex_of[v]
        # A second withdrawal gives weight 0, and so no second arc.
        connect(graph, left, next_y, withdraw(rows, row, u))
        connect(graph, next_x, right, withdraw(columns, column, v))
        connect(graph, left, right, meetings[index].rr)
    connect(graph, next_x - 1, next_y, joint(rows, row))
    connect(graph, next_x, next_y - 1, joint(columns, column))
    connect(graph, next_x, next_y, floor)
    for index in range(count):
        axes[P].vertex_of[meetings[index].side[P]] = -1
        axes[Q].vertex_of[meetings[index].side[Q]] = -1
    return graph


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _number_sides(axis: pointer[Axis], meetings: pointer[Meeting], count: cython.int) -> cython.int:
    numbered: cython.int = 0
    for index in range(count):
        side = meetings[index].side[axis.name]
        if axis.vertex_of[side] < 0:
            axis.vertex_of[side] = numbered
            numbered += 1
    return numbered
