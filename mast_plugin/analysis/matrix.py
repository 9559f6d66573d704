"""`pairwise`: the MAST of every pair among many trees."""

from __future__ import annotations

from functools import partial
from math import isqrt
from typing import TYPE_CHECKING, Any, Literal, get_args

from mast_plugin.analysis import inputs
from mast_plugin.analysis.optima import warn_of_bounds
from mast_plugin.analysis.options import Options
from mast_plugin.analysis.parallel import Batch, compare_batches, thread_count
from mast_plugin.core.solver import Sizes
from mast_plugin.errors import LimitError
from mast_plugin.taxa import doubts, matching

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from numpy.typing import NDArray

Measure = Literal["size", "distance", "similarity"]

MOST_CELLS = 2_500_000_000
# Enough batches to keep the workers evenly busy, each of a fraction of a second if it can be.
_BATCHES_PER_THREAD = 16
_LEAVES_PER_BATCH = 500_000


def pairwise(
    trees: Any,
    others: Any = None,
    *,
    measure: Measure = "size",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
    **options: Any,
) -> NDArray[Any]:
    """Return a matrix of MAST sizes, each pair of trees on the taxa that it shares.

    Args:
        trees: The rows: an iterable of tree arguments, or a file or text of several trees.
        others: The columns, likewise. By default `trees` are compared with each other.
        measure: "size", "distance" or "similarity", as `MastResult` defines them.
        workers: The number of threads; by default one for each core.
        executor: Any `concurrent.futures.Executor` or a Dask `Client`, to be sent batches of pairs
            in place of the threads. `workers` then says how many workers it has.
        progress: Show a progress bar on standard error.
        **options: Those of `mast`, such as `rooted` and `key`.

    >>> pairwise(["((a,b),(c,d));", "(((a,b),c),d);", "((a,c),(b,e));"])
    array([[4, 3, 2],
           [3, 4, 2],
           [2, 2, 4]])
    """
    import numpy as np

    if measure not in get_args(Measure):
        raise ValueError(f"measure must be 'size', 'distance' or 'similarity', not {measure!r}")
    threads = thread_count(workers)
    square = others is None
    recorder = inputs.Recorder(given := Options.for_pairs(options))
    height = recorder.add(inputs.each_of(trees))
    width = height if square else recorder.add(inputs.each_of(others)) - height
    matrix = _new_matrix(height, width, float if measure == "similarity" else np.int64)
    match = partial(
        matching.number_all, first_set=None if square else height, repeats=given.repeats
    )
    snapshots, (taxa, total, _), settled = recorder.finish(match)
    arrays = [(s.shape, of_tree) for s, of_tree in zip(snapshots, taxa, strict=True)]
    offset = 0 if square else height
    rows, columns = arrays[:height], arrays[offset:]

    pairs = Batch(rows, None if square else columns, total, settled).pairs
    side = _batch_side(pairs, max((len(of_tree) for of_tree in taxa), default=1), threads)
    tiles = [
        (slice(top, top + side), slice(left, left + side))
        for top in range(0, height, side)
        for left in range(top if square else 0, len(columns), side)
    ]
    batches = (
        Batch(rows[down], None if square and down == across else columns[across], total, settled)
        for down, across in tiles
    )
    gaps: list[int] = []
    strangers: list[tuple[int, int]] = []

    def receive(number: int, found: Sizes) -> None:
        tile, (down, across) = matrix[tiles[number]], tiles[number]
        sizes, shared = np.reshape(found.mast, tile.shape), np.reshape(found.shared, tile.shape)
        if measure == "similarity":
            tile[:] = sizes / np.maximum(shared, 1)
        else:
            tile[:] = shared - sizes if measure == "distance" else sizes
        if square:
            matrix.T[tiles[number]] = tile
        if not shared.all():
            row, column = divmod(int(shared.argmin()), tile.shape[1])
            strangers.append((down.start + row, offset + across.start + column))
        if found.bound != found.mast:
            gap = np.subtract(found.bound, found.mast).reshape(tile.shape)
            is_mirrored = square and down == across
            gaps.extend(filter(None, (np.triu(gap) if is_mirrored else gap).ravel().tolist()))

    compare_batches(
        batches, receive, threads=threads, executor=executor, progress=pairs if progress else None
    )
    if gaps:
        warn_of_bounds(
            f"{len(gaps):,} of {pairs:,} comparisons were not proved: the maximum is at least the "
            f"size found, and at most {max(gaps):,} more"
        )
    if strangers:
        doubts.warn_of_nothing_shared([snapshots[index] for index in min(strangers)])
    return matrix


def _new_matrix(height: int, width: int, dtype: Any) -> NDArray[Any]:
    import numpy as np

    fault = f"is past the limit of {MOST_CELLS:,} cells"
    if height * width <= MOST_CELLS:
        try:
            return np.zeros((height, width), dtype)
        except MemoryError:
            fault = f"needs {8 * height * width / 1e9:,.1f} GB, which is more than there is"
    raise LimitError(
        f"a matrix of {height:,} by {width:,} trees {fault}: compare a sample of the trees, or "
        f"each with one reference"
    )


def _batch_side(pairs: int, leaves: int, threads: int) -> int:
    return max(isqrt(min(pairs // (_BATCHES_PER_THREAD * threads), _LEAVES_PER_BATCH // leaves)), 1)
