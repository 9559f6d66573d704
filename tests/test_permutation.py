import math
import random
from collections import Counter
from itertools import permutations

import pytest

from mast_plugin import LabelWarning, permutation_test
from tests import naive, shapes


@pytest.mark.parametrize("rooted", [True, False])
def test_the_null_distribution_against_every_shuffle(rooted):
    def second(a, b, c, d, e, f):
        return (((a, "x"), b), ((c, d), (e, f)))

    first = ((("a", "b", "c"), "y"), ("d", ("e", "f")))
    exact = Counter(
        len(max(naive.every_mast([first, second(*order)], rooted)))
        for order in permutations("abcdef")
    )
    trees = shapes.newick(first), shapes.newick(second(*"abcdef"))
    test = permutation_test(*trees, permutations=20_000, rooted=rooted, seed=1)
    null = Counter(test.null_distribution.tolist())
    assert null.keys() == exact.keys()
    for size, count in exact.items():
        assert null[size] / 20_000 == pytest.approx(count / 720, abs=0.015)
    assert test.statistic == len(max(naive.every_mast([first, second(*"abcdef")], rooted)))
    as_large = sum(count for size, count in null.items() if size >= test.statistic)
    assert test.pvalue == (as_large + 1) / 20_001
    assert test.ratio == pytest.approx(test.statistic / test.null_distribution.mean())


def test_a_seed_fixes_the_answer_at_any_thread_count():
    rng = random.Random(1)
    trees = [shapes.newick(shapes.random_tree("yule", shapes.names(400), rng)) for _ in range(2)]

    def null(seed, workers):
        test = permutation_test(*trees, permutations=300, seed=seed, workers=workers)
        return test.null_distribution.tolist()

    assert null(5, 1) == null(5, 4) != null(6, 4)


def test_nothing_shared_and_no_permutations():
    with pytest.warns(LabelWarning):
        test = permutation_test("(a,b);", "(c,d);", permutations=9)
    assert (test.statistic, test.pvalue) == (0, 1.0)
    assert math.isnan(test.ratio)
    with pytest.raises(ValueError, match="at least 1"):
        permutation_test("(a,b);", "(a,b);", permutations=0)
