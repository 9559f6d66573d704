from itertools import groupby

import numpy as np
import pytest

from mast_plugin.draw import save_heatmap
from tests.draw.pairs import AWKWARD
from tests.draw.test_images import matplotlib, pyplot, svg_texts


def test_small_map_has_every_name_and_number(tmp_path):
    rows, columns = AWKWARD[:2], AWKWARD[3:6]
    with matplotlib.rc_context({"text.usetex": True}):
        matrix = np.array([[0.11, 0.23, 0.37], [0.41, 0.53, 0.67]])
        save_heatmap(matrix, rows, columns, "similarity", tmp_path / "a.svg")
    texts = svg_texts(tmp_path / "a.svg")
    assert {*rows, *columns, "0.11", "0.37", "0.41", "0.67"} <= set(texts)
    assert any("similarity" in text for text in texts)


@pytest.mark.parametrize(("measure", "diagonal"), [("size", 9000), ("distance", 0)])
def test_diagonal_does_not_stretch_the_colour_scale(tmp_path, measure, diagonal):
    names = [f"t{number}" for number in range(30)]
    matrix = np.random.default_rng(1).integers(50, 61, (30, 30))
    np.fill_diagonal(matrix, diagonal)
    save_heatmap(matrix, names, names, measure, tmp_path / "a.svg")
    ticks = [int(text) for text in svg_texts(tmp_path / "a.svg") if text.isdigit()]
    assert (min(ticks), max(ticks)) == (50, 60)


@pytest.mark.parametrize("shape", [(1, 1), (1, 200), (2000, 1600)])
def test_size_is_bounded(tmp_path, shape):
    rows, columns = ([f"tree {number}" for number in range(count)] for count in shape)
    save_heatmap(np.full(shape, 7), rows, columns, "size", tmp_path / "a.png")
    assert all(100 < side < 2500 for side in pyplot.imread(tmp_path / "a.png").shape[:2])


@pytest.mark.parametrize(
    ("shape", "names", "measure", "cause"),
    [
        ((2, 2), "ab", "height", "measure"),
        ((2, 3), "ab", "size", "shape"),
        ((0, 0), "", "size", "pair"),
    ],
)
def test_bad_arguments(tmp_path, shape, names, measure, cause):
    with pytest.raises(ValueError, match=cause):
        save_heatmap(np.zeros(shape), names, names, measure, tmp_path / "a.png")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("measure", ["similarity", "distance"])
@pytest.mark.parametrize("columns", [90, 3, 1])
def test_clustering_brings_groups_together_and_every_row_is_named(tmp_path, measure, columns):
    rng = np.random.default_rng(2)
    groups = np.array([0, 1, 2, *rng.integers(0, 3, 87)])
    matrix = (abs(groups[:, None] - groups) + rng.random((90, 90)) / 5)[:, :columns] / 3
    names = [f"g{group}-{number}" for number, group in enumerate(groups)]
    matrix = matrix if measure == "distance" else 1 - matrix
    save_heatmap(matrix, names, names[:columns], measure, tmp_path / "a.svg", cluster=True)
    rows = [text for text in svg_texts(tmp_path / "a.svg") if text[0] == "g"][-90:]
    assert sorted(rows) == sorted(names)
    assert len(list(groupby(name[1] for name in rows))) == 3
