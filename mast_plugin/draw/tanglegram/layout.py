"""The one layout of a tanglegram, which every renderer draws."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from mast_plugin.draw.render.scene import Font, Form, Pen, Ruler, Scene, Shape, Stroke, Text
from mast_plugin.draw.tanglegram import symbols, wording
from mast_plugin.draw.tanglegram.half import NAME_FONT, Frame, Half, has_lengths, label_width
from mast_plugin.draw.tanglegram.legend import Legend
from mast_plugin.draw.tanglegram.sides import Tanglegram

_MARGIN = 10
_TITLE_FONT = Font(10.5)
#: The title and the trees' names.
_HEADER = 40
_SCALE_BAR = 12
#: Rows move closer, within limits, to fit the height of a journal's page.
_PAGE_HEIGHT = 640
_CLOSEST_ROWS, _WIDEST_ROWS = 7, 14
_LARGEST_LABEL = 9
_LINKS_WIDTH = 100
#: Drawn to scale, a tree's longest branch leaves little room for the rest.
_TREE_WIDTH, _SCALED_TREE_WIDTH = 105, 150


def layout(
    tangle: Tanglegram, ruler: Ruler, *, lengths: bool, aspect: float | None = None
) -> Scene:
    """Place everything in a picture just large enough for it.

    Args:
        tangle: What to draw.
        ruler: Measures text as the renderer will draw it.
        lengths: Draw branches to scale, in each tree that has lengths.
        aspect: Stretch the picture to this ratio of width to height.
    """
    ruler = cache(ruler)
    sides = tangle.left, tangle.right
    title, legend = wording.title(tangle.comparison), Legend(tangle, ruler)
    rows = max(len(side.rows) for side in sides)
    pitch = min(max(_PAGE_HEIGHT / rows, _CLOSEST_ROWS), _WIDEST_ROWS)
    font_size = min(0.84 * pitch, _LARGEST_LABEL)
    labels = [label_width(side, font_size, ruler) for side in sides]
    names = sum(ruler(wording.visible(side.name), NAME_FONT) + _MARGIN for side in sides)
    lengths = lengths and any(map(has_lengths, sides))
    tree_width = _SCALED_TREE_WIDTH if lengths else _TREE_WIDTH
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
        *_links(tangle, left, right, frame),
        *left.shapes(ruler),
        *right.shapes(ruler),
        *legend.shapes((_MARGIN, height - _MARGIN - legend.height)),
    ]
    return Scene(width, height, title, shapes, left.boxes() + right.boxes())


def _links(tangle: Tanglegram, left: Half, right: Half, frame: Frame) -> Iterator[Stroke]:
    """Join the rows. All curves have the same profile, so two cross only if their ends swap."""
    largest = max((link.size for link in tangle.links), default=1)
    for link in tangle.links:
        pen = symbols.LOOKS[link.status].link.thinned(frame.weight)
        if largest > 1:
            pen = _bundle_pen(pen, (link.size / largest) ** 0.5, 0.4 * frame.font_size)
        (x0, y0), (x1, y1) = left.link_end(link.left), right.link_end(link.right)
        bend = 0.4 * (x1 - x0)
        points = [(x0, y0), (x0 + bend, y0), (x1 - bend, y1), (x1, y1)]
        yield Stroke(points, pen, Form.CURVE, (link.left, len(tangle.left.rows) + link.right))


def _bundle_pen(pen: Pen, share: float, widest: float) -> Pen:
    """Widen a link's pen to a share of the widest. Dashes keep their length, and fade if thin."""
    width = max(0.6 * pen.width, share * widest)
    dashes = tuple(length * pen.width / width for length in pen.dashes)
    return Pen(pen.colour, width, dashes, opacity=0.45 + 0.35 * share if dashes else 1)
