from mast_plugin.core.base.workspace cimport Agreement, Workspace

# One step of the sequences of a subtree u of T_1, for a side tree v of Q that has leaves in u.
cdef struct Step:
    Agreement rr     # RR(u, y_j), where y_j is the parent of v
    int side         # v
    int top          # the root of u||v, as a node of T_1||v

# For each position of a tube, the joint of its side trees' sequences at the point that One-One
# has reached: A_i(j) or B_j(i).
cdef struct Joints:
    int* first_side  # as in Tube
    Agreement* heats # a tournament for each position, at twice its first side

cdef int open_joints(Workspace* work, int* first_side, int length, Joints* joints) except -1 nogil
cdef Agreement withdraw(Joints* joints, int position, int side) noexcept nogil
cdef void advance(Joints* joints, int position, int side, Agreement value) noexcept nogil

cdef inline Agreement joint(Joints* joints, int position) noexcept nogil:
    return joints.heats[2 * joints.first_side[position] + 1]
