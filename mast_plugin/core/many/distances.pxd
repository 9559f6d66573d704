from mast_plugin.core.base.homeomorphic cimport Homeomorphic
from mast_plugin.core.base.workspace cimport Workspace

# The number of edges between any two points in each tree. Point 0 is the root, and point
# label + 1 is a leaf.
cdef struct Distances:
    int points
    int trees
    short* table
    int* place       # [label * trees + tree]: where the leaf is in that tree, from the left

cdef int measure(Workspace* work, Homeomorphic* trees, int count, Distances* distances) except -1 nogil

cdef inline short* between(Distances* distances, int one, int other) noexcept nogil:
    return distances.table + (<Py_ssize_t> one * distances.points + other) * distances.trees
