"""A colour strip of each taxon's status, as a dataset for iTOL."""

from __future__ import annotations

import re

from mast_plugin.errors import MastError
from mast_plugin.model import palette
from mast_plugin.model.comparison import Comparison, Status

_NAMES = [status.name.lower() for status in Status]
_COLORS = dict(zip(Status, (palette.AGREED, palette.DROPPED, palette.UNSHARED), strict=True))
_NOT_IN_ITOL = re.compile(r"^#|[\t\r\n]")


def itol(comparison: Comparison, index: int) -> str:
    """Return a colour strip for one tree, whose own labels name the leaves."""
    rows = [
        ["DATASET_COLORSTRIP"],
        ["SEPARATOR TAB"],
        ["DATASET_LABEL", "MAST"],
        ["COLOR", _COLORS[Status.AGREED]],
        ["COLOR_BRANCHES", "1"],
        ["LEGEND_TITLE", "Maximum agreement subtree"],
        ["LEGEND_SHAPES", *("1" for _ in Status)],
        ["LEGEND_COLORS", *_COLORS.values()],
        ["LEGEND_LABELS", *_NAMES],
        ["DATA"],
    ]
    labels = comparison.snapshots[index].labels
    for label, status in zip(labels, comparison.statuses(index), strict=True):
        if _NOT_IN_ITOL.search(label):
            raise MastError(f"an iTOL dataset cannot hold the label {label!r}")
        if label:
            rows.append([label, _COLORS[Status(status)], _NAMES[status]])
    return "".join("\t".join(row) + "\n" for row in rows)
