"""How each ink and status looks. Colour is never the only difference."""

from __future__ import annotations

from collections.abc import Iterator

from mast_plugin.draw.render.scene import Dot, Font, Form, Pen, Point, Shape, Stroke, Text
from mast_plugin.draw.tanglegram.sides import Row
from mast_plugin.model import palette
from mast_plugin.model.comparison import Status

#: By ink.
COLOURS = (palette.AGREED, palette.MINOR, palette.UNSHARED, *palette.HUES)
BARS = (palette.AGREED, palette.OUTSIDE, palette.BLANK, *palette.HUES)
LEADER = Pen(palette.FAINT, 0.4, (1, 4))
WEAK = Pen(palette.FAINT, 0.9, (1.2, 1.2))


def branch_pen(ink: int) -> Pen:
    if ink == Status.UNSHARED:
        return Pen(palette.FAINT, 0.6)
    return Pen(COLOURS[ink], 0.6 if ink == Status.DROPPED else 1.2)


def link_pen(status: Status, ink: int) -> Pen:
    """Return the pen of a single link: solid if it is kept, and otherwise dashed."""
    if status == Status.AGREED:
        return Pen(COLOURS[ink], 1.1, opacity=0.5 if ink == Status.AGREED else 1)
    return Pen(COLOURS[ink], 0.6 if ink == Status.DROPPED else 1.2, (4, 2))


def ribbon_pen(status: Status, ink: int) -> Pen:
    is_hue = ink > Status.UNSHARED
    opacity = 0.7 if is_hue else 0.25 if status == Status.AGREED else 0.13
    return Pen(COLOURS[ink] if is_hue else "none", 0.3, opacity=opacity, fill=COLOURS[ink])


def label_font(row: Row, size: float) -> Font:
    """Return the font of a row's label."""
    bold, italic = row.status == Status.AGREED, row.status == Status.UNSHARED
    return Font(size, COLOURS[row.ink], bold, italic)


def marker(status: Status, ink: int, centre: Point, radius: float) -> list[Shape]:
    """Return a disc for the agreement, a cross for a dropped taxon or a ring for an unshared."""
    colour = COLOURS[ink]
    pen = Pen(colour, 0.4 * radius, fill=colour if status == Status.AGREED else palette.PAPER)
    if status != Status.DROPPED:
        return [Dot(centre, 0.85 * radius, pen)]
    (x, y), arm = centre, 0.8 * radius
    pen = Pen(colour, 0.5 * radius)
    return [Stroke([(x - arm, y - rise), (x + arm, y + rise)], pen) for rise in (arm, -arm)]


def badge(number: int, ink: int, centre: Point) -> Iterator[Shape]:
    """Yield a move's number in a ring."""
    text = str(number)
    yield Dot(centre, 4.6, Pen(COLOURS[ink], 1, fill=palette.PAPER))
    yield Text(centre, text, Font(min(6.5, 12 / len(text)), bold=True), "center")


def fold(row: Row, apex: Point, base: float, height: float) -> Stroke:
    """Return a triangle for a clade or a bar for several, in the ink of most of its leaves."""
    (x, y), half, colour = apex, height / 2, COLOURS[row.ink]
    strength = (0.3 if row.ink <= Status.UNSHARED else 0.8) * row.inks[row.ink] / row.size
    pen = Pen(colour, 0.5, fill=_tint(colour, strength))
    if row.is_clade:
        return Stroke([apex, (base, y - half), (base, y + half)], pen, Form.POLYGON)
    return box((x, y - 0.8 * half), (base, y + 0.8 * half), pen)


def box(corner: Point, opposite: Point, pen: Pen) -> Stroke:
    (x0, y0), (x1, y1) = corner, opposite
    return Stroke([corner, (x1, y0), opposite, (x0, y1)], pen, Form.POLYGON)


def _tint(colour: str, strength: float) -> str:
    channels = bytes.fromhex(colour[1:])
    return "#" + bytes(round(255 - strength * (255 - channel)) for channel in channels).hex()
