from mast_plugin.core.rootings cimport Table
from mast_plugin.core.workspace cimport Workspace

cdef int fill_polytomy(
    Workspace* work, Table* children, int count, Table* table, int* node_of
) except -1 nogil
