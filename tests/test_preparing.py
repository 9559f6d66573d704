"""Renaming, outgroups and burn-in, and errors that say which tree they concern."""

import pickle
import random
import re

import pytest

from mast_plugin import (
    LabelError,
    LabelWarning,
    MastError,
    ParseError,
    mast,
    pairwise,
    parse,
    permutation_test,
    read,
)
from tests import naive, shapes

GENES, SPECIES = "(('ape 1',bat_1),cat_1);", "((ape,bat),cat);"
NAMES = {"ape_1": "ape", "bat_1": "bat", "cat_1": "cat"}


@pytest.mark.parametrize("kind", ["mapping", "function", "pattern", "path"])
def test_each_kind_of_renaming(kind, tmp_path):
    (path := tmp_path / "names.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in NAMES.items()))
    kinds = {"mapping": NAMES, "function": NAMES.get, "pattern": re.compile("[a-z]+"), "path": path}
    genes = GENES.replace(" ", "_") if kind == "function" else GENES
    result = mast(genes, SPECIES, rename=kinds[kind])
    assert result.leaves == read(genes).leaves
    assert [row["taxon"] for row in result.table()] == ["ape", "bat", "cat"]
    assert pairwise([genes, SPECIES], rename=kinds[kind]).tolist() == [[3, 3], [3, 3]]
    assert permutation_test(genes, SPECIES, rename=kinds[kind], permutations=1).statistic == 3


def test_renaming_comes_after_the_key():
    result = mast("((A,B),C);", "((x,b),c);", key=str.lower, rename={"a": "x"})
    assert result.table()[0] == {
        "taxon": "x",
        "status": "agreed",
        "tree": 1,
        "label": "a",
        "move": None,
    }


def test_bad_renaming_and_unknown_options():
    with pytest.warns(LabelWarning, match="no label is in the first column"):
        mast(SPECIES, SPECIES, rename={"dog": "cat"})
    with pytest.raises(TypeError, match="rename must be"):
        mast(SPECIES, SPECIES, rename=3)
    with pytest.raises(TypeError, match="unexpected argument 'root'"):
        pairwise([SPECIES], root=True)


def test_an_outgroup_against_the_splits():
    rng = random.Random(1)
    for _ in range(500):
        labels = frozenset(shapes.names(rng.randint(2, 9)))
        tree = shapes.polytomies([(x,) if rng.random() < 0.2 else x for x in sorted(labels)], rng)
        tree = (tree,) if rng.random() < 0.2 else tree
        splits = naive.topology(naive.clusters(tree), labels, False)
        sides = sorted((side for split in splits for side in split), key=sorted)
        outgroup = rng.choice(sides)
        text = re.sub(r"(?=[,)])", lambda _: f":{rng.randint(1, 9)}", shapes.newick(tree))
        before, after = read(text).to_ete3(), mast(text, text, outgroup=outgroup).tree.to_ete3()
        clades = {frozenset(node.get_leaf_names()) for node in after.iter_descendants()}
        assert clades == {side for side in sides if side <= outgroup or not side & outgroup}
        one, other = rng.sample(sorted(labels), 2)
        assert after.get_distance(one, other) == before.get_distance(one, other)


def test_a_bad_outgroup_names_the_tree():
    trees = "((a,b),(c,d));", "((a,c),(b,e));"
    with pytest.raises(LabelError, match="tree 2 has no taxon of the outgroup, 'd'") as caught:
        mast(*trees, outgroup="d")
    assert caught.value.tree == pickle.loads(pickle.dumps(caught.value)).tree == 1
    for outgroup in "ab", "abce":
        with pytest.raises(MastError, match=r"tree 1 has no branch"):
            pairwise(trees[::-1], outgroup=list(outgroup))
    with pytest.raises(MastError, match="rooted=False"):
        mast(*trees, outgroup="a", rooted=False)
    with pytest.raises(MastError, match="names no taxon"):
        mast(*trees, outgroup=[])


def test_a_bad_text_is_named_by_its_place():
    with pytest.raises(ParseError, match=r"^tree 3, line 1, column") as caught:
        pairwise([SPECIES, SPECIES, "(a,(b,c);"])
    assert caught.value.tree == 2


@pytest.mark.parametrize(
    ("burnin", "skipped"), [(0, 0), (3, 3), (0.29, 29), ("25%", 25), (0.999, 99), (0.0, 0)]
)
def test_a_burnin(burnin, skipped):
    text = "".join(f"(t{number},x);" for number in range(100))
    kept = [tree.leaves[0] for tree in parse(text, burnin=burnin)]
    assert kept == shapes.names(100)[skipped:]
    assert len(list(parse("(a,b);", burnin=burnin))) == 1


def test_a_bad_burnin():
    for burnin in (-1, 1.0, 2.5, "x", None, float("nan")):
        with pytest.raises(ValueError, match="not a count"):
            parse("(a,b);", burnin=burnin)
    with pytest.raises(MastError, match="leaves none of the 2 trees"):
        list(parse("(a,b);(a,b);", burnin=2))
