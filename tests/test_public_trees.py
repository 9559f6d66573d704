"""Published trees with known answers. The leaves returned are checked, not only their number."""

import csv
import random
from itertools import islice

import numpy as np
import pytest

import mast_plugin
from tests import naive
from tests.conftest import PUBLIC_TREES


def rows(name):
    if not PUBLIC_TREES.is_dir():
        return [None]
    with open(PUBLIC_TREES / name, newline="") as table:
        found = list(csv.DictReader(table, delimiter="\t"))
    return [pytest.param(row, id="-".join(islice(row.values(), 4))) for row in found]


def assert_agreement(trees, leaves, rooted):
    rng = random.Random(0)
    codes = {label: rng.getrandbits(96) for label in leaves}
    first, *rest = (
        naive.signature(tree._table.parents, tree._table.names, codes, rooted) for tree in trees
    )
    assert all(other == first for other in rest)


@pytest.mark.parametrize("row", rows("pairs.tsv"))
def test_pairs(public_trees, row):
    trees = [mast_plugin.read(public_trees / "pairs" / row[name]) for name in ("first", "second")]
    rooted, unrooted = (mast_plugin.mast(*trees, rooted=flag) for flag in (True, False))
    assert (rooted.n_shared, rooted.size) == (int(row["shared"]), int(row["rooted"]))
    assert row["unrooted"] in ("-", str(unrooted.size))
    assert unrooted.size >= rooted.size
    for result in (rooted, unrooted):
        assert len(set(result.leaves)) == result.size
        assert_agreement(trees, result.leaves, result.rooted)


@pytest.mark.parametrize("row", rows("sets.tsv"))
def test_sets(public_trees, row):
    count, rooted, value = int(row["first_trees"]), row["rooted"] == "yes", int(row["value"])
    trees = list(islice(mast_plugin.parse(public_trees / "sets" / row["file"]), count))
    if row["measure"] == "pairwise_sum":
        assert np.triu(mast_plugin.pairwise(trees, rooted=rooted), 1).sum() == value
        return
    result = mast_plugin.mast(*trees, rooted=rooted)
    assert_agreement(trees, result.leaves, rooted)
    assert result.size == value


def test_the_bootstrap_size_against_the_naive_programme(public_trees):
    trees = islice(mast_plugin.parse(public_trees / "sets" / "bootstraps.nwk.gz"), 10)
    tables = [(tree._table.parents, tree._table.names) for tree in trees]
    assert naive.many_binary_trees(tables) == 38


@pytest.mark.parametrize(("rooted", "size"), [(True, 32), (False, 36)])
def test_the_h3n2_kernel(public_trees, rooted, size):
    paths = [public_trees / "pairs" / name for name in ("h3n2_ha.nwk", "h3n2_na.nwk")]
    result = mast_plugin.mast(*paths, rooted=rooted)
    assert len(result.kernel()) == size
    assert set(result.kernel()) == set.intersection(*map(set, result.alternatives()))


@pytest.mark.parametrize("rooted", [True, False])
def test_the_web_of_life_kernel_and_alternatives(public_trees, rooted):
    names = ("wol_astral.nwk", "wol_concat.nwk")
    trees = [mast_plugin.read(public_trees / "pairs" / name) for name in names]
    result = mast_plugin.mast(*trees, rooted=rooted)
    kernel, others = set(result.kernel()), list(result.alternatives(limit=5))
    assert len(set(others)) == 5
    for leaves in others:
        assert len(leaves) == result.size
        assert kernel <= set(leaves)
        assert_agreement(trees, leaves, rooted)
    rng = random.Random(1)
    spare = sorted(set(result.leaves) - kernel)
    for taxon in rng.sample(sorted(kernel), 5) + rng.sample(spare, 5):
        with pytest.warns(mast_plugin.LabelWarning):
            rest = mast_plugin.mast(
                *trees, rooted=rooted, key=lambda x, t=taxon: "" if x == t else x
            )
        assert rest.size == result.size - (taxon in kernel)


def test_the_web_of_life_in_ete3(public_trees):
    from ete3 import Tree

    names = ("wol_astral.nwk", "wol_concat.nwk")
    tree, other = (Tree(str(public_trees / "pairs" / name), format=1) for name in names)
    result = tree.mast(other, rooted=True)
    assert (result.size, result.n_shared) == (4052, 10575)
    assert tuple(result.tree.get_leaf_names()) == result.leaves
    assert sum(leaf.in_mast for leaf in result.highlighted()) == 4052
