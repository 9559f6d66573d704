from mast_plugin.core.base.homeomorphic cimport Homeomorphic
from mast_plugin.core.base.workspace cimport Workspace

# The rooted MAST weights of one subtree y of T_2, against the parts of T_1 around one node x.
cdef struct Rootings:
    long long down    # the subtree below x
    long long up      # all but that subtree, rooted at the parent of x
    long long node    # all, rooted at x
    long long edge    # all, rooted on the edge above x

# T_1||y, whose origins are nodes of T_1, with the values at each of its nodes.
cdef struct SubtreeTable:
    Homeomorphic tree
    Rootings* at

cdef struct Rooting:
    long long weight
    int node
    bint above

cdef int best_rooting(
    Workspace* work, Homeomorphic* first, Homeomorphic* second, long long* weights, Rooting* best
) except -1 nogil
