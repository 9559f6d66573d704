# An agreement subtree: its total weight, and where to find its leaves. A witness below
# `Workspace.taxa` is one taxon, and any other stands for a Join. Weight 0 is the empty tree.
cdef struct Agreement:
    long long weight
    int witness

# A back-pointer: the witnesses of two disjoint parts.
cdef struct Join:
    int first
    int second

# The Joins of all the threads, in blocks that never move. A thread fills one block after another.
cdef enum:
    MOST_BLOCKS = 2048

cdef struct Ledger:
    int blocks
    Join* block[MOST_BLOCKS]
    int following[MOST_BLOCKS]  # the same thread's next block, or -1

cdef struct Chunk:
    Chunk* next
    char* end

# A height of the scratch stack.
cdef struct Mark:
    Chunk* chunk
    char* free

cdef struct Workspace:
    Chunk* chunks
    Mark top
    Ledger* ledger
    int first_block  # one more than this thread's first, or 0
    int join_count   # the place of the next Join. Restoring an earlier value frees the later ones.
    void* crew       # the other threads, or NULL
    bint out_of_memory
    int taxa
    bint shortcuts
    long long until_poll
    long long search_steps
    int programme_leaves
    bint rooted      # the whole question, whose limits hold for all its pieces
    const char* stop

cdef void* take(Workspace* work, Py_ssize_t count, size_t size) except NULL nogil
cdef void* take_zeroed(Workspace* work, Py_ssize_t count, size_t size) except NULL nogil
cdef int* take_ints(Workspace* work, Py_ssize_t count) except NULL nogil
cdef int* take_filled(Workspace* work, Py_ssize_t count, int value) except NULL nogil
cdef Agreement* take_agreements(Workspace* work, Py_ssize_t count) except NULL nogil
cdef void close(Workspace* work) noexcept nogil
cdef void close_ledger(Ledger* ledger) noexcept nogil
cdef Agreement join(Workspace* work, Agreement first, Agreement second) noexcept nogil
cdef int flag_leaves(Workspace* work, Agreement agreement, char* flags) except -1 nogil
cdef int poll(Workspace* work) except -1 nogil

cdef extern from *:
    """
    #ifdef __SANITIZE_ADDRESS__
    #define MAST_BOUNDS_CHECKED 1
    #else
    #define MAST_BOUNDS_CHECKED 0
    #endif

    #ifdef __linux__
    #include <sys/mman.h>
    #endif
    #ifdef MADV_HUGEPAGE
    #define mast_ask_for_huge_pages(start, length) \\
        madvise((void*) ((size_t) (start) & ~(size_t) 4095), (length), MADV_HUGEPAGE)
    #else
    #define mast_ask_for_huge_pages(start, length)
    #endif
    """
    void ask_for_huge_pages "mast_ask_for_huge_pages" (void* start, size_t length) noexcept nogil
    const bint BOUNDS_CHECKED "MAST_BOUNDS_CHECKED"

# The rest is here so that the C compiler can inline it in other modules.

cdef inline Agreement nothing() noexcept nogil:
    return Agreement(0, 0)

cdef inline Agreement better(Agreement best, Agreement other) noexcept nogil:
    return other if other.weight > best.weight else best

cdef inline Agreement better_join(
    Workspace* work, Agreement best, Agreement first, Agreement second
) noexcept nogil:
    return join(work, first, second) if first.weight + second.weight > best.weight else best

cdef inline long long total_weight(Agreement* parts, int count) noexcept nogil:
    cdef long long total = 0
    cdef int index
    for index in range(count):
        total += parts[index].weight
    return total

cdef inline int tick(Workspace* work, long long steps) except -1 nogil:
    work.until_poll -= steps
    return poll(work) if work.until_poll < 0 else 0
