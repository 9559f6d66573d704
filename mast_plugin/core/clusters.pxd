from mast_plugin.core.homeomorphic cimport Homeomorphic
from mast_plugin.core.workspace cimport Workspace

# The trees inside one shared cluster, with each largest shared cluster within it made a leaf.
# The leaves are labelled from 0 in the first tree's order.
cdef struct Piece:
    int top              # the cluster, as a node of the whole first tree
    int size
    int* member          # for each label, the node of the whole first tree that it stands for
    Homeomorphic* trees  # NULL if every tree is a star here, so that all members agree

cdef int cut_at_shared_clusters(
    Workspace* work, Homeomorphic* trees, int count, Piece* pieces
) except -1 nogil
