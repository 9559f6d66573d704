# cython: infer_types=True, cdivision=True
"""The heaviest set of subtrees that can hang side by side from a polytomy in every tree.

This is a maximum-weight independent set, and is what makes the MAST of many trees NP-hard. Each
connected component is searched by branch and bound. The search is no deeper than the least
degree of the polytomies, so it is polynomial where one tree has bounded degree.
"""

import cython
from cython import address, pointer
from cython.cimports.libc.string import memcpy
from cython.cimports.mast_plugin.core.workspace import (
    Agreement,
    Workspace,
    join,
    take,
    take_filled,
    take_ints,
    tick,
)

from mast_plugin.core.limits import SEARCH_STEPS, PastLimit

_SEARCH_STEPS = cython.declare(cython.longlong, SEARCH_STEPS)

Search = cython.struct(
    items=pointer[Agreement],
    conflicts=cython.p_const_char,
    count=cython.int,
    chosen=cython.p_int,
    depth=cython.int,
    best=cython.p_int,
    best_depth=cython.int,
    best_weight=cython.longlong,
    free_steps=cython.longlong,  # a search that hardly backtracks does not count for the limit
)


def pack(
    work: pointer[Workspace],
    items: pointer[Agreement],
    conflicts: cython.p_const_char,
    count: cython.int,
    packed: pointer[Agreement],
) -> cython.int:
    """Join to `packed` the heaviest items of which no two have `conflicts[a * count + b]`."""
    search = Search(
        items, conflicts, count, take_ints(work, count), 0, take_ints(work, count), 0, 0, 0
    )
    seen, component = take_filled(work, count, False), take_ints(work, count)
    for item in range(count):
        if not seen[item]:
            size = _gather_component(address(search), item, seen, component)
            search.best_weight = 0
            search.free_steps = 16 * cython.cast(cython.longlong, size) * size
            _branch(work, address(search), component, size, 0)
            for index in range(search.best_depth):
                packed[0] = join(work, packed[0], items[search.best[index]])
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _conflict(search: pointer[Search], one: cython.int, other: cython.int) -> cython.bint:
    return search.conflicts[one * search.count + other]


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _gather_component(
    search: pointer[Search], item: cython.int, seen: cython.p_int, component: cython.p_int
) -> cython.int:
    component[0], seen[item] = item, True
    size: cython.int = 1
    index = 0
    while index < size:
        for other in range(search.count):
            if _conflict(search, component[index], other) and not seen[other]:
                component[size], seen[other] = other, True
                size += 1
        index += 1
    return size


@cython.cfunc
@cython.nogil
def _branch(
    work: pointer[Workspace],
    search: pointer[Search],
    candidates: cython.p_int,
    count: cython.int,
    weight: cython.longlong,
) -> cython.int:
    """Try each candidate as the last one chosen, for as long as the bound allows."""
    if weight > search.best_weight:
        search.best_weight, search.best_depth = weight, search.depth
        memcpy(search.best, search.chosen, search.depth * cython.sizeof(cython.int))
    _spend(work, search, cython.cast(cython.longlong, count) * count + 16)
    mark = work.top
    bounds = cython.cast(cython.p_longlong, take(work, count, cython.sizeof(cython.longlong)))
    remaining = take_ints(work, count)
    _cover_with_cliques(search, candidates, count, bounds)
    for last in range(count - 1, -1, -1):
        if weight + bounds[last] <= search.best_weight:
            break
        item = candidates[last]
        size: cython.int = 0
        for index in range(last):
            if not _conflict(search, item, candidates[index]):
                remaining[size] = candidates[index]
                size += 1
        search.chosen[search.depth] = item
        search.depth += 1
        _branch(work, search, remaining, size, weight + search.items[item].weight)
        search.depth -= 1
    work.top = mark
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _cover_with_cliques(
    search: pointer[Search], candidates: cython.p_int, count: cython.int, bounds: cython.p_longlong
) -> cython.void:
    """Order the candidates in cliques of conflicts, and bound what each prefix can weigh."""
    start: cython.int = 0
    before: cython.longlong = 0
    while start < count:
        stop = start
        heaviest: cython.longlong = 0
        for index in range(start, count):
            item, member = candidates[index], start
            while member < stop and _conflict(search, item, candidates[member]):
                member += 1
            if member == stop:
                candidates[index], candidates[stop] = candidates[stop], item
                heaviest = max(heaviest, search.items[item].weight)
                bounds[stop] = before + heaviest
                stop += 1
        start, before = stop, before + heaviest


@cython.cfunc
@cython.nogil
def _spend(work: pointer[Workspace], search: pointer[Search], steps: cython.longlong) -> cython.int:
    search.free_steps -= steps
    if search.free_steps < 0:
        work.search_steps += steps
    if work.search_steps > _SEARCH_STEPS:
        with cython.gil:
            raise PastLimit(
                f"every tree has a large polytomy at the same place, and the search among them "
                f"passed its limit of {SEARCH_STEPS:,} steps"
            )
    return tick(work, steps)
