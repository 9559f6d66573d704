"""Slow answers that are easy to believe. They share no code with the package.

Trees are nested tuples, as in `shapes`.
"""

from bisect import bisect_left
from functools import cache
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
