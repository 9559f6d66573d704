"""Slow answers that are easy to believe. They share no code with the package.

Trees are nested tuples, as in `shapes`.
"""

from bisect import bisect_left
from collections import Counter
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import combinations

import numpy as np

from tests.shapes import leaves


def clusters(tree):
    if not isinstance(tree, tuple):
        return {frozenset([tree])}
    return {frozenset(leaves(tree))}.union(*map(clusters, tree))


def topology(tree_clusters, taxa, rooted):
    """What a tree says about `taxa`: its clusters there, or its splits."""
    taxa = frozenset(taxa)
    cut = {cluster & taxa for cluster in tree_clusters} - {frozenset(), taxa}
    return cut if rooted else {frozenset([side, taxa - side]) for side in cut}


def agree(trees, taxa, rooted):
    first, *rest = (topology(clusters(tree), taxa, rooted) for tree in trees)
    return all(other == first for other in rest)


def shared(trees):
    return sorted(set.intersection(*(set(leaves(tree)) for tree in trees)))


def every_mast(trees, rooted):
    """Try every subset of the shared taxa, the largest first."""
    taxa, first, rest = shared(trees), clusters(trees[0]), [clusters(tree) for tree in trees[1:]]
    for size in range(len(taxa), -1, -1):
        found = {
            frozenset(subset)
            for subset in combinations(taxa, size)
            if all(
                topology(other, subset, rooted) == topology(first, subset, rooted) for other in rest
            )
        }
        if found:
            return found
    raise AssertionError("the empty set always agrees")


def best_matching(weights):
    """Give the rows columns in turn, keeping the best total for each set of columns used."""
    totals = {0: 0}
    for row in weights:
        for used, total in list(totals.items()):
            for column, weight in enumerate(row):
                if weight and not used >> column & 1:
                    more = used | 1 << column
                    totals[more] = max(totals.get(more, 0), total + weight)
    return max(totals.values())


def largest_matching(links):
    """The most (left, right) links with no end in common, by augmenting paths."""
    mate = {}

    def place(left, seen):
        for right in [right for start, right in links if start == left]:
            if right not in seen:
                seen.add(right)
                if right not in mate or place(mate[right], seen):
                    mate[right] = left
                    return True
        return False

    return sum(place(left, set()) for left in dict(links))


class Subtree:
    def __init__(self, tree, subtree):
        self.children = [subtree(child) for child in tree] if isinstance(tree, tuple) else []
        self.labels = frozenset(leaves(tree))


def steel_warnow_table(weight):
    """Return the rooted MAST's weight as a function, by the recurrence on all pairs of subtrees."""
    subtree = cache(lambda tree: Subtree(tree, subtree))

    @cache
    def table(u, v):
        common = u.labels & v.labels
        if len(common) < 3:
            return sum(map(weight, common))
        return max(
            best_matching([[table(x, y) for y in v.children] for x in u.children]),
            *[table(u, y) for y in v.children],
            *[table(x, v) for x in u.children],
        )

    return lambda first, second: table(subtree(first), subtree(second))


def steel_warnow(first, second, weight=lambda label: 1):
    return steel_warnow_table(weight)(first, second)


def beyond_each_leaf(tree, above=()):
    """Yield each leaf, with the rest of the tree rooted where that leaf joins it."""
    if not isinstance(tree, tuple):
        yield tree, above[0] if above else ()
        return
    for index, child in enumerate(tree):
        around = (*above, *tree[:index], *tree[index + 1 :])
        yield from beyond_each_leaf(child, (around if len(around) > 1 else around[0],))


def unrooted_size(first, second, weight=lambda label: 1):
    """An unrooted MAST has some leaf, and is a rooted MAST when both trees hang from that."""
    others, rooted_size = dict(beyond_each_leaf(second)), steel_warnow_table(weight)
    return max(
        weight(leaf) + rooted_size(rest, others[leaf])
        for leaf, rest in beyond_each_leaf(first)
        if leaf in others
    )


