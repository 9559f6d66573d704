# cython: infer_types=True, cdivision=True
"""One-One (Kao, section 5): RR(x_i, y_1) and RR(x_1, y_j) for two tubes P and Q.

The tree Ψ bisects the grid P by Q until a block is one intersecting pair or has none. It is walked
depth first from the floor of the grid to its ceiling, and never stored. The walk hands each block
the RR of its floor, and the `Band` of each of its two paths holds the best pair done so far on
that path. So the predecessors of a block's ceiling are at hand in constant time:

    PQ-predecessor   floor
    P-predecessor    the better of the floor and the best of the Q band
    Q-predecessor    the better of the floor and the best of the P band

A corner of a small block may lie on the side of a large empty one. Its value comes by the same
recurrence as that block's ceiling, applied to a half of the path when the path is next bisected.
"""

import cython
from cython import address, cast, pointer, sizeof
from cython.cimports.mast_plugin.core.base.workspace import (
    Agreement,
    Workspace,
    better,
    better_join,
    join,
    nothing,
    take_filled,
    take_zeroed,
    tick,
)
from cython.cimports.mast_plugin.core.rooted.condensed import advance, joint, open_joints
from cython.cimports.mast_plugin.core.rooted.intersecting import match_children
from cython.cimports.mast_plugin.core.rooted.tube_pair import Axis, Band, Meeting, P, Q

# The positions range(start, stop) of a tube.
Stretch = cython.struct(axis=pointer[Axis], start=cython.int, stop=cython.int)
# A node of Ψ. The recurrences are symmetric, so its two paths come in either order.
Block = cython.struct(one=Stretch, other=Stretch, meetings=pointer[Meeting], count=cython.int)


def one_one(
    work: pointer[Workspace], axes: pointer[Axis], meetings: pointer[Meeting], count: cython.int
) -> cython.int:
    """Fill `rp` of both axes, given their `length` and `first_side`. Reorders `meetings`."""
    mark = work.top
    for name in range(2):
        axis = axes + name
        axis.name = name
        axis.bands = cast(pointer[Band], take_zeroed(work, 2 * axis.length - 1, sizeof(Band)))
        axis.vertex_of = take_filled(work, axis.first_side[axis.length], -1)
        open_joints(work, axis.first_side, axis.length, address(axis.joints))
    rows, columns = Stretch(axes + P, 0, axes[P].length), Stretch(axes + Q, 0, axes[Q].length)
    root = Block(rows, columns, meetings, count)
    # The boundary B is zero.
    _walk_psi(work, address(root), nothing())
    _finish_boundary(work, rows, nothing())
    _finish_boundary(work, columns, nothing())
    work.top = mark
    return 0


@cython.cfunc
@cython.nogil
def _walk_psi(work: pointer[Workspace], block: pointer[Block], floor: Agreement) -> cython.int:
    """Do a block that has meetings, when all that is below it or to its right is done."""
    path, across = block.one, block.other
    if path.stop - path.start < across.stop - across.start:
        path, across = across, path
    if path.stop - path.start == 1:
        return _intersecting(work, block, floor)

    tick(work, block.count + 8)
    upper, lower = _upper_half(path), _lower_half(path)
    _hand_down(work, path)
    above = _partition(block, lower)
    band, upper_band, lower_band = _band(path), _band(upper), _band(lower)
    upper_floor = better(floor, lower_band.best)
    if above < block.count:
        child = Block(lower, across, block.meetings + above, block.count - above)
        _walk_psi(work, address(child), floor)
    else:
        _nonintersecting(work, lower_band, _band(across))
    if above:
        child = Block(upper, across, block.meetings, above)
        _walk_psi(work, address(child), upper_floor)
    else:
        _nonintersecting(work, upper_band, _band(across))
    band.joint = better(upper_band.joint, lower_band.joint)
    band.best = better(upper_band.best, lower_band.best)
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _nonintersecting(
    work: pointer[Workspace], one: pointer[Band], other: pointer[Band]
) -> cython.void:
    """An empty block: a side tree of each path is matched to what lies below the other path."""
    if one.joint.weight == 0 or other.joint.weight == 0:
        return
    one.pending = better(one.pending, other.joint)
    other.pending = better(other.pending, one.joint)
    if one.joint.weight + other.joint.weight > min(one.best.weight, other.best.weight):
        crossed = join(work, one.joint, other.joint)
        one.best = better(one.best, crossed)
        other.best = better(other.best, crossed)


@cython.cfunc
@cython.nogil
def _intersecting(work: pointer[Workspace], block: pointer[Block], floor: Agreement) -> cython.int:
    """A block that is one pair: the basic recurrence, from its predecessors and a matching."""
    axes = block.one.axis - block.one.axis.name
    best = better(floor, better(_band(block.one).best, _band(block.other).best))
    for index in range(block.count):
        best = better(best, better(block.meetings[index].step[P], block.meetings[index].step[Q]))
    match_children(work, axes, block.meetings, block.count, floor, address(best))
    for name in range(2):
        joints, position = address(axes[name].joints), block.meetings.position[name]
        for index in range(block.count):
            meeting = block.meetings + index
            advance(joints, position, meeting.side[name], meeting.step[name])
        band = _band(Stretch(axes + name, position, position + 1))
        band.joint, band.best = joint(joints, position), best
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _finish_boundary(work: pointer[Workspace], path: Stretch, floor: Agreement) -> cython.void:
    """Finish the pairs of each position of `path` with the other tube's head."""
    if path.stop - path.start == 1:
        path.axis.rp[path.start] = better(floor, _band(path).best)
        return
    _hand_down(work, path)
    lower = _lower_half(path)
    _finish_boundary(work, lower, floor)
    _finish_boundary(work, _upper_half(path), path.axis.rp[lower.start])


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _hand_down(work: pointer[Workspace], path: Stretch) -> cython.void:
    """Apply `_nonintersecting` to both halves, for the empty blocks that the whole has crossed."""
    band = _band(path)
    if band.pending.weight:
        _cross(work, _band(_upper_half(path)), band.pending)
        _cross(work, _band(_lower_half(path)), band.pending)
        band.pending = nothing()


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _cross(work: pointer[Workspace], half: pointer[Band], across: Agreement) -> cython.void:
    if half.joint.weight:
        half.best = better_join(work, half.best, half.joint, across)
        half.pending = better(half.pending, across)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _partition(block: pointer[Block], lower: Stretch) -> cython.int:
    """Put the meetings above the path `lower` first, and return their number."""
    meetings, name = block.meetings, lower.axis.name
    front: cython.int = 0
    back = block.count - 1
    while front <= back:
        if meetings[front].position[name] < lower.start:
            front += 1
        elif meetings[back].position[name] >= lower.start:
            back -= 1
        else:
            meetings[front], meetings[back] = meetings[back], meetings[front]
    return front


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _upper_half(path: Stretch) -> Stretch:
    return Stretch(path.axis, path.start, (path.start + path.stop) >> 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _lower_half(path: Stretch) -> Stretch:
    return Stretch(path.axis, (path.start + path.stop) >> 1, path.stop)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _band(path: Stretch) -> pointer[Band]:
    """Bands are stored in order: position i at 2i, and a longer path between its halves."""
    if path.stop - path.start == 1:
        return path.axis.bands + 2 * path.start
    return path.axis.bands + 2 * _lower_half(path).start - 1
