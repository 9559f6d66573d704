from mast_plugin.core.base.homeomorphic cimport Homeomorphic
from mast_plugin.core.base.workspace cimport Workspace
from mast_plugin.core.unrooted.skeleton cimport Rootings, Skeleton

# T_1||v, whose origins are nodes of the skeleton, with the values of v at each of its nodes.
cdef struct SideTable:
    Homeomorphic* tree
    Rootings* at

cdef int join_sides(Workspace* work, Skeleton skeleton, SideTable* sides, int count) except -1 nogil
