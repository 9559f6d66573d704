"""`permutation_test`: is the agreement of two trees more than chance?"""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from operator import index
from typing import TYPE_CHECKING, Any

from mast_plugin.adapters.snapshot import Key
from mast_plugin.api import mast
from mast_plugin.comparison import Comparison
from mast_plugin.parallel import Block, Sizes, compare_blocks, thread_count

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_LEAVES_PER_BLOCK = 20_000


@dataclass(frozen=True, eq=False)
class PermutationResult:
    """The outcome of `permutation_test`.

    Attributes:
        statistic: The size of the MAST.
        pvalue: The share of the shuffles, with the trees themselves counted as one more, whose
            MAST is at least that large.
        null_distribution: The size of the MAST after each shuffle.
        ratio: `statistic` over the mean of `null_distribution`; NaN when nothing is shared.
        n_shared: The number of labels that both trees have.
        rooted: Whether the trees were compared as rooted.
    """

    statistic: int
    pvalue: float
    null_distribution: NDArray[np.int64] = field(repr=False)
    ratio: float
    n_shared: int
    rooted: bool


def permutation_test(
    tree: Any,
    other: Any,
    *,
    permutations: int = 999,
    rooted: bool | None = None,
    key: Key = None,
    seed: int | np.random.Generator | None = None,
    workers: int | None = None,
    progress: bool = False,
) -> PermutationResult:
    """Compare the MAST with those of the same two shapes when the shared labels are shuffled.

    Args:
        tree: As in `mast`.
        other: As in `mast`.
        permutations: The number of shuffles.
        rooted: As in `mast`.
        key: As in `mast`.
        seed: For `numpy.random.default_rng`. It fixes the answer, whatever `workers` is.
        workers: The number of threads; by default one for each core.
        progress: Show a progress bar on standard error.

    >>> tree = "(((a,b),(c,d)),((e,f),((g,h),(i,(j,k)))));"
    >>> test = permutation_test(tree, tree, permutations=99, seed=1)
    >>> test.statistic, test.pvalue
    (11, 0.01)
    """
    import numpy as np

    if index(permutations) < 1:
        raise ValueError(f"permutations must be at least 1, not {permutations}")
    threads, generator = thread_count(workers), np.random.default_rng(seed)
    observed = mast(tree, other, rooted=rooted, key=key)
    found: dict[int, Sizes] = {}
    compare_blocks(
        _shuffles(observed._comparison, permutations, generator),
        found.__setitem__,
        threads=threads,
        progress=permutations if progress else None,
    )
    null = np.concatenate([found[number].mast for number in sorted(found)], dtype=np.int64)
    return PermutationResult(
        statistic=observed.size,
        pvalue=(int((null >= observed.size).sum()) + 1) / (permutations + 1),
        null_distribution=null,
        ratio=observed.size / float(null.mean()) if observed.size else float("nan"),
        n_shared=observed.n_shared,
        rooted=observed.rooted,
    )


def _shuffles(
    comparison: Comparison, permutations: int, generator: np.random.Generator
) -> Iterator[Block]:
    """Pair the first tree with shuffled copies of the second. Only one thread draws numbers."""
    import numpy as np

    first, second = comparison.snapshots
    taxa = np.array(comparison.taxa[1])
    shared, total = taxa >= 0, len(comparison.agreed)
    width = max(_LEAVES_PER_BLOCK // len(taxa), 1)
    for start in range(0, permutations, width):
        copies = []
        for _ in range(min(width, permutations - start)):
            taxa[shared] = generator.permutation(total)
            copies.append((second.parents, array("i", taxa.tobytes())))
        yield Block([(first.parents, comparison.taxa[0])], copies, total, comparison.rooted)
