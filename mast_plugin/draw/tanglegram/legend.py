"""The legend and notes below a tanglegram."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from mast_plugin.draw.render.scene import Font, Point, Ruler, Shape, Stroke, Text
from mast_plugin.draw.tanglegram import symbols, wording
from mast_plugin.draw.tanglegram.arrangement import FIRST_HUE
from mast_plugin.draw.tanglegram.sides import Row, Tanglegram
from mast_plugin.model import palette
from mast_plugin.model.comparison import Status

_FONT = Font(8)
_NOTE_FONT = Font(7, palette.UNSHARED)
_LINE_HEIGHT = 12
_SAMPLE_WIDTH = 20
_GAP = 5

#: Some words, and what draws their sample from its left end.
_Key = tuple[str, Callable[[float, float], Iterable[Shape]]]


class Legend:
    """A line for each hue, one for the statuses and folds, and the notes below."""

    def __init__(self, tangle: Tanglegram, ruler: Ruler) -> None:
        self._ruler = ruler
        hues = [
            (words, partial(_hue, ink, meaning))
            for ink, meaning, words in zip(
                range(FIRST_HUE, len(symbols.COLOURS)),
                tangle.arrangement.hues,
                wording.hues(tangle),
                strict=False,
            )
        ]
        abreast = 4 if tangle.subject.groups else 1
        self._lines: list[list[_Key]] = [
            [*hues[n : n + abreast]] for n in range(0, len(hues), abreast)
        ]
        self._lines.append(list(_keys(tangle)))
        self._notes = wording.notes(tangle)
        widths = [sum(self._key_width(name) for name, _ in keys) for keys in self._lines]
        self.width = max(widths + [ruler(note, _NOTE_FONT) for note in self._notes])
        self.height = _LINE_HEIGHT * (len(self._lines) + len(self._notes))

    def shapes(self, corner: Point) -> Iterator[Shape]:
        """Draw the legend with its top left at `corner`."""
        y = corner[1] + _LINE_HEIGHT / 2
        for keys in self._lines:
            x = corner[0]
            for name, sample in keys:
                yield from sample(x, y)
                yield Text((x + _SAMPLE_WIDTH + _GAP, y), name, _FONT)
                x += self._key_width(name)
            y += _LINE_HEIGHT
        for line, note in enumerate(self._notes):
            yield Text((corner[0], y + line * _LINE_HEIGHT), note, _NOTE_FONT)

    def _key_width(self, name: str) -> float:
        return _SAMPLE_WIDTH + self._ruler(name, _FONT) + 3 * _GAP


def _keys(tangle: Tanglegram) -> Iterator[_Key]:
    rows = tangle.rows
    for status, name in zip(Status, wording.statuses(tangle.arrangement), strict=True):
        if any((row.counts if tangle.subject.groups else row.inks)[status] for row in rows):
            yield name, partial(_status, status)
    if any(branch.is_weak for side in (tangle.left, tangle.right) for branch in side.branches):
        yield "weak branch", lambda x, y: [Stroke([(x, y), (x + _SAMPLE_WIDTH, y)], symbols.WEAK)]
    for name, is_clade in ("clade", True), ("several clades", False):
        if any(row.size > 1 and row.is_clade == is_clade for row in rows):
            yield name, partial(_fold, Row("", (2, 0, 0), np.array([2]), is_clade))


def _hue(ink: int, meaning: int | str, x: float, y: float) -> Iterator[Shape]:
    yield symbols.box(
        (x, y - 3), (x + _SAMPLE_WIDTH, y + 3), symbols.ribbon_pen(Status.DROPPED, ink)
    )
    if isinstance(meaning, int):
        yield from symbols.badge(meaning, ink, (x + _SAMPLE_WIDTH / 2, y))


def _status(status: Status, x: float, y: float) -> Iterator[Shape]:
    end = x + _SAMPLE_WIDTH
    pen = (
        symbols.branch_pen(status)
        if status == Status.UNSHARED
        else symbols.link_pen(status, status)
    )
    yield Stroke([(x, y), (end - 4, y)], pen)
    yield from symbols.marker(status, status, (end - 2.5, y), 2.5)


def _fold(row: Row, x: float, y: float) -> Iterator[Shape]:
    yield symbols.fold(row, (x, y), x + _SAMPLE_WIDTH, 7)
