"""The taxa and the trees of `stability`, each from the worst."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mast_plugin.draw.tanglegram.wording import visible
from mast_plugin.model import palette

Ranking = Sequence[Mapping[str, Any]]

_MOST_ROWS = 40
_ROW_INCHES = 0.16
_LONGEST_NAME = 45
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}


def fill_figure(figure: Figure, taxa: Ranking, trees: Ranking, caption: str) -> Axes:
    """Draw both rankings on an empty figure, and return the axes of the taxa."""
    rows = min(max(len(taxa), len(trees)), _MOST_ROWS)
    figure.set_size_inches(10, 1.4 + _ROW_INCHES * max(rows, 4))
    figure.set_layout_engine("constrained")
    figure.suptitle(caption, size=10)
    left, right = figure.subplots(1, 2)
    names = [f"{visible(row['name'], _LONGEST_NAME)} ({row['taxa']:,})" for row in trees]
    _ranking(right, names, [row["similarity"] for row in trees], "trees (with their taxa)")
    right.set_xlabel("mean similarity", size=9)
    return fill_axes(left, taxa)


def fill_axes(ax: Axes, taxa: Ranking) -> Axes:
    """Draw the ranking of the taxa."""
    names = [visible(row["taxon"], _LONGEST_NAME) for row in taxa]
    _ranking(ax, names, [row["stability"] for row in taxa], "taxa")
    ax.set_xlabel("stability", size=9)
    return ax


def _ranking(ax: Axes, names: Sequence[str], values: Sequence[float], noun: str) -> None:
    rows = range(min(len(names), _MOST_ROWS))
    if rows:
        middle = median(values)
        ax.axvline(middle, color=palette.UNSHARED, linewidth=0.8, linestyle="--")
        ax.hlines(rows, values[: len(rows)], middle, color=palette.FAINT, linewidth=1)
        ax.plot(values[: len(rows)], rows, "o", color=palette.AGREED, markersize=4, clip_on=False)
    ax.set(xlim=(0, 1), ylim=(max(len(rows), 1) - 0.4, -0.6))
    ax.set_yticks(rows, names[: len(rows)], size=7.5, **_PLAIN)
    ax.tick_params(axis="x", labelsize=8)
    ax.tick_params(axis="y", length=0, pad=5)
    ax.spines[["top", "right"]].set_visible(False)
    some = f"The worst {len(rows)} of " if len(rows) < len(names) else "All "
    ax.set_title(f"{some}{len(names):,} {noun}\nDashes mark the median", size=9)
