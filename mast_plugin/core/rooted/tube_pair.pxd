from mast_plugin.core.rooted.condensed cimport Joints
from mast_plugin.core.base.workspace cimport Agreement, Workspace

cdef enum:
    P = 0
    Q = 1

# Side trees u of x_i and v of y_j that share leaves. Each array has an entry for P and for Q.
cdef struct Meeting:
    int position[2]    # i and j
    int side[2]        # u and v
    Agreement rr       # RR(u, v)
    Agreement step[2]  # A_u(j) and B_v(i)

# What is known of a regular path, over the part of the grid that is done.
cdef struct Band:
    Agreement joint    # the interval query: the greatest A_i, or B_j, on the path
    Agreement best     # the greatest RR of a pair on the path
    Agreement pending  # the greatest joint across an empty block, not yet given to the halves

# One of the two tubes.
cdef struct Axis:
    int length
    int* first_side    # as in Tube
    Agreement* rp      # the output: RR of each position with the head of the other tube
    int name           # P or Q
    Joints joints
    Band* bands
    int* vertex_of     # each side tree's vertex in the graph being matched, or -1

cdef int one_one(Workspace* work, Axis* axes, Meeting* meetings, int count) except -1 nogil
