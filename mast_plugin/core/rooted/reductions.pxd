from mast_plugin.core.base.homeomorphic cimport Homeomorphic
from mast_plugin.core.base.workspace cimport Agreement, Workspace

cdef int zero_zero(
    Workspace* work, Homeomorphic* first, Homeomorphic* second, Agreement* leaves, Agreement* best
) except -1 nogil
