"""A matrix from `pairwise` as a file or a picture, with the names of its trees."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import Any

from mast_plugin import draw
from mast_plugin.io.writers.files import Target
from mast_plugin.model.origin import distinct_names
from mast_plugin.tree import Tree


def write_matrix(
    matrix: Any,
    path: Target,
    rows: Iterable[str | Tree] | None = None,
    columns: Iterable[str | Tree] | None = None,
    *,
    format: str | None = None,
) -> None:
    """Write a matrix from `pairwise`, whole or not at all.

    Args:
        matrix: The matrix.
        path: A path or an open handle. A final .gz, .bz2 or .xz compresses the file.
        rows: A name for each row, or the `Tree` itself. By default they are numbered.
        columns: Likewise. By default they are the rows, if the matrix is square.
        format: "tsv", "csv" or "phylip". By default the extension tells, or else it is TSV.

    >>> import sys
    >>> write_matrix([[0, 2], [2, 0]], sys.stdout, ["HA", "NA"], format="csv")
    tree,HA,NA
    HA,0,2
    NA,2,0
    """
    from mast_plugin.io.writers import matrices

    format = format or matrices.format_of(path)
    width = matrices.PHYLIP_WIDTH if format == "phylip" else None
    values, row_names, column_names = _named(matrix, rows, columns, width)
    matrices.write(matrices.Matrix(values.tolist(), row_names, column_names), path, format)


def save_heatmap(
    matrix: Any,
    path: str | PathLike[str],
    rows: Iterable[str | Tree] | None = None,
    columns: Iterable[str | Tree] | None = None,
    *,
    measure: str = "size",
    cluster: bool = False,
) -> None:
    """Draw a matrix from `pairwise` as PNG, SVG or PDF. Darker always means more agreement.

    Args:
        matrix: The matrix.
        path: The file to write.
        rows: As in `write_matrix`.
        columns: As in `write_matrix`.
        measure: What the matrix holds: "size", "distance" or "similarity".
        cluster: Put like trees side by side, so that groups and outliers stand out.
    """
    draw.save_heatmap(*_named(matrix, rows, columns), measure, path, cluster)


def _named(
    matrix: Any, rows: Any, columns: Any, longest: int | None = None
) -> tuple[Any, list[str], list[str]]:
    import numpy as np

    values = np.asarray(matrix)
    if values.ndim != 2:
        raise ValueError(f"expected a matrix, but the shape is {values.shape}")
    height, width = values.shape
    row_names = _names([None] * height if rows is None else rows, longest)
    if columns is None:
        columns = row_names if height == width else [None] * width
    column_names = _names(columns, longest)
    if values.shape != (counts := (len(row_names), len(column_names))):
        raise ValueError(f"the matrix has shape {values.shape}, and its names {counts}")
    return values, row_names, column_names


def _names(trees: Iterable[Any], longest: int | None) -> list[str]:
    return distinct_names(
        [
            (tree.name, tree._origin) if isinstance(tree, Tree) else (tree and str(tree), None)
            for tree in trees
        ],
        longest,
    )
