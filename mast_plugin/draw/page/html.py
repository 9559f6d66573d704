"""A result as HTML: a page of its own, or a fragment for a notebook."""

from __future__ import annotations

import base64
import gzip
import json
from html import escape
from importlib.resources import files
from string import Template
from typing import TYPE_CHECKING

from mast_plugin.draw.render.svg import text_width, to_svg
from mast_plugin.draw.tanglegram import wording
from mast_plugin.draw.tanglegram.layout import layout
from mast_plugin.draw.tanglegram.sides import Row, Tanglegram, tanglegram
from mast_plugin.draw.tanglegram.symbols import LOOKS
from mast_plugin.model import palette
from mast_plugin.model.comparison import Comparison, Status
from mast_plugin.model.wording import Facts

if TYPE_CHECKING:
    from mast_plugin.draw.render.scene import Box

_PAGE_ROWS = 400
_MOST_DROPPED_LISTED = 1000
_NOTEBOOK_ROWS = 40
#: A notebook shows results unasked, so it does not wait for the picture of larger trees.
_MOST_NOTEBOOK_LEAVES = 500_000


def fragment_html(comparison: Comparison, facts: Facts) -> str:
    """Return the summary and a small picture."""
    if max(len(snapshot.leaves) for snapshot in comparison.snapshots[:2]) > _MOST_NOTEBOOK_LEAVES:
        picture = "<p>To draw trees this large, call <code>plot</code> or <code>save</code>.</p>"
    else:
        picture = to_svg(layout(tanglegram(comparison, _NOTEBOOK_ROWS), text_width, lengths=False))
    # These classes keep a notebook's MathJax from reading dollar signs in labels.
    return f'<div class="tex2jax_ignore mathjax_ignore">{_summary(facts)}{picture}</div>'


def page_html(comparison: Comparison, facts: Facts, lengths: bool) -> str:
    """Return a whole page, which needs no other file."""
    tangle = tanglegram(comparison, _PAGE_ROWS)
    scene = layout(tangle, text_width, lengths=lengths)
    targets = "".join(map(_target, scene.rows, tangle.rows))
    return Template(_resource("page.html")).substitute(
        title=escape(scene.title),
        style=Template(_resource("page.css")).substitute(vars(palette)),
        script=_resource("page.js"),
        summary=_summary(facts),
        picture=to_svg(scene, f'<g id="rows">{targets}</g>'),
        dropped=_dropped(comparison.labels(0, Status.DROPPED)),
        taxa=_taxa(tangle),
    )


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _summary(facts: Facts) -> str:
    # The style is inline because a notebook has no style sheet of ours.
    cell = "text-align:left;vertical-align:top"
    rows = (
        f'<tr><th style="{cell};white-space:nowrap;padding-right:1em">{escape(name)}</th>'
        f'<td style="{cell}">{escape(value)}</td></tr>'
        for name, value in facts
    )
    return f"<table>{''.join(rows)}</table>"


def _target(box: Box, row: Row) -> str:
    """Return the rectangle that answers to the pointer for one row."""
    label = wording.visible(row.label) or "(no label)"
    if row.size == 1:
        tip = f"{label}\n{LOOKS[row.status].name}"
    else:
        counts = (f"{row.counts[s]:,} {look.name}" for s, look in LOOKS.items() if row.counts[s])
        tip = f"{label} and {row.size - 1:,} more\n{', '.join(counts)}"
    place = " ".join(f'{name}="{value:.1f}"' for name, value in box._asdict().items())
    return f'<rect {place} data-tip="{escape(tip)}"/>'


def _dropped(dropped: tuple[str, ...]) -> str:
    if not dropped:
        return "<p>None.</p>"
    listed = dropped[:_MOST_DROPPED_LISTED]
    items = "".join(
        f'<li><button value="{number}">{escape(wording.visible(label))}</button></li>'
        for number, label in enumerate(listed)
    )
    more = len(dropped) - len(listed)
    rest = f"<p>And {more:,} more, which the search finds and the download holds.</p>" * bool(more)
    return f'<p><button id="download">Download the list</button></p><ul>{items}</ul>{rest}'


def _taxa(tangle: Tanglegram) -> str:
    """Return every taxon's label, status and rows (-1 for none), as JSON in gzip and Base64.

    That keeps the page small, and no label can end the element that holds it.
    """
    comparison, offset = tangle.comparison, len(tangle.left.rows)
    right_rows = (tangle.right.row_of_leaf + offset).tolist()
    partner = dict(zip(*comparison.ends[:2], strict=True))
    only_right = sorted(set(range(len(right_rows))).difference(comparison.ends[1]))
    lefts = range(len(tangle.left.row_of_leaf))
    columns = {
        "statusNames": [LOOKS[status].name for status in Status],
        "labels": [*comparison.snapshots[0].labels, *comparison.labels(1, Status.UNSHARED)],
        "statuses": [*comparison.statuses(0), *[Status.UNSHARED] * len(only_right)],
        "left": tangle.left.row_of_leaf.tolist() + [-1] * len(only_right),
        "right": [right_rows[partner[leaf]] if leaf in partner else -1 for leaf in lefts]
        + (tangle.right.row_of_leaf[only_right] + offset).tolist(),
    }
    text = json.dumps(columns, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()
