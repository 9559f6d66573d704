from mast_plugin.core.one_one cimport Axis, Meeting
from mast_plugin.core.workspace cimport Agreement, Workspace

cdef int match_children(
    Workspace* work, Axis* axes, Meeting* meetings, int count, Agreement floor, Agreement* best
) except -1 nogil