def longest_increasing(values):
    ends = []
    for value in values:
        place = bisect_left(ends, value)
        ends[place : place + 1] = [value]
    return len(ends)


def leaf_nodes(parents):
    return sorted(set(range(len(parents))) - set(parents))


def signature(parents, names, codes, rooted):
    """`topology` for a huge tree in preorder, each cluster being the sum of its `codes`."""
    sums = [0] * len(parents)
    for node in leaf_nodes(parents):
        sums[node] = codes.get(names[node], 0)
    assert sum(sums) == sum(codes.values())
    for node in range(len(parents) - 1, 0, -1):
        sums[parents[node]] += sums[node]
    cut = set(sums) - {0, sums[0]}
    return cut if rooted else {min(side, sums[0] - side) for side in cut}


def path_lengths(parents, names):
    """The number of edges between each two leaves, in the order of their names."""
    nodes = sorted(leaf_nodes(parents), key=names.__getitem__)
    on_path = np.zeros((len(nodes), len(parents)))
    for row, node in enumerate(nodes):
        while node >= 0:
            on_path[row, node] = 1
            node = parents[node]
    one_sided = on_path @ (1 - on_path).T
    return (one_sided + one_sided.T).astype(np.int16)


def many_binary_trees(trees):
    """The unrooted MAST size of binary trees, given as (parents, names), by Bryant's recurrence.

    Seen from a root leaf, best[a, b] is the largest agreement subtree whose top joins a and b.
    """
    lengths = np.stack([path_lengths(*tree) for tree in trees])
    largest = 0
    while (count := lengths.shape[1] - 1) >= largest:
        from_root, lengths = lengths[:, 0, 1:], lengths[:, 1:, 1:]
        # depth[t, a, b] is twice the depth at which a and b part in tree t.
        depth = from_root[:, :, None] + from_root[:, None, :] - lengths
        # with_a[a, b, x] tells whether x is on the side of a in every tree.
        with_a = np.ones((count,) * 3, dtype=bool)
        for tree in depth:
            with_a &= tree[:, None, :] > tree[:, :, None]
        best = np.identity(count, dtype=np.int16)
        for level in np.unique(depth[0])[::-1]:
            a, b = np.nonzero(np.triu(depth[0] == level, 1))
            sides = (best[a] * with_a[a, b]).max(axis=1) + (best[b] * with_a[b, a]).max(axis=1)
            best[a, b] = best[b, a] = sides
        largest = max(largest, 1 + best.max())
    return largest


def compatible(tree_clusters, taxa, rooted):
    """Whether, cut down to `taxa`, no cluster of one tree conflicts with one of another."""
    taxa = frozenset(taxa)
    cut = {cluster & taxa for each in tree_clusters for cluster in each}
    return not any(
        a & b and a - b and b - a and (rooted or taxa - a - b)
        for a, b in combinations([cluster for cluster in cut if 1 < len(cluster) < len(taxa)], 2)
    )


def every_compatible(trees, rooted, weight=lambda label: 1):
    """The heaviest compatible sets. Every subset of such a set is one, so grow them by a taxon."""
    taxa, tree_clusters = shared(trees), [clusters(tree) for tree in trees]
    found = [frozenset()]
    for taxon in taxa:
        found += [more for s in found if compatible(tree_clusters, more := s | {taxon}, rooted)]
    most = max(sum(map(weight, subset)) for subset in found)
    return {subset for subset in found if sum(map(weight, subset)) == most}


