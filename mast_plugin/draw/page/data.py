"""Everything that the page's script knows, as JSON in gzip and Base64.

That keeps the page small, and no label can end the element that holds it.
"""

from __future__ import annotations

import base64
import gzip
import json
from typing import Any

import numpy as np

from mast_plugin.draw.tanglegram import symbols, wording
from mast_plugin.draw.tanglegram.arrangement import Arrangement
from mast_plugin.draw.tanglegram.overview import overview
from mast_plugin.model import palette

#: Trees with no more leaves than this start unfolded.
_MOST_ROWS = 400
_MOST_MOVES_LISTED = 1000


def packed(arrangement: Arrangement) -> str:
    subject, (left, right) = arrangement.subject, arrangement.trees
    order = np.argsort(left.ends, kind="stable")
    trees = [_tree(arrangement, index) for index in (0, 1)]
    for tree, folds in zip(trees, overview(arrangement, _MOST_ROWS), strict=True):
        tree["cuts"] = folds.cuts
    # A label on the right is left out where a link gives it.
    for one, other in zip(left.ends.tolist(), right.ends.tolist(), strict=True):
        if not subject.comparison.linked and trees[0]["labels"][one] == trees[1]["labels"][other]:
            trees[1]["labels"][other] = 0
    data = {
        "title": wording.title(subject.comparison),
        "notes": [*wording.caveats(arrangement), wording.FOLDS],
        "colours": symbols.COLOURS,
        "bars": symbols.BARS,
        "faint": palette.FAINT,
        "found": palette.FOUND,
        "statuses": wording.statuses(arrangement),
        "hues": arrangement.hues,
        "trees": trees,
        "links": {
            "left": _steps(left.ends[order]),
            "right": _steps(right.ends[order]),
            "agreed": arrangement.agreed[order].astype(int).tolist(),
            "inks": arrangement.inks[order].tolist(),
            "moves": (arrangement.move_of * (arrangement.move_of <= _MOST_MOVES_LISTED))[
                order
            ].tolist(),
        },
        "moveCount": len(subject.moves),
        "moves": [
            {
                "words": subject.moves.described(move),
                "neighbours": subject.moves.neighbours(move)[:2],
            }
            for move in range(min(len(subject.moves), _MOST_MOVES_LISTED))
        ],
    }
    text = json.dumps(data, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=6, mtime=0)).decode()


def _tree(arrangement: Arrangement, index: int) -> dict[str, Any]:
    """Nodes are in preorder, each with its number of children. Leaves are by position."""
    subject, (tree, _, inks, focus) = arrangement.subject, arrangement.trees[index]
    snapshot, inner = subject.comparison.snapshots[index], np.flatnonzero(~tree.is_leaf)
    clades, branches = (
        {
            node: own
            for node, own in zip(inner.tolist(), tree.nodes[field][inner].tolist(), strict=True)
            if own >= 0
        }
        for field in ("clade", "branch")
    )
    branches.pop(0, None)
    supports = snapshot.supports if subject.supports else None
    lengths = tree.nodes["length"]
    return {
        "name": subject.names[index],
        "degrees": np.bincount(tree.parents[1:], minlength=len(tree)).tolist(),
        "lengths": [float(f"{x:.4g}") for x in lengths.tolist()]
        if subject.lengths and lengths.any()
        else None,
        "names": {node: name for node, own in clades.items() if (name := snapshot.clade_name(own))},
        "supports": {n: wording.support(supports[own]) for n, own in branches.items()}
        if supports
        else {},
        "weak": [node for node, own in branches.items() if snapshot.weak and snapshot.weak[own]],
        "labels": list(map(snapshot.labels.__getitem__, tree.leaves["label"].tolist())),
        "statuses": tree.leaves["status"].tolist(),
        "inks": inks.tolist(),
        "focus": np.flatnonzero(focus).tolist(),
    }


def _steps(values: Any) -> Any:
    """The differences between neighbours take far less room."""
    return np.diff(values, prepend=0).tolist()
