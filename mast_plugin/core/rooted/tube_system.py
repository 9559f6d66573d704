# cython: infer_types=True, cdivision=True
"""Many-One (Kao, section 4.1): each tube P of one rake of T_1, against the root path Q of T_2."""

import cython
from cython import address, cast, pointer, sizeof
from cython.cimports.mast_plugin.core.base.crew import share
from cython.cimports.mast_plugin.core.base.ordering import radix_sort
from cython.cimports.mast_plugin.core.base.workspace import (
    Workspace,
    take,
    take_agreements,
    take_filled,
    take_ints,
)
from cython.cimports.mast_plugin.core.rooted.condensed import Step
from cython.cimports.mast_plugin.core.rooted.rakes import Tube, trace_tube
from cython.cimports.mast_plugin.core.rooted.tube_pair import Axis, Meeting, P, Q, one_one
from cython.cimports.mast_plugin.core.rooted.tube_system import Progress

# One tube P, and Q||P: the part of Q that has leaves below the head of P.
Pairing = cython.struct(
    tube=Tube,
    meetings=pointer[Meeting],
    meeting_count=cython.int,
    present=cython.p_int,  # the side trees of Q that remain
    present_count=cython.int,
    steps=pointer[Step],  # the output for the head, a step for each of those
    slot=cython.p_int,  # scratch for each side tree of Q; -1 between tubes
)
Heads = cython.struct(progress=pointer[Progress], head=cython.p_int)


def many_one(
    work: pointer[Workspace], progress: pointer[Progress], heads: cython.p_int, count: cython.int
) -> cython.int:
    """Find RA on the tubes with these heads, and RP for the heads."""
    system = Heads(progress, heads)
    return share(work, _solve_tubes, address(system), count, progress.rakes.tree.leaves)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1, check=False)
def _solve_tubes(
    work: pointer[Workspace], context: cython.p_void, start: cython.int, stop: cython.int
) -> cython.int:
    system, pairing, empty = cast(pointer[Heads], context), cython.declare(Pairing), work.top
    pairing.slot = take_filled(work, system.progress.path.tube.sides, -1)
    for index in range(start, stop):
        mark, progress = work.top, system.progress
        trace_tube(work, address(progress.rakes), system.head[index], address(pairing.tube))
        _gather_meetings(work, progress, address(pairing))
        _solve(work, progress, address(pairing))
        work.top = mark
    work.top = empty
    return 0


@cython.cfunc
@cython.nogil
def _gather_meetings(
    work: pointer[Workspace], progress: pointer[Progress], pairing: pointer[Pairing]
) -> cython.int:
    """Turn each step of each side tree u of P into a meeting, from the bottom of P upwards.

    `pairing.slot[v]` follows the root of v's leaves so far, as a node of T_1||v.
    """
    tube, node, path = pairing.tube, progress.rakes.tree.node, progress.path
    count: cython.int = 0
    for u in range(tube.sides):
        count += progress.step_count[node[tube.side_head[u]].start]
    pairing.meetings = cast(pointer[Meeting], take(work, count, sizeof(Meeting)))
    pairing.present = take_ints(work, count)
    pairing.meeting_count, pairing.present_count = count, 0

    meeting = pairing.meetings + count
    for u in range(tube.sides - 1, -1, -1):
        start = node[tube.side_head[u]].start
        for index in range(start + progress.step_count[start] - 1, start - 1, -1):
            step = progress.steps[index]
            v = step.side
            if pairing.slot[v] < 0:
                pairing.slot[v] = step.top
                pairing.present[pairing.present_count] = v
                pairing.present_count += 1
            else:
                pairing.slot[v] = path.restricted[v].node[step.top].parent
            meeting -= 1
            meeting.position[P], meeting.side[P], meeting.side[Q] = tube.position[u], u, v
            meeting.rr = path.ra[v][step.top]
            meeting.step[P], meeting.step[Q] = step.rr, path.ra[v][pairing.slot[v]]
    return 0


@cython.cfunc
@cython.nogil
def _solve(
    work: pointer[Workspace], progress: pointer[Progress], pairing: pointer[Pairing]
) -> cython.int:
    """Apply One-One, and store its output."""
    tube = pairing.tube
    start = progress.rakes.tree.node[tube.vertex[0]].start
    pairing.steps = progress.steps + start
    progress.step_count[start] = pairing.present_count

    axes = cython.declare(Axis[2])
    axes[P].length, axes[P].first_side = tube.length, tube.first_side
    _restrict_path(work, progress, pairing, address(axes[Q]))
    for name in range(2):
        axes[name].rp = take_agreements(work, axes[name].length)
    one_one(work, axes, pairing.meetings, pairing.meeting_count)

    for position in range(tube.length):
        progress.ra[tube.vertex[position]] = axes[P].rp[position]
    for position in range(axes[Q].length):
        for side in range(axes[Q].first_side[position], axes[Q].first_side[position + 1]):
            pairing.steps[side].rr = axes[Q].rp[position]
    return 0


@cython.cfunc
@cython.nogil
def _restrict_path(
    work: pointer[Workspace],
    progress: pointer[Progress],
    pairing: pointer[Pairing],
    axis: pointer[Axis],
) -> cython.int:
    """Make `axis` Q||P, and renumber the meetings to suit. Starts the steps of the head."""
    present, count, whole = pairing.present, pairing.present_count, progress.path.tube
    radix_sort(work, present, count, whole.sides)
    position = take_ints(work, count)
    axis.length, axis.first_side = 0, take_ints(work, count + 1)
    for side in range(count):
        v = present[side]
        if side == 0 or whole.position[v] != whole.position[present[side - 1]]:
            axis.first_side[axis.length] = side
            axis.length += 1
        position[side] = axis.length - 1
        pairing.steps[side].side, pairing.steps[side].top = v, pairing.slot[v]
        pairing.slot[v] = side
    axis.first_side[axis.length] = count

    for index in range(pairing.meeting_count):
        meeting = pairing.meetings + index
        meeting.side[Q] = pairing.slot[meeting.side[Q]]
        meeting.position[Q] = position[meeting.side[Q]]
    for side in range(count):
        pairing.slot[present[side]] = -1
    return 0
