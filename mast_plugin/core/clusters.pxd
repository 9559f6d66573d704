from mast_plugin.core.base.homeomorphic cimport Homeomorphic
from mast_plugin.core.base.workspace cimport Agreement, Workspace

# The user's options, as far as they bear on the core.
cdef struct Rules:
    bint rooted

# Trees with the same taxa as labels, and what is asked of them.
cdef struct Question:
    Homeomorphic* trees
    int count
    Rules rules
    const long long* weights  # for each taxon; NULL if all are 1

# The trees inside one shared cluster, with each largest shared cluster within it made a leaf.
# The leaves are labelled from 0 in the first tree's order.
cdef struct Piece:
    int size
    Agreement* leaves    # for each label: a taxon, or the rooted MAST of a cluster
    Homeomorphic* trees  # NULL if every tree is a star here, so that all the leaves agree
    Agreement* result    # the leaf that this cluster is in the piece above; NULL for the top

cdef int cut_at_shared_clusters(
    Workspace* work, Workspace* lasting, Question question, Piece** pieces
) except -1 nogil
