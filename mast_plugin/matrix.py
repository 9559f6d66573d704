"""`pairwise`: the MAST of every pair among many trees."""

from __future__ import annotations

from collections.abc import Iterable
from math import isqrt
from typing import TYPE_CHECKING, Any, Literal, get_args

from mast_plugin import adapters, io, labels, rooting
from mast_plugin.adapters.snapshot import Key
from mast_plugin.parallel import Block, Sizes, compare_blocks, thread_count

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from numpy.typing import NDArray

Measure = Literal["size", "distance", "similarity"]

# Enough blocks to keep the workers evenly busy, each of a fraction of a second if it can be.
_BLOCKS_PER_THREAD = 16
_LEAVES_PER_BLOCK = 500_000


def pairwise(
    trees: Any,
    others: Any = None,
    *,
    rooted: bool | None = None,
    key: Key = None,
    measure: Measure = "size",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> NDArray[Any]:
    """Return a matrix of MAST sizes, each pair of trees on the taxa that it shares.

    Args:
        trees: The rows: an iterable of tree arguments, or a file or text of several trees.
        others: The columns, likewise. By default `trees` are compared with each other.
        rooted: As in `mast`.
        key: As in `mast`.
        measure: "size", "distance" or "similarity", as `MastResult` defines them.
        workers: The number of threads; by default one for each core.
        executor: Any `concurrent.futures.Executor`, to be sent blocks of pairs in place of the
            threads. `workers` then says how many workers to cut the blocks for.
        progress: Show a progress bar on standard error.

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
    snapshots = adapters.snapshots(_each_of(trees), key)
    height = len(snapshots)
    if not square:
        snapshots += adapters.snapshots(_each_of(others), key, before=height)
    taxa, total = labels.number_all([s.labels for s in snapshots], None if square else height)
    rooted = rooting.decide(rooted, snapshots)
    arrays = [(s.parents, of_tree) for s, of_tree in zip(snapshots, taxa, strict=True)]
    offset = 0 if square else height
    rows, columns = arrays[:height], arrays[offset:]

    pairs = Block(rows, None if square else columns, total, rooted).pairs
    side = _block_side(pairs, max((len(of_tree) for of_tree in taxa), default=1), threads)
    tiles = [
        (slice(top, top + side), slice(left, left + side))
        for top in range(0, height, side)
        for left in range(top if square else 0, len(columns), side)
    ]
    blocks = (
        Block(rows[down], None if square and down == across else columns[across], total, rooted)
        for down, across in tiles
    )
    sizes, shared = (np.zeros((height, len(columns)), dtype=np.int64) for _ in range(2))

    def receive(number: int, found: Sizes) -> None:
        for matrix, values in zip((sizes, shared), found, strict=True):
            tile = matrix[tiles[number]]
            tile[:] = np.reshape(values, tile.shape)
            if square:
                matrix.T[tiles[number]] = tile

    compare_blocks(
        blocks, receive, threads=threads, executor=executor, progress=pairs if progress else None
    )
    if not shared.all():
        row, column = divmod(int(shared.argmin()), len(columns))
        labels.warn_of_nothing_shared({i: snapshots[i].labels for i in (row, offset + column)})
    if measure == "similarity":
        return sizes / np.maximum(shared, 1)
    return shared - sizes if measure == "distance" else sizes


def _each_of(trees: Any) -> Iterable[Any]:
    if adapters.is_tree(trees):
        return [trees]
    if io.is_source(trees):
        return io.parse(trees)
    if not isinstance(trees, Iterable):
        raise TypeError(
            f"expected an iterable of trees, or a file or text of trees, not {type(trees).__name__}"
        )
    return trees


def _block_side(pairs: int, leaves: int, threads: int) -> int:
    return max(isqrt(min(pairs // (_BLOCKS_PER_THREAD * threads), _LEAVES_PER_BLOCK // leaves)), 1)
