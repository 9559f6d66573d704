from mast_plugin.core.homeomorphic cimport Homeomorphic
from mast_plugin.core.workspace cimport Workspace

cdef bint is_small(Homeomorphic* tree) noexcept nogil
cdef int small_size(Workspace* work, Homeomorphic* first, Homeomorphic* second) except -1 nogil
