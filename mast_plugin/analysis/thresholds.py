"""Finding the branches that `min_support` and `min_length` collapse."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from math import nan

from mast_plugin.analysis.options import SOFT, Options, support_levels
from mast_plugin.errors import MastError
from mast_plugin.model.branches import NO_SUPPORT, STRONG, WEAK, survey, weak_branches
from mast_plugin.model.snapshot import Snapshot
from mast_plugin.model.wording import argument

#: A posterior may be written as 1.0000001, and 0.7 is not exactly 70 / 100.
_ROUNDING = 1e-6


def mark_weak(trees: Sequence[Snapshot], options: Options) -> None:
    """Set `weak` on each tree that has a threshold."""
    levels = _levels_of_each(trees, options.min_support)
    judged = [tree for tree, own in zip(trees, levels, strict=True) if own]
    if judged and not any(any(tree.supports) for tree in judged):
        raise MastError(
            f"{argument('min_support=')} was given, but no tree has a support on any branch: "
            f"for polytomies alone, use {argument(SOFT)}"
        )
    shortest = nan if options.min_length is None else options.min_length
    if trees and options.min_length is not None:
        counts = [survey(tree.parents, tree.lengths, 0) for tree in trees]
        if any(each.inner for each in counts) and not any(each.measured for each in counts):
            raise MastError(
                f"{argument('min_length=')} was given, but no inner branch has a length"
            )
    for tree, own in zip(trees, levels, strict=True):
        if own or options.min_length is not None:
            verdicts = _verdicts(tree, own) if own else bytes(len(tree.parents))
            tree.weak = weak_branches(
                tree.parents, tree.lengths, verdicts, shortest, options.rooted
            )


def _levels_of_each(trees: Sequence[Snapshot], min_support: object) -> list[tuple[float, ...]]:
    if not isinstance(min_support, tuple):
        return [support_levels(min_support)] * len(trees)
    if len(min_support) != len(trees):
        counts = f"{len(min_support):,} thresholds for {len(trees):,} trees"
        raise MastError(f"{argument('min_support=')} gives {counts}")
    return list(map(support_levels, min_support))


def _verdicts(tree: Snapshot, levels: tuple[float, ...]) -> bytes:
    """Judge each node. Values such as 88.5/71 are lined up with the levels from the right."""
    values = {
        text: list(map(float, text.split("/")[::-1])) for text in set(tree.supports[1:]) if text
    }
    greatest = [max(column) for column in zip_longest(*values.values(), fillvalue=0)]
    if 1 < len(levels) < len(greatest):
        cause = f"has {len(greatest)} supports on a branch: give as many thresholds, or one"
        raise MastError(f"{tree.title} {cause}")._about(tree.index)
    least = []
    for level, most in zip(levels[::-1], greatest, strict=False):
        if most > 100 + _ROUNDING:
            cause = f"has a support of {most:g}, which is on neither the scale 0-1 nor 0-100"
            raise MastError(f"{tree.title} {cause}")._about(tree.index)
        least.append(level * (100 if most > 1 + _ROUNDING else 1) - 1e-9)
    verdict = {
        text: STRONG if all(map(float.__ge__, own, least)) else WEAK for text, own in values.items()
    }
    return bytes(verdict.get(text, NO_SUPPORT) for text in tree.supports)
