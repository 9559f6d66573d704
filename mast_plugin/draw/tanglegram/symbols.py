"""How each status looks. Colour is never the only difference."""

from __future__ import annotations

from typing import NamedTuple

from mast_plugin.draw.render.scene import Dot, Font, Form, Pen, Point, Shape, Stroke
from mast_plugin.draw.tanglegram.sides import Row
from mast_plugin.model import palette
from mast_plugin.model.comparison import Status

LEADER = Pen(palette.FAINT, 0.4, (1, 4))


class Look(NamedTuple):
    name: str
    branch: Pen
    link: Pen


LOOKS = {
    Status.AGREED: Look("agreeing", Pen(palette.AGREED, 1.5), Pen(palette.AGREED, 1.2)),
    Status.DROPPED: Look("dropped", Pen(palette.DROPPED, 0.7), Pen(palette.DROPPED, 0.7, (4, 3))),
    Status.UNSHARED: Look("unshared", Pen(palette.UNSHARED, 0.7, (1, 2.5)), Pen("none", 0)),
}


def label_font(status: Status, size: float) -> Font:
    """Return the font of a row's label."""
    colour = LOOKS[status].branch.colour
    return Font(size, colour, bold=status == Status.AGREED, italic=status == Status.UNSHARED)


def marker(status: Status, centre: Point, radius: float) -> list[Shape]:
    """Return a disc for the agreement, a cross for a dropped taxon or a ring for an unshared."""
    colour = LOOKS[status].branch.colour
    pen = Pen(colour, 0.4 * radius, fill=colour if status == Status.AGREED else palette.PAPER)
    if status != Status.DROPPED:
        return [Dot(centre, 0.85 * radius, pen)]
    (x, y), arm = centre, 0.8 * radius
    pen = Pen(colour, 0.5 * radius)
    return [Stroke([(x - arm, y - rise), (x + arm, y + rise)], pen) for rise in (arm, -arm)]


def fold(row: Row, apex: Point, base: float, height: float) -> Stroke:
    """Return a triangle for a clade or a bar for several: the more that agree, the darker."""
    (x, y), half = apex, height / 2
    colour = LOOKS[row.status].branch.colour
    pen = Pen(colour, 0.6, fill=_tint(palette.AGREED, row.counts[Status.AGREED] / row.size))
    if row.is_clade:
        return Stroke([apex, (base, y - half), (base, y + half)], pen, Form.POLYGON)
    top, bottom = y - 0.6 * half, y + 0.6 * half
    return Stroke([(x, top), (base, top), (base, bottom), (x, bottom)], pen, Form.POLYGON)


def _tint(colour: str, strength: float) -> str:
    channels = bytes.fromhex(colour[1:])
    return "#" + bytes(round(255 - strength * (255 - channel)) for channel in channels).hex()
