"""`stability`: which taxa, and which trees, keep disagreeing with the rest."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from mast_plugin import draw
from mast_plugin.analysis import inputs
from mast_plugin.analysis.optima import warn_of_bounds
from mast_plugin.analysis.options import Options
from mast_plugin.analysis.tiles import Tile, Workforce, compare_tiles
from mast_plugin.core.solver import Sizes
from mast_plugin.errors import MastError
from mast_plugin.model.origin import distinct_names
from mast_plugin.model.snapshot import Snapshot
from mast_plugin.model.wording import argument, counted, printable, question, report
from mast_plugin.taxa import doubts, matching

if TYPE_CHECKING:
    from concurrent.futures import Executor
    from os import PathLike

    import numpy as np
    from matplotlib.axes import Axes

#: Of all against all, which is enough for every pair of 1,000 trees. Past that they are sampled.
MOST_PAIRS = 500_000
_ROWS_SHOWN = 5


@dataclass(frozen=True, eq=False)
class StabilityResult:
    """The outcome of `stability`.

    Attributes:
        taxa: A dict for each taxon, the least stable first: the `taxon`, the `comparisons` in which
            both trees have it, and its `stability`, the share of those whose kernel has it.
        trees: A dict for each tree, the least similar first: its `index` from 0, its `name`, its
            number of `taxa`, and its mean `similarity` to the trees with which it shares any.
        pairs: How many pairs of trees were compared.
        sampled: Whether those are only a sample of all the pairs.
        seed: One that gives the same sample again; None if there is no sample.
        unproved: How many soft comparisons are left out of `taxa`, for want of a proof.
        rooted: Whether the trees were compared as rooted.
    """

    taxa: list[dict[str, Any]] = field(repr=False)
    trees: list[dict[str, Any]] = field(repr=False)
    pairs: int
    sampled: bool
    seed: int | np.random.Generator | None
    unproved: int
    rooted: bool
    _title: str = field(repr=False)
    _compared: str = field(repr=False)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the least stable taxa with Matplotlib; on a new figure, beside the trees too."""
        return draw.plot_ranks(self.taxa, self.trees, self._caption, ax)

    def save(self, path: str | PathLike[str]) -> None:
        """Write that figure as PNG, SVG or PDF, by the extension of `path`."""
        draw.save_ranks(self.taxa, self.trees, self._caption, path)

    def __str__(self) -> str:
        facts = [("compared", self._compared)]
        if self.unproved:
            facts.append(
                ("not proved", f"{self.unproved:,} pairs, which count for the trees alone")
            )
        taxa = [
            f"{row['stability']:.3f}  {printable(row['taxon'])}, in {row['comparisons']:,} pairs"
            for row in self.taxa[:_ROWS_SHOWN]
        ]
        trees = [
            f"{row['similarity']:.3f}  {printable(row['name'])}, with {counted(row['taxa'])}"
            for row in self.trees[:_ROWS_SHOWN]
        ]
        for heading, lines in ("least stable", taxa), ("least similar", trees):
            facts += [("" if number else heading, line) for number, line in enumerate(lines)]
        if max(len(self.taxa), len(self.trees)) > _ROWS_SHOWN:
            tables = f"{argument('.taxa')} has the {counted(len(self.taxa))}"
            facts.append(("see all", f"{tables}, and {argument('.trees')} the trees"))
        return report(self._title, facts)

    @property
    def _caption(self) -> str:
        return f"{self._title}: {self._compared}"


