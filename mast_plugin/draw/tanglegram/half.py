"""The layout of one tree of a tanglegram: its branches, folds, labels and scale bar."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

from mast_plugin.draw.render.scene import Box, Font, Pen, Point, Ruler, Shape, Stroke, Text
from mast_plugin.draw.tanglegram import symbols, wording
from mast_plugin.draw.tanglegram.sides import Row, Side
from mast_plugin.model import palette
from mast_plugin.model.comparison import Status
from mast_plugin.model.nodes import leaves_of

NAME_FONT = Font(9, bold=True)
_SCALE_FONT = Font(7)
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

    def row_y(self, row: int, rows: int) -> float:
        return self.top + (row + 0.5) * self.height / rows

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
        ruler(wording.row_label(row), symbols.label_font(row.status, font_size))
        for row in side.rows
    )
    return widest + font_size + 2 * _GAP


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
        self._ys, self._statuses = self._ys_and_statuses()

    def link_end(self, row: int) -> Point:
        """Return the point where the links of a row end."""
        return self._frame.at(self._frame.width, self._ys[self._tips[row]])

    def boxes(self) -> list[Box]:
        """Return the space that each row takes."""
        frame, rows = self._frame, len(self._tips)
        width, pitch = frame.width + _GAP, frame.height / rows
        x = min(frame.root, frame.at(width, 0)[0])
        return [Box(x, frame.top + row * pitch, width, pitch) for row in range(rows)]

    def shapes(self, ruler: Ruler) -> Iterator[Shape]:
        """Draw the tree, with its name above and its scale bar below."""
        frame = self._frame
        name = wording.visible(self._side.name)
        yield Text(frame.at(0, frame.top - NAME_FONT.size), name, NAME_FONT, frame.align)
        yield from self._branches()
        for row, node in zip(self._side.rows, self._tips, strict=True):
            yield from self._row(row, node, ruler)
        if self._scale:
            yield from self._scale_bar()

    def _scaled_xs(self) -> list[float]:
        return [_ROOT_STUB + depth * self._scale for depth in self._side.depths]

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

    def _ys_and_statuses(self) -> tuple[list[float], list[Status]]:
        """Centre each node on its children, and give it the best status among them."""
        parents, rows = self._side.parents, self._side.rows
        ys, statuses = [0.0] * len(parents), [Status.UNSHARED] * len(parents)
        for number, node in enumerate(self._tips):
            ys[node], statuses[node] = self._frame.row_y(number, len(rows)), rows[number].status
        last_child: dict[int, int] = {}
        for node in range(len(parents) - 1, 0, -1):
            parent = parents[node]
            ys[parent] = (ys[node] + ys[last_child.setdefault(parent, node)]) / 2
            statuses[parent] = min(statuses[parent], statuses[node])
        return ys, statuses

    def _branches(self) -> Iterator[Stroke]:
        at, xs, ys = self._frame.at, self._xs, self._ys
        # Siblings share a vertical line, which must show the best status among them.
        for node in sorted(range(len(xs)), key=self._statuses.__getitem__, reverse=True):
            parent = self._side.parents[node]
            x, y = (xs[parent], ys[parent]) if node else (0, ys[0])
            pen = symbols.LOOKS[self._statuses[node]].branch.thinned(self._frame.weight)
            yield Stroke([at(x, y), at(x, ys[node]), at(xs[node], ys[node])], pen)

    def _row(self, row: Row, node: int, ruler: Ruler) -> Iterator[Shape]:
        frame, x, y = self._frame, self._xs[node], self._ys[node]
        if row.size > 1:
            base = _ROOT_STUB + row.reach * self._scale if self._scale else frame.tree_width
            apex, x = frame.at(x, y), max(base, x + _THINNEST_FOLD)
            yield symbols.fold(row, apex, frame.at(x, y)[0], 0.95 * frame.font_size)
        label, font = wording.row_label(row), symbols.label_font(row.status, frame.font_size)
        yield Text(frame.at(x + _GAP, y), label, font, frame.align)
        label_end, marker_start = x + ruler(label, font) + 2 * _GAP, frame.width - font.size / 2
        if marker_start - label_end > _GAP:
            yield Stroke([frame.at(marker_start, y), frame.at(label_end, y)], symbols.LEADER)
        yield from symbols.marker(row.status, frame.at(frame.width, y), 0.28 * font.size)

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
