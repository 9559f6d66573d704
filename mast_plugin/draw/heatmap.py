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

#: For each measure, its caption and colours. Darker always means more agreement.
_MEASURES = {
    "size": ("MAST size (taxa)", "viridis_r"),
    "distance": ("MAST distance (taxa dropped)", "viridis"),
    "similarity": ("MAST similarity (share of taxa kept)", "viridis_r"),
}
_CELL_INCHES, _SHORTEST_BAR_INCHES, _LONGEST_SIDE_INCHES = 0.5, 2.2, 7.5
_MOST_NAMES = 60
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

    def draw(self, figure: Figure) -> None:
        """Draw on an empty figure, for `write_image`."""
        # The cells fill the figure, and saving widens it to hold the names and the colour bar.
        rcParams["savefig.bbox"] = "tight"
        rows, columns = self.matrix.shape
        width, height = (min(n * _CELL_INCHES, _LONGEST_SIDE_INCHES) for n in (columns, rows))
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
        _name(ax.yaxis, self.row_names, rotation=0)
        _name(ax.xaxis, self.column_names, rotation=90)
        if max(rows, columns) <= _MOST_NUMBERED:
            self._number(ax, image)
        bar_height = max(0.5, _SHORTEST_BAR_INCHES / height)
        bar_place = 1 + 0.15 / width, 1 - bar_height, 0.16 / width, bar_height
        self._colour_bar(figure.add_axes(bar_place), image)

    def _range(self) -> tuple[float, float]:
        """Return the ends of the colour scale, which is not spent on trees against themselves."""
        values = self.matrix
        if (count := len(values)) > 2 and list(self.row_names) == list(self.column_names):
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


def _name(axis: Axis, names: Sequence[str], rotation: int) -> None:
    """Name every tree on an axis, or evenly spaced ones if there is no room for all."""
    step = -(-len(names) // _MOST_NAMES)
    shown = range(0, len(names), step)
    size = 9 if len(names) <= _MOST_NUMBERED else 7
    axis.set_ticks(shown, [visible(names[index]) for index in shown], size=size, rotation=rotation)
    if step > 1:
        axis.set_label_text(f"{len(names):,} trees, one in {step:,} named", size=9)
