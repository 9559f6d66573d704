"""A result in a few lines of text."""

from __future__ import annotations

from mast_plugin.model.comparison import Comparison, Status
from mast_plugin.model.wording import report, some_of


def summary(comparison: Comparison) -> str:
    """Return the text of `print(result)`."""
    kind = "rooted" if comparison.rooted else "unrooted"
    title = f"Maximum agreement subtree of {len(comparison.snapshots):,} trees, {kind}"
    return report(title, facts(comparison))


def facts(comparison: Comparison) -> list[tuple[str, str]]:
    """Return the main facts of a result as (name, value), each short however large the trees."""
    size, shared = comparison.agreed.count(1), len(comparison.agreed)
    rows = [
        ("shared taxa", f"{shared:,}"),
        ("MAST size", f"{size:,} ({size / max(shared, 1):.1%})"),
        ("distance", f"{shared - size:,}"),
    ]
    if size < shared:
        rows.append(("dropped", some_of(comparison.labels(0, Status.DROPPED))))
    unshared = [
        f"{count:,} in tree {index + 1}"
        for index in range(len(comparison.snapshots))
        if (count := sum(map(bool, comparison.labels(index, Status.UNSHARED))))
    ]
    if unshared:
        rows.append(("unshared", some_of(unshared)))
    return rows
