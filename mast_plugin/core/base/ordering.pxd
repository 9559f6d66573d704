from mast_plugin.core.base.workspace cimport Workspace

cdef struct Ranked:
    long long key
    int item

# A binary heap with the least key on top, in room that its owner provides.
cdef struct Heap:
    Ranked* entries
    int count

cdef Heap* new_heap(Workspace* work, int capacity) except NULL nogil
cdef void push(Heap* heap, long long key, int item) noexcept nogil
cdef Ranked pop(Heap* heap) noexcept nogil
cdef int radix_sort(Workspace* work, int* values, int count, int bound) except -1 nogil
