"""Each taxon's status as a file: a table, or an iTOL dataset."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence

from mast_plugin.adapters.marks import PENS
from mast_plugin.cli.outputs import as_text
from mast_plugin.comparison import Comparison, Status
from mast_plugin.errors import MastError
from mast_plugin.labels import folded
from mast_plugin.tree import Tree

_NAMES = [status.name.lower() for status in Status]
_COLORS = {Status.AGREED: PENS[True].color, Status.DROPPED: "#D55E00", Status.UNSHARED: "#CCCCCC"}
_NOT_IN_ITOL = re.compile(r"^#|[\t\r\n]")


def status_rows(
    comparison: Comparison, trees: Sequence[Tree], kernel: Collection[str] | None
) -> Iterator[list[object]]:
    """Yield a header, then each taxon with its status, and the first tree and label that it has."""
    yield ["taxon", "status", "tree", "label", *([] if kernel is None else ["kernel"])]
    in_kernel = set(kernel or ())
    listed: set[str] = set()
    for index, tree in enumerate(trees):
        taxa = comparison.snapshots[index].labels
        unshared = set()
        for taxon, status, label in zip(taxa, comparison.statuses(index), tree.leaves, strict=True):
            if status == Status.UNSHARED:
                if not taxon or folded(taxon) in listed:
                    continue
                unshared.add(folded(taxon))
            elif index:
                continue
            row: list[object] = [as_text(taxon), _NAMES[status], index + 1, as_text(label)]
            yield row if kernel is None else [*row, "yes" if taxon in in_kernel else "no"]
        listed |= unshared


def itol(comparison: Comparison, first: Tree) -> str:
    """Return a colour strip for the first tree, whose own labels name the leaves."""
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
    for label, status in zip(first.leaves, comparison.statuses(0), strict=True):
        if _NOT_IN_ITOL.search(label):
            raise MastError(f"an iTOL dataset cannot hold the label {label!r}")
        if label:
            rows.append([label, _COLORS[Status(status)], _NAMES[status]])
    return "".join("\t".join(row) + "\n" for row in rows)
