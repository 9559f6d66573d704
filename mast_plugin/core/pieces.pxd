from mast_plugin.core.clusters cimport Question
from mast_plugin.core.workspace cimport Agreement, Mark, Workspace

cdef int solve(
    Workspace* work, Workspace* store, Question question, Mark spent, Agreement* best
) except -1 nogil
