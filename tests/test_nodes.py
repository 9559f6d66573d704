import random
from array import array
from itertools import combinations

from mast_plugin.model import nodes
from tests import naive, shapes
from tests.core.running import arrays


def path(parents, one, other):
    """The nodes from one leaf to another, and the highest of them."""
    found = {one, other}
    while one != other:
        one, other = min(one, other), parents[max(one, other)]
        found.add(other)
    return found, one


def distance(parents, lengths, one, other):
    found, top = path(parents, one, other)
    return sum(lengths[node] for node in found - {top})


def test_cuts_keep_distances_and_spans_are_the_paths():
    rng = random.Random(1)
    for _ in range(300):
        tree = (shapes.polytomies([(label,) for label in shapes.names(rng.randint(1, 15))], rng),)
        parents, _ = arrays(tree, {})
        lengths = array("d", (rng.randint(0, 9) for _ in parents))
        leaves = naive.leaf_nodes(parents)
        assert list(nodes.leaves_of(parents)) == leaves
        kept = sorted(rng.sample(leaves, rng.randint(1, len(leaves))))
        paths = {pair: path(parents, *pair) for pair in combinations(kept, 2)}

        marked = {node for node, mark in enumerate(nodes.span(parents, kept)) if mark}
        assert marked == set(kept).union(*(found for found, _ in paths.values()))
        cut = nodes.cut(parents, lengths, kept)
        assert list(cut.origins) == sorted({*kept, *(top for _, top in paths.values())})
        for pair in paths:
            after = distance(cut.parents, cut.lengths, *map(cut.origins.index, pair))
            assert after == distance(parents, lengths, *pair)