def compatible_when_huge(trees, taxa, rooted):
    """`compatible` for two trees given as (parents, names), in one pass from the leaves up.

    Each cluster of the first must be made of whole children of one node of the second.
    """
    first, second = (_cut_down(parents, names, taxa, rooted) for parents, names in trees)
    above, size = second
    stands_at, first_size = {taxon: taxon for taxon in taxa}, first[1]
    children = {}
    for node, parent in first[0].items():
        children.setdefault(parent, []).append(node)
    # Each cluster so far is within or equal to a node of the second tree: `stands_at`.
    for node in sorted(children.keys() - {None}, key=first_size.get):
        filled = Counter()
        for child in children[node]:
            at = stands_at[child]
            filled[above[at] if size[at] == first_size[child] else at] += first_size[child]
        waiting = [(size[top], str(top), top) for top in filled]
        heapify(waiting)
        while len(waiting) > 1:
            _, _, top = heappop(waiting)
            if filled[top] != size[top]:
                return False
            if above[top] not in filled:
                heappush(waiting, (size[above[top]], str(above[top]), above[top]))
            filled[above[top]] += size[top]
        stands_at[node] = waiting[0][2]
    return True


def _cut_down(parents, names, taxa, rooted):
    """Return each node's parent and size in the tree on `taxa`. A leaf is known by its name."""
    around = [[] for _ in parents]
    for node in range(1, len(parents)):
        around[node].append(parents[node])
        around[parents[node]].append(node)
    leaf_name = {node: names[node] for node in leaf_nodes(parents) if names[node] in taxa}
    start = 0 if rooted else min(leaf_name, key=leaf_name.get)
    order = [(start, None)]
    for node, parent in order:
        order += [(other, node) for other in around[node] if other != parent]
    above, size, below = {}, {}, [[] for _ in parents]
    for node, parent in reversed(order):
        if node in leaf_name and node != start:
            size[leaf_name[node]], below[node] = 1, [leaf_name[node]]
        elif len(below[node]) > 1:
            above.update(dict.fromkeys(below[node], node))
            size[node], below[node] = sum(map(size.get, below[node])), [node]
        if parent is not None:
            below[parent] += below[node]
    return above | dict.fromkeys(below[start]), size


def every_linked(trees, links, rooted, soft=False, weight=lambda link: 1):
    """The heaviest sets of links, with no leaf in two, on which two trees agree."""
    tree_clusters = [
        {frozenset(link for link in links if link[side] in cluster) for cluster in clusters(tree)}
        for side, tree in enumerate(trees)
    ]

    def is_allowed(chosen):
        if any(len({link[side] for link in chosen}) < len(chosen) for side in (0, 1)):
            return False
        if soft:
            return compatible(tree_clusters, chosen, rooted)
        one, other = (topology(each, chosen, rooted) for each in tree_clusters)
        return one == other

    found = [frozenset()]
    for link in links:
        found += [more for chosen in found if is_allowed(more := chosen | {link})]
    most = max(sum(map(weight, chosen)) for chosen in found)
    return {chosen for chosen in found if sum(map(weight, chosen)) == most}


def linked_size(trees, links, rooted):
    """The same size for larger trees, by the recurrence in which linked leaves score 1."""

    @cache
    def table(u, v):
        if not (u and v and isinstance(u, tuple) and isinstance(v, tuple)):
            return int(any((one, other) in links for one in leaves(u) for other in leaves(v)))
        matched = best_matching([[table(x, y) for y in v] for x in u])
        return max(matched, *[table(u, y) for y in v], *[table(x, v) for x in u])

    if rooted:
        return table(*trees)
    first, second = (dict(beyond_each_leaf(tree)) for tree in trees)
    return max((1 + table(first[one], second[other]) for one, other in links), default=0)


def moves(trees, kept, rooted):
    """The dropped taxa, grouped by the tree that each makes with the kept taxa, in every input."""
    groups = {}
    for taxon in set(shared(trees)) - kept:
        shapes = tuple(
            frozenset(
                topology(
                    {frozenset("*" if x == taxon else x for x in c) for c in clusters(tree)},
                    kept | {"*"},
                    rooted,
                )
            )
            for tree in trees
        )
        groups.setdefault(shapes, set()).add(taxon)
    return set(map(frozenset, groups.values()))
