"""Choosing between the rooted and the unrooted question."""

from collections.abc import Sequence

from mast_plugin.adapters.snapshot import Snapshot
from mast_plugin.errors import RootingWarning, warn
from mast_plugin.nodes import root_degree


def decide(rooted: bool | None, snapshots: Sequence[Snapshot]) -> bool:
    """Obey `rooted`. For None, compare as rooted, and warn if a tree looks unrooted."""
    if rooted not in (None, True, False):
        raise TypeError(f"rooted must be True, False or None, not {rooted!r}")
    if rooted is not None:
        return bool(rooted)
    for number, snapshot in enumerate(snapshots, 1):
        if snapshot.marked_unrooted:
            sign = f"tree {number} is marked as unrooted"
        elif root_degree(snapshot.parents) == 3:
            sign = f"the root of tree {number} has three children, as in an unrooted tree"
        else:
            continue
        advice = "pass rooted=False to ignore the roots, or rooted=True to keep them"
        warn(RootingWarning(f"{sign}, but the trees were compared as rooted: {advice}"))
        break
    return True
