from mast_plugin.core.base.workspace cimport Agreement, Workspace

# Subtrees that would hang from one node in every tree.
cdef struct Items:
    int count
    int trees
    Agreement* value
    int* branch       # [tree * count + item]: one item that stands for its whole branch there

cdef int pack(Workspace* work, Items items, Agreement* packed) except -1 nogil