def stability(
    trees: Any,
    reference: Any = None,
    *,
    seed: int | np.random.Generator | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
    **options: Any,
) -> StabilityResult:
    """Rank taxa by how often they are in every MAST of a pair of trees, and trees by similarity.

    Each pair is compared on the taxa that it shares. Unlike a count of `dropped`, the answer does
    not depend on which of several MASTs is found.

    Args:
        trees: An iterable of tree arguments, or a file or text of several trees.
        reference: A tree, or several, with which to compare each of `trees`. By default they are
            compared with each other: in every pair, or past 500,000 pairs in a sample of so many.
        seed: For `numpy.random.default_rng`, to fix that sample.
        workers: As in `pairwise`.
        executor: As in `pairwise`.
        progress: Show a progress bar on standard error.
        **options: Those of `mast`, such as `rooted` and `min_support`.

    >>> genes = ["((((a,x),b),c),(d,e));", "(((a,b),c),(d,(e,x)));", "((((a,b),c),(d,e)),x);"]
    >>> stability(genes).taxa[0]
    {'taxon': 'x', 'comparisons': 3, 'stability': 0.0}
    """
    workforce = Workforce.of(workers, executor, progress)
    recorder = inputs.Recorder(given := Options.for_pairs(options))
    count = recorder.add(inputs.each_of(trees))
    total = count if reference is None else recorder.add(inputs.each_of(reference))
    if count < (2 if reference is None else 1) or (reference is not None and total == count):
        raise MastError(
            f"stability needs two trees or more, or some and a {argument('reference=')}"
        )
    first_set = None if reference is None else count
    prepared = recorder.finish(
        partial(matching.number_all, first_set=first_set, repeats=given.repeats)
    )
    snapshots, numbering, settled = prepared

    whole = Tile(range(count), range(count) if reference is None else range(count, total))
    sampled = reference is None and whole.pairs > MOST_PAIRS
    tiles, seed = _sample(count, seed) if sampled else ([whole], None)
    pairs = sum(tile.pairs for tile in tiles)
    if sampled:
        repeat = f", with seed {seed}" if isinstance(seed, int) else ""
        compared = f"a sample of {pairs:,} of {whole.pairs:,} pairs{repeat}"
    elif reference is None:
        compared = f"all {counted(pairs, 'pair', 'pairs')}"
    else:
        compared = f"each with {counted(total - count, 'reference tree', 'reference trees')}"
    scores = _Scores(total, numbering.total)
    compare_tiles(tiles, prepared, workforce, scores.add, kernels=True)

    if scores.unproved:
        cause = "so they are left out for the taxa, and count for the trees with the size found"
        warn_of_bounds(f"{scores.unproved:,} of {pairs:,} comparisons were not proved, {cause}")
    if lonely := [tree for tree in snapshots[:count] if not scores.similarities[tree.index]]:
        other = snapshots[-1] if lonely[0] is not snapshots[-1] else snapshots[0]
        doubts.warn_of_nothing_shared([lonely[0], other])
    rooted, among = bool(settled.rooted), counted(count, "tree", "trees")
    return StabilityResult(
        taxa=scores.of_taxa(snapshots, numbering),
        trees=scores.of_trees(snapshots[:count], numbering),
        pairs=pairs,
        sampled=sampled,
        seed=seed,
        unproved=scores.unproved,
        rooted=rooted,
        _title=f"Stability among {among}, {question(rooted, settled.soft)}",
        _compared=compared,
    )


def _sample(count: int, seed: Any) -> tuple[list[Tile], Any]:
    """Deal the trees into random groups, so that each meets as many others. Return the seed too."""
    import numpy as np

    if seed is None:
        seed = int(np.random.default_rng().integers(2**32))
    groups = min(-(-count // (2 * MOST_PAIRS // count + 1)), count // 2)
    hands = np.array_split(np.random.default_rng(seed).permutation(count), groups)
    return [Tile(hand.tolist(), hand.tolist()) for hand in hands], seed


class _Scores:
    """Sums that come out the same in whatever order the pairs are added."""

    def __init__(self, trees: int, taxa: int) -> None:
        import numpy as np

        self.compared, self.kept = np.zeros((2, taxa), np.int64)
        self.similarities: list[list[Any]] = [[] for _ in range(trees)]
        self.unproved = 0

    def add(self, tile: Tile, found: Sizes) -> None:
        import numpy as np

        self.compared += found.compared
        self.kept += found.kept
        self.unproved += found.unproved
        shared = tile.shaped(found.shared)
        similarity, counts = tile.shaped(found.mast) / np.maximum(shared, 1), shared > 0
        if tile.is_square:
            np.fill_diagonal(counts, False)
        sides = [(tile.rows, similarity, counts), (tile.columns, similarity.T, counts.T)]
        for side in sides[: 1 if tile.is_square else 2]:
            for tree, values, are_counted in zip(*side, strict=True):
                if len(own := values[are_counted]):
                    self.similarities[tree].append(own)

    def of_taxa(
        self, trees: Sequence[Snapshot], numbering: matching.Numbering
    ) -> list[dict[str, Any]]:
        names: dict[int, str] = {}
        for tree, numbers in zip(trees, numbering.taxa, strict=True):
            for number, taxon in zip(numbers, tree.taxa, strict=True):
                names.setdefault(number, taxon)
        counts = zip(self.compared.tolist(), self.kept.tolist(), strict=True)
        rows = [
            {"taxon": names[taxon], "comparisons": compared, "stability": kept / compared}
            for taxon, (compared, kept) in enumerate(counts)
            if compared
        ]
        return sorted(rows, key=lambda row: (row["stability"], -row["comparisons"], row["taxon"]))

    def of_trees(
        self, trees: Sequence[Snapshot], numbering: matching.Numbering
    ) -> list[dict[str, Any]]:
        rows = []
        for tree, name in zip(
            trees, distinct_names([(t.name, t.origin) for t in trees]), strict=True
        ):
            values = [value for part in self.similarities[tree.index] for value in part.tolist()]
            mean = math.fsum(values) / max(len(values), 1)
            taxa = len(set(numbering.taxa[tree.index]) - {-1})
            rows.append({"index": tree.index, "name": name, "taxa": taxa, "similarity": mean})
        return sorted(rows, key=itemgetter("similarity"))
