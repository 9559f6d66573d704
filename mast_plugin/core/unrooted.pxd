from mast_plugin.core.homeomorphic cimport Homeomorphic
from mast_plugin.core.workspace cimport Agreement, Workspace

cdef int improve_unrooted(
    Workspace* work, Homeomorphic* trees, Agreement* leaves, Agreement* best
) except -1 nogil
