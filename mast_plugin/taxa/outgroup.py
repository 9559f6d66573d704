"""Rooting a tree on the branch that parts an outgroup from the other taxa."""

from __future__ import annotations

from collections.abc import Sequence

from mast_plugin.errors import LabelError, MastError
from mast_plugin.model.rerooted import Rerooted
from mast_plugin.model.snapshot import Snapshot
from mast_plugin.model.wording import examples
from mast_plugin.taxa.matching import normal_form, normal_forms


def rooted_on(tree: Snapshot, outgroup: Sequence[str]) -> Snapshot:
    """Reroot `tree` by those of the `outgroup` that it has, as taxa or as labels."""
    wanted, parents = set(map(normal_form, outgroup)), tree.parents
    inside, sizes, found = [0] * len(parents), [0] * len(parents), []
    names = zip(tree.labels, normal_forms(tree.labels), normal_forms(tree.taxa), strict=True)
    for leaf, (label, *forms) in zip(tree.leaves, names, strict=True):
        sizes[leaf] = 1
        if not wanted.isdisjoint(forms):
            inside[leaf] = 1
            found.append(label)
    if not found:
        cause = f"{tree.title} has no taxon of the outgroup, {examples(outgroup)}"
        raise LabelError(cause)._about(tree.index)
    for node in range(len(parents) - 1, 0, -1):
        inside[parents[node]] += inside[node]
        sizes[parents[node]] += sizes[node]
    sides = (len(found), len(found)), (0, sizes[0] - len(found))
    for node, size in enumerate(sizes):
        if size < sizes[0] and (inside[node], size) in sides:
            return Rerooted(tree, node)
    cause = f"{tree.title} has no branch that separates the outgroup, {examples(found)}"
    raise MastError(f"{cause}, from its other taxa")._about(tree.index)
