"""The layout of one tree of a tanglegram: its branches, folds, labels and scale bar."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate
from typing import Literal, NamedTuple

from mast_plugin.draw.render.scene import Dot, Font, Pen, Point, Ruler, Shape, Stroke, Text
from mast_plugin.draw.tanglegram import symbols, wording
from mast_plugin.draw.tanglegram.anchors import Anchor
from mast_plugin.draw.tanglegram.sides import Row, Side
from mast_plugin.model import palette
from mast_plugin.model.comparison import Status
from mast_plugin.model.nodes import leaves_of

NAME_FONT = Font(9, bold=True)
_SCALE_FONT = Font(7)
_SUPPORT_FONT = Font(5.5, palette.TEXT)
_GAP = 3
_ROOT_STUB = 4
_FOLD_WIDTH = 20
_THINNEST_FOLD = 3


class Frame(NamedTuple):
    """Where a tree goes. Distances across are counted from its root towards the other tree."""

    root: float
    #: 1 if the tree grows to the right, -1 if to the left.
    direction: int
    tree_width: float
    #: The tree with its labels: from the root to the ends of the links.
    width: float
    top: float
    height: float
    font_size: float

    def at(self, across: float, y: float) -> Point:
        return self.root + self.direction * across, y

    @property
    def align(self) -> Literal["left", "right"]:
        return "left" if self.direction > 0 else "right"

    @property
    def weight(self) -> float:
        """The factor by which lines thin as rows get closer."""
        return self.font_size / 9


def label_width(side: Side, font_size: float, ruler: Ruler) -> float:
    """Return the room needed between the tips of a tree and the ends of the links."""
    widest = max(
        ruler(wording.row_label(row), symbols.label_font(row, font_size)) for row in side.rows
    )
    return widest + font_size + 2 * _GAP


def row_heights(side: Side) -> list[float]:
    """Return the height of each row, where a leaf has 1. A larger fold is taller."""
    folded = [row.size - 1 for row in side.rows]
    extra = min(sum(map(bool, folded)) / 2, sum(folded)) / max(sum(folded), 1)
    return [1 + extra * size for size in folded]


def has_lengths(side: Side) -> bool:
    """Tell whether a tree can be drawn to scale."""
    return 0 < _span(side) < math.inf


class Half:
    """One tree in its frame."""

    def __init__(self, side: Side, frame: Frame, lengths: bool) -> None:
        self._side, self._frame = side, frame
        self._tips = leaves_of(side.parents)
        #: Points for each unit of branch length; 0 if the tree is not drawn to scale.
        self._scale = 0.0
        if lengths and has_lengths(side):
            self._scale = (frame.tree_width - _ROOT_STUB - _THINNEST_FOLD) / _span(side)
        self._xs = self._scaled_xs() if self._scale else self._level_xs()
        heights = row_heights(side)
        unit = frame.height / sum(heights)
        self._edges = [frame.top + unit * height for height in accumulate(heights, initial=0)]
        self._ys, self._inks = self._ys_and_inks()

    @property
    def link_x(self) -> float:
        return self._frame.at(self._frame.width, 0)[0]

    def link_span(self, rows: range) -> tuple[float, float]:
        """Return the top and bottom of where some rows' links end. For a leaf it is one point."""
        top, bottom = self._edges[rows.start], self._edges[rows.stop]
        is_leaf = len(rows) == self._side.rows[rows.start].size == 1
        margin = (bottom - top) / 2 if is_leaf else 0.12 * self._frame.font_size
        return top + margin, bottom - margin

    def shapes(self, ruler: Ruler) -> Iterator[Shape]:
        """Draw the tree, with its name above and its scale bar below."""
        frame = self._frame
        name = wording.visible(self._side.name)
        yield Text(frame.at(0, frame.top - NAME_FONT.size), name, NAME_FONT, frame.align)
        yield from self._branches()
        for number, row in enumerate(self._side.rows):
            yield from self._row(row, number, ruler)
        if self._scale:
            yield from self._scale_bar()

    def dots(self, anchors: dict[int, Anchor]) -> Iterator[Dot]:
        """Mark where moves hang. Those at one node are rings, one inside another."""
        waiting = Counter(anchor.node for anchor in anchors.values())
        for ink, (_, node, *_) in anchors.items():
            centre, pen = (
                self._frame.at(self._xs[node], self._ys[node]),
                Pen(palette.PAPER, 0.4, fill=symbols.COLOURS[ink]),
            )
            yield Dot(centre, 1.2 + 1.3 * waiting[node], pen)
            waiting[node] -= 1

    def _scaled_xs(self) -> list[float]:
        return [_ROOT_STUB + branch.depth * self._scale for branch in self._side.branches]

    def _level_xs(self) -> list[float]:
        """Line up the tips, and put each other node one step before its nearest child."""
        parents, rows = self._side.parents, self._side.rows
        levels = [0] * len(parents)
        for node in range(len(parents) - 1, 0, -1):
            levels[parents[node]] = max(levels[parents[node]], levels[node] + 1)
        end = self._frame.tree_width - _FOLD_WIDTH * any(row.size > 1 for row in rows)
        step = (end - _ROOT_STUB) / max(levels[0], 1)
        xs = [end - level * step for level in levels]
        for row, node in zip(rows, self._tips, strict=True):
            if row.size == 1:
                xs[node] = self._frame.tree_width
        return xs

    def _ys_and_inks(self) -> tuple[list[float], list[int]]:
        """Centre each node on its children. It is blue if it joins an agreeing leaf to others."""
        parents, rows = self._side.parents, self._side.rows
        ys, agreed = [0.0] * len(parents), [0] * len(parents)
        counts = [0 * rows[0].inks for _ in parents]
        for number, (node, row) in enumerate(zip(self._tips, rows, strict=True)):
            ys[node] = (self._edges[number] + self._edges[number + 1]) / 2
            counts[node], agreed[node] = row.inks, row.counts[Status.AGREED]
        last_child: dict[int, int] = {}
        for node in range(len(parents) - 1, 0, -1):
            parent = parents[node]
            ys[parent] = (ys[node] + ys[last_child.setdefault(parent, node)]) / 2
            counts[parent], agreed[parent] = (
                counts[parent] + counts[node],
                agreed[parent] + agreed[node],
            )
        inks = [
            Status.AGREED if kept and own.max() < own.sum() else int(own.argmax())
            for own, kept in zip(counts, agreed, strict=True)
        ]
        return ys, inks

    def _branches(self) -> Iterator[Shape]:
        frame, xs, ys = self._frame, self._xs, self._ys
        # Siblings share a vertical line, on which the agreement must be uppermost.
        for node in sorted(range(len(xs)), key=lambda node: self._inks[node] == Status.AGREED):
            parent, branch = self._side.parents[node], self._side.branches[node]
            x, y = (xs[parent], ys[parent]) if node else (0, ys[0])
            corner, end = frame.at(x, ys[node]), frame.at(xs[node], ys[node])
            pen = symbols.branch_pen(self._inks[node]).thinned(frame.weight)
            if branch.is_weak:
                yield Stroke([frame.at(x, y), corner], pen)
                yield Stroke([corner, end], symbols.WEAK.thinned(frame.weight))
            else:
                yield Stroke([frame.at(x, y), corner, end], pen)
            if branch.support:
                place = frame.at(xs[node] - 1, ys[node] - 0.6 * _SUPPORT_FONT.size)
                align: Literal["left", "right"] = "right" if frame.direction > 0 else "left"
                yield Text(place, wording.support(branch.support), _SUPPORT_FONT, align)

    def _row(self, row: Row, number: int, ruler: Ruler) -> Iterator[Shape]:
        frame, node = self._frame, self._tips[number]
        x, y = self._xs[node], self._ys[node]
        top, bottom = self.link_span(range(number, number + 1))
        if row.size > 1:
            base = _ROOT_STUB + row.reach * self._scale if self._scale else frame.tree_width
            apex, x = frame.at(x, y), max(base, x + _THINNEST_FOLD)
            yield symbols.fold(row, apex, frame.at(x, y)[0], bottom - top)
        label, font = wording.row_label(row), symbols.label_font(row, frame.font_size)
        label_end, marker_start = x + ruler(label, font) + 2 * _GAP, frame.width - font.size / 2
        if row.in_focus:
            half, pen = 0.55 * font.size, Pen("none", 0, opacity=0.45, fill=palette.FOUND)
            yield symbols.box(frame.at(x + 1, y - half), frame.at(label_end, y + half), pen)
        yield Text(frame.at(x + _GAP, y), label, font, frame.align)
        if marker_start - label_end > _GAP:
            yield Stroke([frame.at(marker_start, y), frame.at(label_end, y)], symbols.LEADER)
        if row.size == 1:
            yield from symbols.marker(
                row.status, row.ink, frame.at(frame.width, y), 0.28 * font.size
            )
            return
        unit = (bottom - top) / row.size
        for ink, count in enumerate(row.inks.tolist()):
            if count:
                below, pen = top + unit * count, Pen("none", 0, fill=symbols.BARS[ink])
                yield symbols.box(frame.at(frame.width - 3, top), frame.at(frame.width, below), pen)
                top = below

    def _scale_bar(self) -> Iterator[Shape]:
        frame = self._frame
        longest = _span(self._side) / 3
        power = 10 ** math.floor(math.log10(longest))
        length = power * next((digit for digit in (5, 2) if digit * power <= longest), 1)
        end, y = _ROOT_STUB + length * self._scale, frame.top + frame.height + _SCALE_FONT.size
        yield Stroke([frame.at(_ROOT_STUB, y), frame.at(end, y)], Pen(palette.TEXT, 0.8))
        yield Text(frame.at(end + _GAP, y), f"{length:g}", _SCALE_FONT, frame.align)


def _span(side: Side) -> float:
    return max(row.reach for row in side.rows)
