from mast_plugin.core.clusters cimport Question
from mast_plugin.core.base.workspace cimport Agreement, Mark, Workspace

cdef int solve(
    Workspace* work, Workspace* lasting, Question question, Mark spent, Agreement* best
) except -1 nogil
