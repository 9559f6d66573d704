"""The one layout of a tanglegram, which every renderer draws."""

from __future__ import annotations

from functools import cache

from mast_plugin.draw.render.scene import Font, Ruler, Scene, Shape, Text
from mast_plugin.draw.tanglegram import wording
from mast_plugin.draw.tanglegram.anchors import anchors
from mast_plugin.draw.tanglegram.half import (
    NAME_FONT,
    Frame,
    Half,
    has_lengths,
    label_width,
    row_heights,
)
from mast_plugin.draw.tanglegram.legend import Legend
from mast_plugin.draw.tanglegram.ribbons import link_shapes
from mast_plugin.draw.tanglegram.sides import Side, Tanglegram

_MARGIN = 10
_TITLE_FONT = Font(10.5)
#: The title and the trees' names.
_HEADER = 40
_SCALE_BAR = 12
#: Rows move closer, within limits, to fit the height of a journal's page.
_PAGE_HEIGHT = 640
_CLOSEST_ROWS, _WIDEST_ROWS = 7, 14
_LARGEST_LABEL = 9
_LINKS_WIDTH = 140
#: Drawn to scale, a tree's longest branch leaves little room for the rest.
_TREE_WIDTH, _SCALED_TREE_WIDTH = 105, 150
_SUPPORT_WIDTH, _WIDEST_TREE = 18, 420


def layout(tangle: Tanglegram, ruler: Ruler, aspect: float | None = None) -> Scene:
    """Place everything in a picture just large enough for it.

    Args:
        tangle: What to draw.
        ruler: Measures text as the renderer will draw it.
        aspect: Stretch the picture to this ratio of width to height.
    """
    ruler = cache(ruler)
    sides = tangle.left, tangle.right
    title, legend = wording.title(tangle.subject.comparison), Legend(tangle, ruler)
    rows = max(sum(row_heights(side)) for side in sides)
    pitch = min(max(_PAGE_HEIGHT / rows, _CLOSEST_ROWS), _WIDEST_ROWS)
    font_size = min(0.84 * pitch, _LARGEST_LABEL)
    labels = [label_width(side, font_size, ruler) for side in sides]
    names = sum(ruler(wording.visible(side.name), NAME_FONT) + _MARGIN for side in sides)
    lengths = tangle.subject.lengths and any(map(has_lengths, sides))
    tree_width = _SCALED_TREE_WIDTH if lengths else _TREE_WIDTH
    if tangle.subject.supports:
        tree_width = max(tree_width, min(_SUPPORT_WIDTH * max(map(_height, sides)), _WIDEST_TREE))
    elastic = 2 * tree_width + _LINKS_WIDTH
    widths = sum(labels) + elastic, names, legend.width, ruler(title, _TITLE_FONT)
    top = _MARGIN + _HEADER
    bottom = 2 * _MARGIN + legend.height + _SCALE_BAR * lengths
    width, height = max(widths) + 2 * _MARGIN, top + rows * pitch + bottom
    if aspect:
        width, height = max(width, height * aspect), max(height, width / aspect)

    tree = tree_width * (width - 2 * _MARGIN - sum(labels)) / elastic
    frame = Frame(_MARGIN, 1, tree, tree + labels[0], top, height - top - bottom, font_size)
    mirrored = frame._replace(root=width - _MARGIN, direction=-1, width=tree + labels[1])
    left, right = Half(tangle.left, frame, lengths), Half(tangle.right, mirrored, lengths)
    shapes: list[Shape] = [
        Text((_MARGIN, _MARGIN + _TITLE_FONT.size / 2), title, _TITLE_FONT),
        *link_shapes(tangle, left, right, frame.weight),
        *left.shapes(ruler),
        *right.shapes(ruler),
        *left.dots(anchors(tangle, tangle.left)),
        *right.dots(anchors(tangle, tangle.right)),
        *legend.shapes((_MARGIN, height - _MARGIN - legend.height)),
    ]
    return Scene(width, height, title, shapes)


def _height(side: Side) -> int:
    """Count the branches from the root to the furthest row."""
    levels = [0]
    for parent in side.parents[1:]:
        levels.append(levels[parent] + 1)
    return max(levels)
