# cython: infer_types=True, cdivision=True
"""Condensed sequences and their joints (Kao, section 5.1).

The sequence A_u(j) = RR(u, y_j) of a side tree u never increases with j, and drops only after a
y_j whose side trees have leaves in u. It is kept as one `Step` for each such side tree. One-One
reads all sequences from their far end, so the joint of a position's sequences is the greatest of
their latest steps. A tournament tree keeps it, and can also tell it with some sequences left out.
"""

import cython
from cython import pointer
from cython.cimports.mast_plugin.core.base.workspace import (
    Agreement,
    Workspace,
    better,
    nothing,
    take_agreements,
)
from cython.cimports.mast_plugin.core.rooted.condensed import Joints


def open_joints(
    work: pointer[Workspace], first_side: cython.p_int, length: cython.int, joints: pointer[Joints]
) -> cython.int:
    """Start past the end of every sequence, where all are zero."""
    joints[0] = Joints(first_side, take_agreements(work, 2 * first_side[length]))
    return 0


def withdraw(joints: pointer[Joints], position: cython.int, side: cython.int) -> Agreement:
    """Leave one sequence out of the joint until it next advances, and return its value."""
    heats, heat = joints.heats + 2 * joints.first_side[position], _entry(joints, position, side)
    value = heats[heat]
    heats[heat] = nothing()
    while heat > 1:
        heat //= 2
        heats[heat] = better(heats[2 * heat], heats[2 * heat + 1])
    return value


def advance(
    joints: pointer[Joints], position: cython.int, side: cython.int, value: Agreement
) -> cython.void:
    """Raise one sequence to `value`."""
    heats, heat = joints.heats + 2 * joints.first_side[position], _entry(joints, position, side)
    while heat and heats[heat].weight < value.weight:
        heats[heat] = value
        heat //= 2


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _entry(joints: pointer[Joints], position: cython.int, side: cython.int) -> cython.int:
    """With k side trees, heat 1 is the final, and heats k to 2k - 1 are the sequences."""
    first = joints.first_side[position]
    return (joints.first_side[position + 1] - first) + (side - first)
