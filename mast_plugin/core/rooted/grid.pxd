from mast_plugin.core.base.homeomorphic cimport Homeomorphic
from mast_plugin.core.rooted.tube_system cimport RootPath
from mast_plugin.core.base.workspace cimport Agreement, Workspace

cdef bint suits_grid(RootPath* path) noexcept nogil
cdef int fill_grid(Workspace* work, Homeomorphic* tree, RootPath* path, Agreement* ra) except -1 nogil
