from mast_plugin.core.unrooted.sweep cimport SubtreeTable
from mast_plugin.core.base.workspace cimport Workspace

cdef int fill_binary(Workspace* work, SubtreeTable* children, SubtreeTable* table) except -1 nogil
