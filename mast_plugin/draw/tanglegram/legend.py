"""The legend and notes below a tanglegram."""

from __future__ import annotations

from collections.abc import Iterator

from mast_plugin.draw.render.scene import Font, Point, Ruler, Shape, Stroke, Text
from mast_plugin.draw.tanglegram import symbols, wording
from mast_plugin.draw.tanglegram.sides import Row, Tanglegram
from mast_plugin.model import palette
from mast_plugin.model.comparison import Status

_FONT = Font(8)
_NOTE_FONT = Font(7, palette.UNSHARED)
_LINE_HEIGHT = 12
_SAMPLE_WIDTH = 20
_GAP = 5


class Legend:
    """One line of keys for the statuses and folds in a picture, and its notes below."""

    def __init__(self, tangle: Tanglegram, ruler: Ruler) -> None:
        self._ruler = ruler
        self._keys = list(_keys(tangle))
        self._notes = wording.notes(tangle)
        widths = [ruler(note, _NOTE_FONT) for note in self._notes]
        self.width = max([sum(self._key_width(name) for name, _ in self._keys), *widths])
        self.height = _LINE_HEIGHT * (1 + len(self._notes))

    def shapes(self, corner: Point) -> Iterator[Shape]:
        """Draw the legend with its top left at `corner`."""
        x, y = corner[0], corner[1] + _LINE_HEIGHT / 2
        for line, note in enumerate(self._notes, 1):
            yield Text((x, y + line * _LINE_HEIGHT), note, _NOTE_FONT)
        for name, meaning in self._keys:
            yield from _sample(meaning, x, y)
            yield Text((x + _SAMPLE_WIDTH + _GAP, y), name, _FONT)
            x += self._key_width(name)

    def _key_width(self, name: str) -> float:
        return _SAMPLE_WIDTH + self._ruler(name, _FONT) + 4 * _GAP


def _keys(tangle: Tanglegram) -> Iterator[tuple[str, Status | Row]]:
    rows = tangle.rows
    for status, look in symbols.LOOKS.items():
        if any(row.counts[status] for row in rows):
            yield look.name, status
    for name, is_clade in ("folded clade", True), ("several small clades", False):
        if any(row.size > 1 and row.is_clade == is_clade for row in rows):
            yield name, Row("", (1, 1, 0), is_clade, 0)


def _sample(meaning: Status | Row, x: float, y: float) -> Iterator[Shape]:
    end = x + _SAMPLE_WIDTH
    if isinstance(meaning, Row):
        yield symbols.fold(meaning, (x, y), end, 7)
        return
    look = symbols.LOOKS[meaning]
    yield Stroke([(x, y), (end - 4, y)], look.branch if meaning == Status.UNSHARED else look.link)
    yield from symbols.marker(meaning, (end - 2.5, y), 2.5)
