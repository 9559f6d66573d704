from mast_plugin.core.base.homeomorphic cimport Homeomorphic
from mast_plugin.core.base.workspace cimport Agreement, Workspace

cdef int improve_many(
    Workspace* work, Homeomorphic* trees, int count, bint rooted, Agreement* leaves, Agreement* best
) except -1 nogil
