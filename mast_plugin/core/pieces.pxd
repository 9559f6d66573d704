from mast_plugin.core.homeomorphic cimport Homeomorphic
from mast_plugin.core.workspace cimport Agreement, Workspace

# Trees with the same taxa as labels, and what is asked of them.
cdef struct Question:
    Homeomorphic* trees
    int count
    bint rooted
    const long long* weights  # for each taxon; NULL if all are 1

cdef int solve(Workspace* work, Question question, Agreement* best) except -1 nogil
