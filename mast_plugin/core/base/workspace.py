# cython: infer_types=True, cdivision=True
"""What one computation owns: scratch memory, back-pointers, and the means to be interrupted.

Scratch memory is a stack. A function notes `work.top`, takes what it needs, and restores
`work.top` to give it all back. After an error nothing need be undone: `close` frees everything.
"""

import cython
from cython import NULL, cast, pointer, sizeof
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.stdlib import free, malloc, realloc
from cython.cimports.libc.string import memset
from cython.cimports.mast_plugin.core.base.workspace import (
    BOUNDS_CHECKED,
    Agreement,
    Chunk,
    Join,
    Workspace,
    ask_for_huge_pages,
    tick,
)

# Enough for most comparisons to need only their first chunk.
_BYTES_PER_TAXON = cython.declare(cython.size_t, 768)
_SMALLEST_CHUNK = cython.declare(cython.size_t, 1 << 16)
_HUGE_CHUNK = cython.declare(cython.size_t, 1 << 22)
_LARGEST_CHUNK = cython.declare(cython.size_t, 1 << 26)
# A step is a few nanoseconds of work, or a few bytes taken.
_STEPS_BETWEEN_POLLS = cython.declare(cython.longlong, 1 << 22)


def take(work: pointer[Workspace], count: cython.Py_ssize_t, size: cython.size_t) -> cython.p_void:
    """Return room for `count` items of `size` bytes."""
    length: cython.Py_ssize_t = count * size
    tick(work, length >> 3)
    if not BOUNDS_CHECKED:
        length = (length + 7) & ~7
    if BOUNDS_CHECKED or work.top.chunk == NULL or length > work.top.chunk.end - work.top.free:
        _next_chunk(work, length)
    work.top.free += length
    return work.top.free - length


def take_zeroed(
    work: pointer[Workspace], count: cython.Py_ssize_t, size: cython.size_t
) -> cython.p_void:
    return memset(take(work, count, size), 0, count * size)


def take_ints(work: pointer[Workspace], count: cython.Py_ssize_t) -> cython.p_int:
    return cast(cython.p_int, take(work, count, sizeof(cython.int)))


def take_filled(
    work: pointer[Workspace], count: cython.Py_ssize_t, value: cython.int
) -> cython.p_int:
    values = take_ints(work, count)
    for index in range(count):
        values[index] = value
    return values


def take_agreements(work: pointer[Workspace], count: cython.Py_ssize_t) -> pointer[Agreement]:
    """Return `count` empty agreements."""
    return cast(pointer[Agreement], take_zeroed(work, count, sizeof(Agreement)))


@cython.cfunc
@cython.nogil
def _next_chunk(work: pointer[Workspace], length: cython.size_t) -> cython.int:
    """Move to a chunk with room for `length` bytes, reusing the next one if it will do.

    Under AddressSanitizer every array is a chunk of its own, so that its bounds are checked.
    """
    follower = cython.address(work.chunks)
    usual = max(_SMALLEST_CHUNK, work.taxa * _BYTES_PER_TAXON)
    if work.top.chunk != NULL:
        follower = cython.address(work.top.chunk.next)
        usual = 2 * _room(work.top.chunk)
    if BOUNDS_CHECKED or follower[0] == NULL or _room(follower[0]) < length:
        _free_chunks(follower[0])
        room = length if BOUNDS_CHECKED else max(length, min(usual, _LARGEST_CHUNK))
        follower[0] = cast(pointer[Chunk], malloc(sizeof(Chunk) + room))
        if follower[0] == NULL:
            raise MemoryError
        if room >= _HUGE_CHUNK:
            # Page faults and misses of the address cache would take a fifth of the time.
            ask_for_huge_pages(follower[0], room)
        follower[0].next = NULL
        follower[0].end = cast(cython.p_char, follower[0] + 1) + room
    work.top.chunk = follower[0]
    work.top.free = cast(cython.p_char, follower[0] + 1)
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _room(chunk: pointer[Chunk]) -> cython.size_t:
    return chunk.end - cast(cython.p_char, chunk + 1)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _free_chunks(chunk: pointer[Chunk]) -> cython.void:
    while chunk != NULL:
        following = chunk.next
        free(chunk)
        chunk = following


def close(work: pointer[Workspace]) -> cython.void:
    _free_chunks(work.chunks)
    free(work.joins)


def join(work: pointer[Workspace], first: Agreement, second: Agreement) -> Agreement:
    """Return the union of two disjoint agreement subtrees.

    Lack of memory is left for `poll` to report, which spares the inner loops a check.
    """
    if first.weight == 0:
        return second
    if second.weight == 0:
        return first
    first.weight += second.weight
    if work.join_count < work.join_capacity or _grow_joins(work):
        work.joins[work.join_count] = Join(first.witness, second.witness)
        first.witness = work.taxa + work.join_count
        work.join_count += 1
    return first


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _grow_joins(work: pointer[Workspace]) -> cython.bint:
    capacity = min(2 * cast(cython.longlong, work.join_capacity) + 1024, INT_MAX - work.taxa)
    grown: cython.p_void = NULL
    if capacity > work.join_capacity and not work.out_of_memory:
        grown = realloc(work.joins, capacity * sizeof(Join))
    if grown == NULL:
        work.out_of_memory = True
        return False
    work.joins = cast(pointer[Join], grown)
    work.join_capacity = cast(cython.int, capacity)
    return True


def flag_leaves(work: pointer[Workspace], agreement: Agreement, flags: cython.p_char) -> cython.int:
    """Follow the back-pointers, and set `flags[taxon]` for each leaf of `agreement`."""
    if work.out_of_memory:
        poll(work)
    pending = take_ints(work, work.taxa + 1)
    pending[0] = agreement.witness
    count = 1 if agreement.weight else 0
    while count:
        count -= 1
        witness = pending[count]
        if witness < work.taxa:
            flags[witness] = 1
        else:
            pending[count] = work.joins[witness - work.taxa].first
            pending[count + 1] = work.joins[witness - work.taxa].second
            count += 2
    return 0


def poll(work: pointer[Workspace]) -> cython.int:
    """Raise if memory ran out, Ctrl-C was pressed, or another thread has asked us to stop."""
    work.until_poll = _STEPS_BETWEEN_POLLS
    with cython.gil:
        if work.out_of_memory:
            raise MemoryError
        if work.stop != NULL and work.stop[0]:
            raise InterruptedError
        PyErr_CheckSignals()
    return 0
