"""A result in a few lines of text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mast_plugin.result import MastResult

_LABELS_SHOWN = 8
_LONGEST_LABEL = 60


def summary(result: MastResult) -> str:
    """Return the text of `print(result)`."""
    kind = "rooted" if result.rooted else "unrooted"
    lines = [f"Maximum agreement subtree of {len(result.unshared):,} trees, {kind}"]
    lines += [f"  {name:<12} {value}" for name, value in facts(result)]
    return "\n".join(lines)


def facts(result: MastResult) -> list[tuple[str, str]]:
    """Return the main facts of a result as (name, value), each short however large the trees."""
    rows = [
        ("shared taxa", f"{result.n_shared:,}"),
        ("MAST size", f"{result.size:,} ({result.similarity:.1%})"),
        ("distance", f"{result.distance:,}"),
    ]
    if result.dropped:
        rows.append(("dropped", some_of(result.dropped)))
    unshared = [
        f"{len(labels):,} in tree {number}"
        for number, labels in enumerate(result.unshared, 1)
        if labels
    ]
    if unshared:
        rows.append(("unshared", some_of(unshared)))
    return rows


def some_of(labels: Sequence[str], most: int = _LABELS_SHOWN) -> str:
    """List the first few labels on one line, and say how many more there are."""
    shown = ", ".join(map(_printable, labels[:most]))
    return f"{shown} and {len(labels) - most:,} more" if len(labels) > most else shown


def _printable(label: str) -> str:
    if len(label) > _LONGEST_LABEL:
        label = label[: _LONGEST_LABEL - 3] + "..."
    return label if label.isprintable() else repr(label)
