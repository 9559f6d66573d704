from mast_plugin.core.base.homeomorphic cimport Homeomorphic
from mast_plugin.core.base.workspace cimport Agreement, Workspace
from mast_plugin.core.unrooted.skeleton cimport Rootings

cdef Rootings* all_rootings(
    Workspace* work, Homeomorphic* first, Homeomorphic* second, Agreement* leaves
) except NULL nogil
