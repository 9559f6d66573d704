from mast_plugin.core.unrooted.sweep cimport SubtreeTable
from mast_plugin.core.base.workspace cimport Workspace

cdef int fill_polytomy(
    Workspace* work, SubtreeTable* children, int count, SubtreeTable* table, int* node_of
) except -1 nogil
