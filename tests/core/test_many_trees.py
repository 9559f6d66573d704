import random

import pytest

from mast_plugin import read
from mast_plugin.core import limits
from tests import naive, shapes
from tests.core.running import agreement


@pytest.mark.parametrize("rooted", [True, False])
def test_against_every_subset(rooted):
    rng = random.Random(1)
    for _ in range(1000):
        trees = shapes.random_trees(rng, rng.randint(1, 9), rng.randint(3, 5))
        expected = naive.every_mast(trees, rooted)
        for shortcuts in (True, False):
            assert agreement(trees, rooted, shortcuts) in expected, trees


@pytest.mark.parametrize("rooted", [True, False])
def test_polytomies_in_every_tree(rooted):
    rng = random.Random(2)
    for _ in range(400):
        labels = shapes.names(rng.randint(5, 10))
        trees = []
        for _ in range(rng.randint(3, 4)):
            forest = rng.sample(labels, len(labels))
            for _ in range(rng.randint(0, 3)):
                forest.insert(rng.randrange(len(forest)), (forest.pop(), forest.pop()))
            trees.append(tuple(forest))
        assert agreement(trees, rooted) in naive.every_mast(trees, rooted), trees


@pytest.mark.parametrize("rooted", [True, False])
def test_repeating_two_trees_gives_their_own_mast(rooted):
    rng = random.Random(3)
    for _ in range(200):
        taxa = rng.randint(10, 60)
        pair = shapes.random_trees(rng, taxa)
        weight = {label: rng.randint(1, 5) for label in shapes.names(taxa)}.get
        # The odd one out comes anywhere among more trees than one vector block holds.
        trees = [pair[0]] * rng.choice([2, 70])
        trees.insert(rng.randrange(len(trees) + 1), pair[1])
        found = agreement(trees, rooted, shortcuts=rng.random() < 0.5, weight=weight)
        assert naive.agree(pair, found, rooted), pair
        expected = agreement(pair, rooted, weight=weight)
        assert sum(map(weight, found)) == sum(map(weight, expected)), pair


@pytest.mark.parametrize("rooted", [True, False])
def test_maxsat_against_every_subset_and_the_programme(rooted, monkeypatch):
    rng, fell_back = random.Random(6), []
    for case in range(400):
        taxa = rng.randint(4, 9) if case < 300 else rng.randint(10, 60)
        trees = [
            shapes.collapsed(tree, rng, case % 3 / 4) for tree in shapes.random_trees(rng, taxa, 4)
        ]
        weight = {label: rng.randint(1, 1 + case % 2 * 9) for label in shapes.names(taxa)}.get
        expected = agreement(trees, rooted, False, weight)
        with monkeypatch.context() as patch:
            patch.setattr(limits, "PROGRAMME_LEAVES", 0)
            patch.setattr(limits, "check_taxa", lambda *_, case=case: fell_back.append(case))
            found = agreement(trees, rooted, weight=weight)
        assert naive.agree(trees, found, rooted), trees
        assert sum(map(weight, found)) == sum(map(weight, expected)), trees
        assert case % 2 or taxa > 9 or found in naive.every_mast(trees, rooted), trees
    assert len(set(fell_back)) < 200


def test_larger_binary_trees_against_the_naive_programme():
    rng = random.Random(4)
    for _ in range(60):
        labels = shapes.names(rng.randint(15, 40))
        base = shapes.random_tree(rng.choice(["yule", "uniform", "caterpillar"]), labels, rng)
        trees = [shapes.moved(base, rng, rng.randint(1, 6)) for _ in range(rng.randint(3, 8))]
        tables = [read(shapes.newick(tree))._table for tree in trees]
        found = agreement(trees, False)
        assert naive.agree(trees, found, False)
        assert len(found) == naive.many_binary_trees([(t.parents, t.names) for t in tables])


def groups(labels, size):
    return tuple(tuple(labels[start : start + size]) for start in range(0, len(labels), size))


def test_one_tree_of_small_degree_tames_wide_polytomies():
    rng, labels = random.Random(5), shapes.names(600)
    trees = [groups(rng.sample(labels, 600), size) for size in (3, 3, 100)]
    found = agreement(trees, True)
    assert naive.agree(trees, found, True)
    # Across the six clades few leaves agree. Within one, the third tree is a star, so the leaves
    # must come from different triples in each of the other two trees.
    one, other = ({label: group for group in tree for label in group} for tree in trees[:2])
    links = [[(one[label], other[label]) for label in clade] for clade in trees[2]]
    assert len(found) == max(map(naive.largest_matching, links))


def test_a_long_cycle_of_conflicts_is_no_hard_search():
    labels = shapes.names(600)
    one, other = groups(labels, 2), groups(labels[1:] + labels[:1], 2)
    found = agreement([one, other, one], True, shortcuts=False)
    assert len(found) == 300
    assert naive.agree([one, other], found, True)
