"""A heat map of pairwise comparisons."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from mast_plugin.draw.tanglegram.wording import visible
from mast_plugin.errors import LimitError

#: For each measure, its caption and colours. Darker always means more agreement.
_MEASURES = {
    "size": ("MAST size (taxa)", "viridis_r"),
    "distance": ("MAST distance (taxa dropped)", "viridis"),
    "similarity": ("MAST similarity (share of taxa kept)", "viridis_r"),
}
_CELL_INCHES, _SHORTEST_BAR_INCHES, _USUAL_SIDE_INCHES = 0.5, 2.2, 7.5
#: The map grows so that each name has this much room. With more trees than these, none is named.
_NAME_INCHES, _MOST_ROW_NAMES, _MOST_COLUMN_NAMES = 0.115, 500, 150
_MOST_CLUSTERED, _MOST_ORDERED_WELL = 20_000, 1000
_MOST_NUMBERED = 20
#: Past this many on a side, a cell would be less than a pixel, so neighbours are averaged.
_MOST_CELLS = 1500


class HeatMap(NamedTuple):
    """A matrix of one measure, with the names of the trees."""

    matrix: NDArray[Any]
    row_names: Sequence[str]
    column_names: Sequence[str]
    measure: str

    def check(self) -> None:
        """Raise ValueError if there is nothing to draw, or the parts do not fit."""
        if self.measure not in _MEASURES:
            raise ValueError(f"measure must be one of {', '.join(_MEASURES)}: {self.measure!r}")
        names = len(self.row_names), len(self.column_names)
        if self.matrix.shape != names:
            raise ValueError(f"the matrix has shape {self.matrix.shape}, and its names {names}")
        if not self.matrix.size:
            raise ValueError("a heat map needs at least one pair of trees")

    def clustered(self) -> HeatMap:
        """Return the map with like trees side by side, by SciPy's average linkage."""
        if (count := max(self.matrix.shape)) > _MOST_CLUSTERED:
            raise LimitError(
                f"{count:,} trees are past the limit of {_MOST_CLUSTERED:,} for clustering"
            )
        values = self.matrix.astype(float)
        if self._is_square:
            apart = values if self.measure == "distance" else values.max() - values
            rows = columns = _order((apart + apart.T)[np.triu(np.ones(apart.shape, bool), 1)])
        else:
            rows, columns = _order(values), _order(values.T)
        row_names, column_names = (
            [self.row_names[n] for n in rows],
            [self.column_names[n] for n in columns],
        )
        return HeatMap(self.matrix[np.ix_(rows, columns)], row_names, column_names, self.measure)

    @property
    def _is_square(self) -> bool:
        return list(self.row_names) == list(self.column_names)

    def draw(self, figure: Figure) -> None:
        """Draw on an empty figure, for `write_image`."""
        # The cells fill the figure, and saving widens it to hold the names and the colour bar.
        rcParams["savefig.bbox"] = "tight"
        rows, columns = self.matrix.shape
        width, height = _inches(columns, _MOST_COLUMN_NAMES), _inches(rows, _MOST_ROW_NAMES)
        figure.set_size_inches(width, height)
        ax = figure.add_axes((0, 0, 1, 1))
        low, high = self._range()
        image = ax.imshow(
            _averaged(_averaged(self.matrix).T).T,
            cmap=_MEASURES[self.measure][1],
            vmin=low,
            vmax=high,
            aspect="auto",
            interpolation="nearest",
            extent=(-0.5, columns - 0.5, rows - 0.5, -0.5),
        )
        _name(ax.yaxis, self.row_names, _MOST_ROW_NAMES, rotation=0)
        _name(ax.xaxis, self.column_names, _MOST_COLUMN_NAMES, rotation=90)
        if self._is_square and columns > _MOST_COLUMN_NAMES:
            ax.set_xlabel(f"the same {columns:,} trees, in the same order", size=9)
        if max(rows, columns) <= _MOST_NUMBERED:
            self._number(ax, image)
        bar_height = min(max(height / 2, _SHORTEST_BAR_INCHES), _USUAL_SIDE_INCHES / 2) / height
        bar_place = 1 + 0.15 / width, 1 - bar_height, 0.16 / width, bar_height
        self._colour_bar(figure.add_axes(bar_place), image)

    def _range(self) -> tuple[float, float]:
        """Return the ends of the colour scale, which is not spent on trees against themselves."""
        values = self.matrix
        if (count := len(values)) > 2 and self._is_square:
            # In rows one longer, the diagonal is the last column.
            values = values.ravel()[1:].reshape(count - 1, count + 1)[:, :-1]
        low, high = float(values.min()), float(values.max())
        if low == high:
            low, high = float(self.matrix.min()), float(self.matrix.max())
        return (low, high) if low < high else (0, high or 1)

    def _number(self, ax: Axes, image: AxesImage) -> None:
        colours = image.to_rgba(self.matrix)
        for (row, column), value in np.ndenumerate(self.matrix):
            text = f"{value:.2f}" if self.measure == "similarity" else f"{value:.0f}"
            light = colours[row, column, :3] @ (0.3, 0.6, 0.1) > 0.5
            size = min(8, 36 / len(text))
            ax.text(column, row, text, ha="center", va="center", size=size, c="k" if light else "w")

    def _colour_bar(self, ax: Axes, image: AxesImage) -> None:
        low, high = image.get_clim()
        over, under = self.matrix.max() > high, self.matrix.min() < low
        extend = ("neither", "min", "max", "both")[2 * over + under]
        ticks = MaxNLocator(6, steps=[1, 2, 5, 10], integer=self.measure != "similarity")
        bar = ax.figure.colorbar(image, cax=ax, extend=extend, ticks=ticks, format="{x:,.10g}")
        bar.set_label(_MEASURES[self.measure][0], size=9)
        ax.tick_params(labelsize=8)


def _averaged(matrix: NDArray[Any]) -> NDArray[Any]:
    """Average neighbouring rows, if there are too many."""
    if len(matrix) <= _MOST_CELLS:
        return matrix
    bands = np.split(matrix, np.arange(1, _MOST_CELLS) * len(matrix) // _MOST_CELLS)
    return np.array([band.mean(axis=0) for band in bands])


def _order(values: NDArray[Any]) -> list[int]:
    """Order some trees, given the distance of each pair, or a row of values for each."""
    try:
        from scipy.cluster import hierarchy
    except ModuleNotFoundError as error:
        advice = "clustering needs SciPy: install it with `pip install scipy`"
        raise ImportError(advice, name="scipy") from error
    if len(values) < values.ndim:
        return [0]
    merges = hierarchy.linkage(values, "average")
    if len(merges) < _MOST_ORDERED_WELL:
        merges = hierarchy.optimal_leaf_ordering(merges, values)
    order: list[int] = hierarchy.leaves_list(merges).tolist()
    return order


def _inches(trees: int, most_named: int) -> float:
    named = trees * _NAME_INCHES if trees <= most_named else 0
    return max(min(trees * _CELL_INCHES, _USUAL_SIDE_INCHES), named)


def _name(axis: Axis, names: Sequence[str], most: int, rotation: int) -> None:
    """Name every tree on an axis, or none: a lone name would seem to be its neighbours' too."""
    if len(names) > most:
        axis.set_ticks([])
        axis.set_label_text(f"{len(names):,} trees", size=9)
        return
    size = 9 if len(names) <= _MOST_NUMBERED else 7
    axis.set_ticks(range(len(names)), list(map(visible, names)), size=size, rotation=rotation)
