"""A result as a table with a row for each taxon."""

from __future__ import annotations

from typing import Any

from mast_plugin.model.comparison import Comparison, Status
from mast_plugin.taxa.matching import folded


def rows(comparison: Comparison, kernel: bytes | None) -> list[dict[str, Any]]:
    """Return the first tree's taxa in its order, and then those that only later trees have."""
    renamed = [tree for tree in comparison.snapshots[1:] if list(tree.labels) != list(tree.taxa)]
    blanks = {f"label_{tree.index + 1}": "" for tree in renamed}
    table: list[dict[str, Any]] = []
    # By number for a shared taxon, and by name for any other.
    row_of: dict[int | str, dict[str, Any]] = {}
    for tree, numbers in zip(comparison.snapshots, comparison.taxa, strict=True):
        column = f"label_{tree.index + 1}"
        leaves = zip(tree.taxa, tree.labels, numbers, comparison.statuses(tree.index), strict=True)
        for taxon, label, number, status in leaves:
            key = number if number >= 0 else folded(taxon)
            row = row_of.get(key)
            if taxon and (row is None or row["tree"] == tree.index + 1):
                name = Status(status).name.lower()
                row = {"taxon": taxon, "status": name, "tree": tree.index + 1, "label": label}
                if kernel is not None:
                    row["kernel"] = "yes" if number >= 0 and kernel[number] else "no"
                row.update(blanks)
                table.append(row)
                row_of[key] = row
            if row and column in blanks:
                row[column] = label
    return table
