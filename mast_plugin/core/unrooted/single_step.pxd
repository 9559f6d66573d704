from mast_plugin.core.base.workspace cimport Workspace
from mast_plugin.core.unrooted.skeleton cimport Rootings, Skeleton

cdef int join_one_side(Workspace* work, Skeleton skeleton, Rootings* side) except -1 nogil
cdef int spread(Workspace* work, Skeleton skeleton) except -1 nogil
