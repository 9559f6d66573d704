from mast_plugin.core.base.workspace cimport Workspace
from mast_plugin.core.soft.attempt cimport Attempt

cdef int run_maxsat(Workspace* work, Attempt* attempt, bint soft, int most_conflicts) except -1 nogil
