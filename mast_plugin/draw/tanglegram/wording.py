"""The words in a picture."""

from __future__ import annotations

from mast_plugin.draw.tanglegram.sides import Row, Tanglegram
from mast_plugin.model.comparison import Comparison, Status

_LONGEST_LABEL = 100
_LONGEST_EXAMPLE = 30


def visible(label: str, most: int = _LONGEST_LABEL) -> str:
    """Spell out unprintable characters, and leave out the middle of an overlong label."""
    if not label.isprintable():
        label = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in label)
    if len(label) <= most:
        return label
    tail = most // 3
    return f"{label[: most - tail - 1]}…{label[-tail:]}"


def row_label(row: Row) -> str:
    """Return a leaf's label, or the counts of a fold and one of its taxa."""
    if row.size == 1:
        return visible(row.label)
    agreed = row.counts[Status.AGREED]
    counts = f"{row.size:,}" if agreed == row.size else f"{agreed:,}/{row.size:,}"
    return f"{visible(row.label, _LONGEST_EXAMPLE)} [{counts}]".lstrip()


def title(comparison: Comparison) -> str:
    """Return the result in one sentence."""
    size, shared = comparison.size, comparison.shared
    if not shared:
        return "The trees share no taxa"
    kind = "rooted" if comparison.rooted else "unrooted"
    verb = "are compatible" if comparison.soft else "agree"
    least = "at least " if comparison.gap else ""
    return f"The {kind} trees {verb} on {least}{size:,} of {shared:,} {comparison.noun}"


def notes(tangle: Tanglegram) -> list[str]:
    """Return what a reader must know so as not to misread the picture."""
    comparison = tangle.comparison
    lines = []
    if (count := len(comparison.snapshots)) > 2:
        lines.append(f"The first two of {count:,} trees are drawn. The agreement is that of all.")
    if not comparison.rooted:
        lines.append("The right tree is rooted like the left for the drawing.")
    if any(row.size > 1 for row in tangle.rows):
        lines.append("A fold shows one of its taxa and [agreeing/all]. Wider links hold more taxa.")
    if hidden := len(comparison.agreed) - sum(link.size for link in tangle.links):
        lines.append(f"The thinnest links, of {hidden:,} dropped taxa in all, are left out.")
    return lines
