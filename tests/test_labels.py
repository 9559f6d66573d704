import random
import unicodedata
from types import SimpleNamespace

import pytest

from mast_plugin import LabelError, LabelWarning, mast
from mast_plugin.taxa.matching import number_shared


def taxa(*trees):
    snapshots = [SimpleNamespace(taxa=labels, title="") for labels in trees]
    return [list(of_tree) for of_tree in number_shared(snapshots).taxa]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Homo sapiens", "Homo_sapiens"),
        ("'Homo sapiens'", "Homo_sapiens"),
        ('"Homo sapiens"', "Homo sapiens"),
        ("'it''s'", "it's"),
        ("Néo", unicodedata.normalize("NFD", "Néo")),
    ],
)
def test_spellings_that_match(one, other):
    assert taxa([one, "x"], ["x", other]) == [[0, 1], [1, 0]]


def test_the_result_has_the_first_trees_spelling():
    assert mast("(a_b,c);", "(c,'a b');").leaves == ("a_b", "c")
    assert mast("('a b',c);", "(c,a_b);").leaves == ("a b", "c")


def test_spellings_within_one_tree_stay_distinct_and_match_exactly():
    assert taxa(["a b", "a_b", "c d"], ["a_b", "c_d", "a b"]) == [[0, 1, 2], [1, 2, 0]]
    assert taxa(["a b", "a_b"], ["a_b"]) == [[-1, 0], [0]]
    assert taxa(["'a b'", "a_b"], ["a_b", "a b"]) == [[0, 1], [1, 0]]
    assert taxa(["'a'", "a"], ["a", "'a'"]) == [[0, 1], [1, 0]]


def test_a_repeated_label_is_an_error_only_if_shared():
    with pytest.raises(LabelError, match=r"tree 2 .* labelled 'b'"):
        mast("((a,b),c);", "((a,b),(b,c));")
    assert mast("((a,b),c);", "((a,x),(x,c));").unshared == (("b",), ("x", "x"))
    assert mast("((a,b),(b,c));", "((a,b),c);", "(a,c);").size == 2


def test_letter_case_gives_a_warning_with_examples():
    with pytest.warns(LabelWarning, match="letter case.*'Ape' / 'ape'"):
        assert mast("((Ape,b),c);", "((ape,b),c);").size == 2


def test_leaves_without_labels_give_a_warning():
    with pytest.warns(LabelWarning, match="without a label.*2 in tree 1"):
        result = mast("((a,),(b,));", "(a,b);")
    assert (result.leaves, result.unshared) == (("a", "b"), ((), ()))


def test_a_key_picks_the_taxon():
    result = mast("((a|1,b|7),c|2);", "((a,b),c);", key=lambda label: label.split("|")[0])
    assert result.leaves == ("a", "b", "c")
    assert result.tree.leaves == ("a|1", "b|7", "c|2")


def test_numbering_against_sets():
    rng = random.Random(1)
    pool = [f"t{number}" for number in range(300)]
    for _ in range(200):
        trees = [["all", *rng.sample(pool, rng.randrange(300))] for _ in range(rng.randint(2, 4))]
        shared = set.intersection(*map(set, trees))
        number = {label: n for n, label in enumerate(filter(shared.__contains__, trees[0]))}
        assert taxa(*trees) == [[number.get(label, -1) for label in tree] for tree in trees]


def test_a_key_that_finds_nothing_names_the_tree():
    with pytest.raises(LabelError, match="in tree 2, no leaf has the attribute 'S'"):
        mast("(x[&&NHX:S=a],y[&&NHX:S=b]);", "(a,b);", key="S")
