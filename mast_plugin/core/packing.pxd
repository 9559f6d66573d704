from mast_plugin.core.workspace cimport Agreement, Workspace

cdef int pack(
    Workspace* work, Agreement* items, const char* conflicts, int count, Agreement* packed
) except -1 nogil
