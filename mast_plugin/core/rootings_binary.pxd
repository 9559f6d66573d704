from mast_plugin.core.rootings cimport Table
from mast_plugin.core.workspace cimport Workspace

cdef int fill_binary(Workspace* work, Table* children, Table* table) except -1 nogil
