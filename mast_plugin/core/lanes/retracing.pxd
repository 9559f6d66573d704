from mast_plugin.core.base.homeomorphic cimport Homeomorphic
from mast_plugin.core.base.workspace cimport Workspace
from mast_plugin.core.lanes.parts cimport LeafSet
from mast_plugin.core.lanes.recurrence cimport Sweep

cdef struct Retracing:
    Sweep* sweep
    int lane
    Homeomorphic* tree
    LeafSet* below       # each node of that tree
    LeafSet standing     # what no MAST seen so far lacks
    unsigned char* seen  # for each inner node and part, one more than the last lane to visit it

cdef int begin_retracing(Workspace* work, Sweep* sweep, Retracing* trace) except -1 nogil
cdef int retrace(Workspace* work, Retracing* trace, int lane) except -1 nogil
