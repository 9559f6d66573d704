from mast_plugin.core.homeomorphic cimport Homeomorphic
from mast_plugin.core.workspace cimport Agreement, Workspace

cdef int zero_zero(
    Workspace* work, Homeomorphic* first, Homeomorphic* second, Agreement* leaves, Agreement* best
) except -1 nogil
