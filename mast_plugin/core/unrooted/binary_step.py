# cython: infer_types=True, cdivision=True
"""The table of a node y with two children, a and b, where no general matching is needed."""

import cython
from cython import address, cast, pointer, sizeof
from cython.cimports.mast_plugin.core.base.workspace import Workspace, take, take_ints
from cython.cimports.mast_plugin.core.unrooted.sweep import Rootings, SubtreeTable

# The best that some subtrees hanging from one node of T_1 can do against a, b and y.
Scores = cython.struct(a=cython.longlong, b=cython.longlong, y=cython.longlong)
# One node x of T_1||y, as a node of T_1||a or T_1||b sees it.
View = cython.struct(
    top=cython.int,  # the highest node of that tree at or below x, or -1
    rooted=cython.longlong,  # the weight with T_1 rooted at x
)
Around = cython.struct(a=View, b=View, down=Scores, up=Scores)


def fill_binary(
    work: pointer[Workspace], children: pointer[SubtreeTable], table: pointer[SubtreeTable]
) -> cython.int:
    """Fill `table.at`, given its tree and the tables of a and b."""
    tree = table.tree
    around = cast(pointer[Around], take(work, tree.nodes, sizeof(Around)))
    _go_up(children, table, around)
    root = around + tree.nodes - 1
    root.a.rooted, root.b.rooted, root.up = root.down.a, root.down.b, Scores(0, 0, 0)
    table.at[tree.nodes - 1] = Rootings(root.down.y, 0, root.down.y, root.down.y)
    siblings = take_ints(work, tree.leaves)
    for x in range(tree.nodes - 1, tree.leaves - 1, -1):
        _go_down(children, table, around, x, siblings)
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _together(one: Scores, other: Scores) -> Scores:
    return Scores(
        max(one.a, other.a),
        max(one.b, other.b),
        max(one.y, other.y, one.a + other.b, one.b + other.a),
    )


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _go_up(
    children: pointer[SubtreeTable], table: pointer[SubtreeTable], around: pointer[Around]
) -> cython.void:
    """Set `top` and `down`. All three trees list the nodes that they share in the same order."""
    a, b, node = children[0], children[1], table.tree.node
    next_a: cython.int = 0
    next_b: cython.int = 0
    for x in range(table.tree.nodes):
        top_a: cython.int = -1
        top_b: cython.int = -1
        down = Scores(0, 0, 0)
        child = node[x].last_child
        while child >= 0:
            top_a, top_b = max(top_a, around[child].a.top), max(top_b, around[child].b.top)
            down = _together(down, around[child].down)
            child = node[child].previous
        if next_a < a.tree.nodes and a.tree.node[next_a].origin == node[x].origin:
            top_a, down.a = next_a, a.at[next_a].down
            next_a += 1
        if next_b < b.tree.nodes and b.tree.node[next_b].origin == node[x].origin:
            top_b, down.b = next_b, b.at[next_b].down
            next_b += 1
        down.y = max(down.y, down.a, down.b)
        around[x].a.top, around[x].b.top, around[x].down = top_a, top_b, down


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _go_down(
    children: pointer[SubtreeTable],
    table: pointer[SubtreeTable],
    around: pointer[Around],
    x: cython.int,
    siblings: cython.p_int,
) -> cython.void:
    """Finish the children of `x`. Above each is all that is above `x`, and its siblings."""
    node, here = table.tree.node, around + x
    count: cython.int = 0
    beside = here.up
    child = node[x].last_child
    while child >= 0:
        siblings[count] = child
        count += 1
        around[child].up = beside
        beside = _together(beside, around[child].down)
        child = node[child].previous
    table.at[x].node = max(table.at[x].node, beside.y)
    beside = Scores(0, 0, 0)
    for index in range(count - 1, -1, -1):
        child = siblings[index]
        below = around + child
        a = _see(children, node[child].origin, here.a, address(below.a))
        b = _see(children + 1, node[child].origin, here.b, address(below.b))
        below.up = Scores(a.up, b.up, max(_together(below.up, beside).y, a.up, b.up))
        beside = _together(beside, below.down)
        edge = max(_together(below.up, below.down).y, a.edge, b.edge)
        table.at[child] = Rootings(below.down.y, below.up.y, max(a.node, b.node), edge)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _see(
    side: pointer[SubtreeTable], origin: cython.int, parent: View, view: pointer[View]
) -> Rootings:
    """Return the values of a or b at a node of T_1||y, and set `view.rooted`."""
    if view.top < 0:
        # Rooting anywhere in a subtree without its leaves is the same to it.
        view.rooted = parent.rooted
        return Rootings(0, parent.rooted, parent.rooted, parent.rooted)
    at = side.at[view.top]
    if side.tree.node[view.top].origin != origin:
        at.node = at.edge
    view.rooted = at.node
    return at
