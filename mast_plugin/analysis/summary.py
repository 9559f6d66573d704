"""A result in a few lines of text."""

from __future__ import annotations

from mast_plugin.analysis.options import SOFT, Options
from mast_plugin.model.branches import survey
from mast_plugin.model.comparison import Comparison, Status
from mast_plugin.model.wording import argument, percent, report, some_of
from mast_plugin.taxa.doubts import fewest_to_disagree

#: Shorter than this, a branch is no more than the least length that its program allows.
_NEAR_ZERO = 1e-5


def summary(comparison: Comparison, options: Options) -> str:
    """Return the text of `print(result)`."""
    trees = len(comparison.snapshots)
    title = f"Maximum agreement subtree of {trees:,} trees, {comparison.question}"
    return report(title, facts(comparison, options) + _advice(comparison, options))


def facts(comparison: Comparison, options: Options) -> list[tuple[str, str]]:
    """Return the main facts of a result as (name, value), each short however large the trees."""
    size, shared, gap = comparison.size, comparison.shared, comparison.gap
    rows = [("shared taxa", f"{shared:,}")]
    if comparison.linked:
        rows = [("links", f"{len(comparison.agreed):,}, of which at most {shared:,} can be kept")]
    if options.has_threshold:
        weak = [(tree.weak or b"").count(1) for tree in comparison.snapshots]
        counts = some_of([f"{count:,} in tree {n}" for n, count in enumerate(weak, 1)], 3)
        rows.append(("collapsed", f"weak branches: {counts}"))
    if gap:
        bound = f"not proved, but at most {size + gap:,}"
        rows.append(("MAST size", f"at least {size:,} ({percent(size, shared)}); {bound}"))
    else:
        rows.append(("MAST size", f"{size:,} ({percent(size, shared)})"))
    if 0 < shared < fewest_to_disagree(comparison.rooted):
        rows[-1] = ("MAST size", f"{size:,}, but so few taxa cannot disagree")
    rows.append(("distance", f"{'at most ' if gap else ''}{shared - size:,}"))
    if dropped := comparison.labels(0, Status.DROPPED):
        rows.append(("dropped", some_of(dropped)))
    unshared = [
        f"{count:,} in tree {index + 1}"
        for index in range(len(comparison.snapshots))
        if (count := sum(map(bool, comparison.labels(index, Status.UNSHARED))))
    ]
    if unshared:
        rows.append(("unshared", some_of(unshared)))
    return rows


def _advice(comparison: Comparison, options: Options) -> list[tuple[str, str]]:
    """Point out an option that the user may not know of, if it would change the question."""
    if options.polytomies or options.has_threshold or comparison.size == comparison.shared:
        return []
    counts = [survey(tree.parents, tree.lengths, _NEAR_ZERO) for tree in comparison.snapshots]
    if any(2 * each.short > each.inner for each in counts):
        option = argument(f"min_length={_NEAR_ZERO:g}")
        return [("note", f"most branches are near zero: {option} takes those as unknown")]
    if any(each.polytomies for each in counts):
        return [("note", f"polytomies count as conflict: {argument(SOFT)} takes them as unknown")]
    return []
