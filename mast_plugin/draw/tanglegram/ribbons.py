"""The links of a figure: a line for one, and for a bundle a ribbon as wide as its share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import dist

from mast_plugin.draw.render.scene import Form, Point, Shape, Stroke
from mast_plugin.draw.tanglegram import symbols
from mast_plugin.draw.tanglegram.arrangement import FIRST_HUE
from mast_plugin.draw.tanglegram.half import Half
from mast_plugin.draw.tanglegram.sides import Bundle, Side, Tanglegram

_THINNEST = 0.7
#: How far along its curve a move's number may stand, from each end.
_BADGE_PLACES, _BADGE_ROOM = [0.09, 0.18, 0.27, 0.36], 10

_Span = tuple[float, float]


def link_shapes(tangle: Tanglegram, left: Half, right: Half, weight: float) -> Iterator[Shape]:
    """Join the rows. All curves have the same profile, so two cross only if their ends swap."""
    starts, ends = _spans(tangle, tangle.left, left), _spans(tangle, tangle.right, right)
    badges: dict[int, list[Point]] = {}
    for link in tangle.links:
        (top, bottom), (far_top, far_bottom) = starts[link], ends[link]
        middle = _curve(
            (left.link_x, (top + bottom) / 2), (right.link_x, (far_top + far_bottom) / 2)
        )
        if link.size == 1:
            yield Stroke(
                middle, symbols.link_pen(link.status, link.ink).thinned(weight), Form.CURVE
            )
        else:
            there = _curve((left.link_x, top), (right.link_x, far_top))
            back = _curve((right.link_x, far_bottom), (left.link_x, bottom))
            yield Stroke(there + back, symbols.ribbon_pen(link.status, link.ink), Form.RIBBON)
        if link.ink >= FIRST_HUE:
            badges.setdefault(link.ink, middle)
    taken: list[Point] = []
    for ink, curve in sorted(badges.items()):
        if isinstance(number := tangle.arrangement.hues[ink - FIRST_HUE], int):
            for places in _BADGE_PLACES, [1 - place for place in _BADGE_PLACES]:
                points = [_point_on(curve, place) for place in places]
                free = (p for p in points if all(dist(p, other) > _BADGE_ROOM for other in taken))
                taken.append(next(free, points[0]))
                yield from symbols.badge(number, ink, taken[-1])


def _spans(tangle: Tanglegram, side: Side, half: Half) -> dict[Bundle, _Span]:
    """Share out the edge of each block of rows, by ink and then by where the bundles lead."""
    is_left, blocks, spans = side is tangle.left, defaultdict(list), {}
    for link in tangle.links:
        blocks[link.left if is_left else link.right].append(link)
    for rows, links in blocks.items():
        top, bottom = half.link_span(rows)
        counts = [
            sum(column)
            for column in zip(*(side.rows[row].inks.tolist() for row in rows), strict=True)
        ]
        linked = sum(link.size for link in links)
        unit, used = (bottom - top) / max(sum(counts), linked), 0
        for link in sorted(links, key=lambda b: (b.ink, (b.right if is_left else b.left).start)):
            used = max(used, sum(counts[: link.ink])) if linked <= sum(counts) else used
            middle, reach = (
                top + unit * (used + link.size / 2),
                max(unit * link.size, _THINNEST) / 2,
            )
            middle = min(middle, bottom)
            spans[link], used = (middle - reach, middle + reach), used + link.size
    return spans


def _curve(start: Point, end: Point) -> list[Point]:
    (x0, y0), (x1, y1) = start, end
    bend = 0.4 * (x1 - x0)
    return [start, (x0 + bend, y0), (x1 - bend, y1), end]


def _point_on(curve: list[Point], t: float) -> Point:
    weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
    x, y = (sum(map(float.__mul__, weights, map(float, axis))) for axis in zip(*curve, strict=True))
    return x, y
