from mast_plugin.core.base.homeomorphic cimport Homeomorphic
from mast_plugin.core.base.workspace cimport Workspace

cdef bint is_small(Homeomorphic* tree) noexcept nogil
cdef int small_size(Workspace* work, Homeomorphic* first, Homeomorphic* second) except -1 nogil
