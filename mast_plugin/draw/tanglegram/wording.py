"""The words in a picture."""

from __future__ import annotations

import re

from mast_plugin.draw.tanglegram.anchors import Anchor, anchors
from mast_plugin.draw.tanglegram.arrangement import FIRST_HUE, Arrangement
from mast_plugin.draw.tanglegram.sides import Row, Tanglegram
from mast_plugin.model.comparison import Comparison, Status
from mast_plugin.model.wording import counted

_LONGEST_LABEL = 100
_LONGEST_EXAMPLE = 30
FOLDS = "A fold shows its name, or one taxon + the rest. The strip beside it shows what it holds."


def visible(label: str, most: int = _LONGEST_LABEL) -> str:
    """Spell out unprintable characters, and leave out the middle of an overlong label."""
    if not label.isprintable():
        label = "".join(char if char.isprintable() else ascii(char)[1:-1] for char in label)
    if len(label) <= most:
        return label
    tail = most // 3
    return f"{label[: most - tail - 1]}…{label[-tail:]}"


def row_label(row: Row) -> str:
    """Return a leaf's label; or a fold's name and size, or else one of its taxa and the rest."""
    if row.size == 1:
        return visible(row.label)
    if row.name:
        return f"{visible(row.name, _LONGEST_EXAMPLE)} ({row.size:,})"
    return f"{visible(row.label, _LONGEST_EXAMPLE)} +{row.size - 1:,}".lstrip()


def support(written: str) -> str:
    """Cut a support's decimals short. It is never rounded up, past a threshold."""
    return re.sub(r"(?<=\.\d\d)\d+(?![\deE])", "", written)


def hues(tangle: Tanglegram) -> list[str]:
    """Say what each hue stands for: a group, or a move and the rows that it sits beside."""
    moves, lines = tangle.subject.moves, []
    left, right = anchors(tangle, tangle.left), anchors(tangle, tangle.right)
    for ink, hue in enumerate(tangle.arrangement.hues, FIRST_HUE):
        if isinstance(hue, str):
            lines.append(visible(hue))
            continue
        taxa, name = moves.taxa(hue - 1), moves.name(hue - 1)
        example = visible(
            left[ink].row.label if ink in left and left[ink].row.ink == ink else taxa[0],
            _LONGEST_EXAMPLE,
        )
        what = f"{visible(name, _LONGEST_EXAMPLE)} ({len(taxa):,} taxa)" if name else example
        if not name and len(taxa) > 1:
            what += f" and {len(taxa) - 1:,} more"
        places = [_place(own[ink]) for own in (left, right) if ink in own]
        lines.append(what + (": from {} to {}".format(*places) if len(set(places)) == 2 else ""))
    return lines


def _place(anchor: Anchor) -> str:
    rows = anchor.beside
    first, last = (visible(row.name or row.label, _LONGEST_EXAMPLE) for row in (rows[0], rows[-1]))
    clade = first if len(rows) == 1 else f"[{first} … {last}]"
    return f"{'within' if anchor.is_within else 'beside'} {clade}"


def statuses(arrangement: Arrangement) -> list[str]:
    """Say what the ink of each `Status` stands for."""
    subject = arrangement.subject
    others = "other dropped" if arrangement.hues and not subject.groups else "dropped"
    return ["agreeing", others, "no link" if subject.comparison.linked else "unshared"]


def title(comparison: Comparison) -> str:
    """Return the result in one sentence."""
    size, shared = comparison.size, comparison.shared
    if not shared:
        return "The trees share no taxa"
    kind = "rooted" if comparison.rooted else "unrooted"
    verb = "are compatible" if comparison.soft else "agree"
    least = "at least " if comparison.gap else ""
    return f"The {kind} trees {verb} on {least}{size:,} of {shared:,} {comparison.noun}"


def caveats(arrangement: Arrangement) -> list[str]:
    """Return what a reader must know so as not to misread the trees, however they are folded."""
    subject, comparison = arrangement.subject, arrangement.subject.comparison
    lines = []
    if (count := len(comparison.snapshots)) > 2:
        lines.append(f"The first two of {count:,} trees are drawn. The agreement is that of all.")
    if not comparison.rooted:
        lines.append("The right tree is rooted like the left for the drawing.")
    if any(any(tree.weak or b"") for tree in comparison.snapshots[:2]):
        lines.append("Weak branches count as no conflict, so agreeing links may cross.")
    if subject.groups:
        if others := len(set().union(*subject.groups) - {""}) - len(arrangement.hues):
            lines.append(
                f"The {len(arrangement.hues)} largest groups have colours; {others:,} do not."
            )
    elif not subject.focus and (others := len(subject.moves) - len(arrangement.hues)):
        taxa = comparison.statuses(0).count(Status.DROPPED)
        taxa -= sum(len(subject.moves.leaves(move)) for move in range(len(arrangement.hues)))
        lines.append(
            f"In grey: {counted(others, 'smaller move', 'smaller moves')}, of {counted(taxa)}."
        )
    return lines


def notes(tangle: Tanglegram) -> list[str]:
    """Add what concerns the folds of a figure."""
    lines = caveats(tangle.arrangement)
    if anchors(tangle, tangle.left):
        lines.append(
            "A dot marks where a move joins the agreement. [A … B] is the clade of those rows."
        )
    if any(row.size > 1 for row in tangle.rows):
        lines.append(FOLDS)
    if any(row.size > 1 and row.in_focus for row in tangle.rows):
        lines.append("The focus is too large to draw in full. The HTML page can unfold it.")
    if hidden := len(tangle.arrangement.agreed) - sum(link.size for link in tangle.links):
        lines.append(
            f"The thinnest ribbons are left out. They hold {hidden:,} of the dropped links."
        )
    return lines
