from mast_plugin.core.rooted.tube_pair cimport Axis, Meeting
from mast_plugin.core.base.workspace cimport Agreement, Workspace

cdef int match_children(
    Workspace* work, Axis* axes, Meeting* meetings, int count, Agreement floor, Agreement* best
) except -1 nogil
