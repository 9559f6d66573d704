from mast_plugin.core.base.workspace cimport Agreement, Workspace
from mast_plugin.core.clusters cimport Piece

cdef int improve_many_trees(Workspace* work, Piece* piece, bint rooted, Agreement* best) except -1 nogil
